//! Turns CaDiCaL's callbacks, which pass clauses a literal at a time, into calls on the hooks.

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use rustc_hash::FxHashMap;

use super::{Effort, Heard, Hooks, Recorder};
use crate::Literal;

pub(super) struct State<H> {
    pub(super) hooks: H,
    pub(super) effort: Effort,
    /// By variable.
    pub(super) observed: Vec<bool>,
    /// It hears of every variable.
    pub(super) recorder: Option<Recorder>,
    /// By variable, the fixed literals that only the recorder has heard of.
    pub(super) unheard: FxHashMap<usize, Literal>,
    pub(super) panic: Option<Box<dyn Any + Send>>,
    /// Once a hook has panicked, none is called again and the solver's clauses mean nothing.
    pub(super) is_poisoned: bool,
    learnt: Vec<Literal>,
    /// The rest of the clause that CaDiCaL is reading.
    outgoing: Vec<Literal>,
    is_explaining: bool,
}

type Opaque = NonNull<c_void>;

/// The same fields, in the same order, as in bridge.cpp.
#[repr(C)]
pub(super) struct Callbacks {
    state: Opaque,
    should_stop: unsafe extern "C" fn(Opaque) -> bool,
    wants_learnt: unsafe extern "C" fn(Opaque, c_int) -> bool,
    learnt: unsafe extern "C" fn(Opaque, c_int),
    assigned: unsafe extern "C" fn(Opaque, c_int, bool),
    level_opened: unsafe extern "C" fn(Opaque),
    backtracked: unsafe extern "C" fn(Opaque, usize),
    accepts: unsafe extern "C" fn(Opaque) -> bool,
    decide: unsafe extern "C" fn(Opaque) -> c_int,
    propagate: unsafe extern "C" fn(Opaque) -> c_int,
    reason: unsafe extern "C" fn(Opaque, c_int) -> c_int,
    has_clause: unsafe extern "C" fn(Opaque) -> bool,
    clause: unsafe extern "C" fn(Opaque) -> c_int,
}

/// A C function that calls the method of [`State`] with that name.
macro_rules! forward {
    ($name:ident($($argument:ident: $ty:ty),*) $(-> $result:ty)?) => {{
        unsafe extern "C" fn call<H: Hooks>(state: Opaque, $($argument: $ty),*) $(-> $result)? {
            // SAFETY: it is the state that `Callbacks::to` was given, and nothing borrows it.
            unsafe { state.cast::<State<H>>().as_mut() }.$name($($argument),*)
        }
        call::<H>
    }};
}

impl Callbacks {
    pub(super) fn to<H: Hooks>(state: NonNull<State<H>>) -> Self {
        Self {
            state: state.cast(),
            should_stop: forward!(should_stop() -> bool),
            wants_learnt: forward!(wants_learnt(size: c_int) -> bool),
            learnt: forward!(learnt(literal: c_int)),
            assigned: forward!(assigned(literal: c_int, is_fixed: bool)),
            level_opened: forward!(level_opened()),
            backtracked: forward!(backtracked(level: usize)),
            accepts: forward!(accepts() -> bool),
            decide: forward!(decide() -> c_int),
            propagate: forward!(propagate() -> c_int),
            reason: forward!(reason(literal: c_int) -> c_int),
            has_clause: forward!(has_clause() -> bool),
            clause: forward!(clause() -> c_int),
        }
    }
}

impl<H: Hooks> State<H> {
    pub(super) fn new(hooks: H) -> Self {
        Self {
            hooks,
            effort: Effort::default(),
            observed: vec![],
            recorder: None,
            unheard: FxHashMap::default(),
            panic: None,
            is_poisoned: false,
            learnt: vec![],
            outgoing: vec![],
            is_explaining: false,
        }
    }

    /// `None` if it panics, or an earlier hook has.
    #[inline]
    fn guarded<T>(&mut self, hook: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.is_poisoned {
            return None;
        }
        let result = catch_unwind(AssertUnwindSafe(|| hook(self)));
        result.map_err(|panic| (self.panic, self.is_poisoned) = (Some(panic), true)).ok()
    }

    #[inline]
    pub(super) fn record(&self, heard: impl FnOnce() -> Heard) {
        if let Some(recorder) = &self.recorder {
            recorder.hear(heard());
        }
    }

    /// CaDiCaL would read out of bounds on any other variable.
    fn observed(&self, literal: Literal) -> c_int {
        assert!(self.observed[literal.index()], "the hooks named a variable that is not observed");
        literal.dimacs()
    }

    fn check_outgoing(&self) {
        self.outgoing.iter().for_each(|&literal| _ = self.observed(literal));
    }

    fn should_stop(&mut self) -> bool {
        self.guarded(|this| this.hooks.should_stop()).unwrap_or(true)
    }

    fn wants_learnt(&mut self, size: c_int) -> bool {
        self.effort.conflicts += 1;
        self.guarded(|this| this.hooks.wants_learnt(size as usize)).unwrap_or(false)
            || self.recorder.is_some()
    }

    fn learnt(&mut self, literal: c_int) {
        if literal != 0 {
            return self.learnt.push(Literal::new(literal, false));
        }
        self.record(|| Heard::Learnt(self.learnt.clone()));
        self.guarded(|this| {
            if this.hooks.wants_learnt(this.learnt.len()) {
                this.hooks.learnt(&this.learnt);
            }
        });
        self.learnt.clear();
    }

    fn assigned(&mut self, literal: c_int, is_fixed: bool) {
        let literal = Literal::new(literal, false);
        self.record(|| Heard::Assigned { literal, is_fixed });
        if self.observed.get(literal.index()) == Some(&true) {
            self.guarded(|this| this.hooks.assigned(literal, is_fixed));
        } else if is_fixed {
            self.unheard.insert(literal.index(), literal);
        }
    }

    fn level_opened(&mut self) {
        self.record(|| Heard::LevelOpened);
        self.guarded(|this| this.hooks.level_opened());
    }

    fn backtracked(&mut self, level: usize) {
        self.record(|| Heard::Backtracked(level));
        self.guarded(|this| this.hooks.backtracked(level));
    }

    fn accepts(&mut self) -> bool {
        self.guarded(|this| this.hooks.accepts()).unwrap_or(true)
    }

    fn decide(&mut self) -> c_int {
        self.guarded(|this| this.hooks.decide().map_or(0, |it| this.observed(it))).unwrap_or(0)
    }

    fn propagate(&mut self) -> c_int {
        let propagated = self.guarded(|this| {
            let literal = this.hooks.propagate()?;
            // CaDiCaL asks for few reasons, and the recorder needs them all.
            if this.recorder.as_ref().is_some_and(|recorder| !recorder.lock().is_cut) {
                let mut reason = vec![];
                this.hooks.reason(literal, &mut reason);
                this.record(|| Heard::Explained(reason, this.hooks.source()));
            }
            Some(this.observed(literal))
        });
        propagated.flatten().unwrap_or(0)
    }

    fn reason(&mut self, literal: c_int) -> c_int {
        if !std::mem::replace(&mut self.is_explaining, true) {
            let literal = Literal::new(literal, false);
            let explained = self.guarded(|this| {
                this.hooks.reason(literal, &mut this.outgoing);
                assert!(this.outgoing.contains(&literal), "a reason lacks its own literal");
                this.check_outgoing();
            });
            if explained.is_none() {
                self.outgoing = vec![literal];
            }
        }
        let next = self.clause();
        self.is_explaining = next != 0;
        next
    }

    fn has_clause(&mut self) -> bool {
        let has = self.guarded(|this| {
            let has = this.hooks.next_clause(&mut this.outgoing);
            this.check_outgoing();
            if has {
                this.record(|| Heard::Explained(this.outgoing.clone(), this.hooks.source()));
            }
            has
        });
        if has != Some(true) {
            self.outgoing.clear();
        }
        has == Some(true)
    }

    fn clause(&mut self) -> c_int {
        self.outgoing.pop().map_or(0, Literal::dimacs)
    }
}
