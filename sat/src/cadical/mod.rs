//! A safe handle on CaDiCaL: options, phases, counts, learnt clauses and the external propagator.
//!
//! CaDiCaL aborts the process when it is called out of order. Here options can be given only to
//! [`Cadical::new`], and a value or a failed assumption is asked for only after the answer that
//! has one. A panic in a callback is held until CaDiCaL has returned, and then goes on.

mod callbacks;
mod recorder;
#[cfg(test)]
mod tests;

use std::ffi::{CStr, c_char, c_int};
use std::ops::AddAssign;
use std::panic::resume_unwind;
use std::ptr::NonNull;

// Nothing of the crate is used but the library that it builds.
use ::cadical as _;
use callbacks::{Callbacks, State};
pub use recorder::Tally;
pub(crate) use recorder::{Heard, Recorder, Recording};

use crate::Literal;

/// What CaDiCaL tells and asks while it works.
///
/// All from `assigned` on are called only once they are connected, and speak only of observed
/// variables. They may come during any call on the solver, not only during `solve`.
pub(crate) trait Hooks {
    /// Asked before each decision and restart.
    fn should_stop(&mut self) -> bool;

    /// Whether `learnt` should hear a clause with so many literals.
    fn wants_learnt(&self, _size: usize) -> bool {
        false
    }

    fn learnt(&mut self, _clause: &[Literal]) {}

    /// A fixed literal holds for good, whatever the level at which it is reported. A literal that
    /// survives a backtrack out of order is reported again after it.
    fn assigned(&mut self, _literal: Literal, _is_fixed: bool) {}

    /// A decision or an assumption follows, unless that assumption holds already.
    fn level_opened(&mut self) {}

    fn backtracked(&mut self, _level: usize) {}

    /// The next decision, or `None` to leave it to CaDiCaL.
    fn decide(&mut self) -> Option<Literal> {
        None
    }

    /// A literal that must hold. If it is false, its reason is a conflict.
    fn propagate(&mut self) -> Option<Literal> {
        None
    }

    /// Writes a clause of this literal and of others that were false when it was propagated.
    fn reason(&mut self, _literal: Literal, _clause: &mut Vec<Literal>) {}

    /// Writes a clause to add, or returns false. CaDiCaL may forget such a clause, or a reason.
    fn next_clause(&mut self, _clause: &mut Vec<Literal>) -> bool {
        false
    }

    /// The encoder's number for the constraint behind the last reason or clause.
    fn source(&self) -> Option<u32> {
        None
    }

    /// Whether the full assignment is a solution. If it is not, `next_clause` must say why.
    fn accepts(&mut self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// Those from which a clause was learnt.
    pub(crate) conflicts: u64,
    pub(crate) decisions: u64,
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.conflicts += other.conflicts;
        self.decisions += other.decisions;
    }
}

#[repr(C)]
struct Handle([u8; 0]);

unsafe extern "C" {
    fn essence_new(callbacks: Callbacks) -> NonNull<Handle>;
    fn essence_delete(handle: NonNull<Handle>);
    fn essence_connect(handle: NonNull<Handle>);
    fn essence_tell_all(handle: NonNull<Handle>);
    fn essence_allow_restarts(handle: NonNull<Handle>, on: bool);
    fn essence_decisions(handle: NonNull<Handle>) -> i64;
    fn essence_configure(handle: NonNull<Handle>, name: *const c_char) -> bool;
    fn essence_set(handle: NonNull<Handle>, name: *const c_char, value: c_int) -> bool;
    fn essence_limit_conflicts(handle: NonNull<Handle>, most: c_int);
    fn essence_limit_decisions(handle: NonNull<Handle>, most: c_int);
    fn essence_reserve(handle: NonNull<Handle>, variables: c_int);
    fn essence_add(handle: NonNull<Handle>, literal: c_int);
    fn essence_assume(handle: NonNull<Handle>, literal: c_int);
    fn essence_solve(handle: NonNull<Handle>) -> c_int;
    fn essence_value(handle: NonNull<Handle>, variable: c_int) -> c_int;
    fn essence_failed(handle: NonNull<Handle>, literal: c_int) -> bool;
    fn essence_phase(handle: NonNull<Handle>, literal: c_int);
    fn essence_unphase(handle: NonNull<Handle>, literal: c_int);
    fn essence_observe(handle: NonNull<Handle>, variable: c_int);
}

pub(crate) struct Cadical<H: Hooks> {
    handle: NonNull<Handle>,
    /// Owned. CaDiCaL has the same pointer, so no reference to it may last across a call.
    state: NonNull<State<H>>,
    /// Of the last `solve`, until something discards it.
    answer: Option<bool>,
    variables: usize,
    is_connected: bool,
}

// SAFETY: a CaDiCaL instance shares nothing with its thread, and the state is owned.
unsafe impl<H: Hooks + Send> Send for Cadical<H> {}

/// Zero would end a clause.
fn number(literal: Literal) -> c_int {
    assert!(literal != Literal::END);
    literal.dimacs()
}

impl<H: Hooks> Cadical<H> {
    /// Starts from the `plain` preset, which eliminates no variable. So any may be observed later.
    /// Inprocessing does not pay on short runs, and each incremental call undoes some of it.
    pub(crate) fn new(options: &[(&CStr, i32)], hooks: H) -> Self {
        let state = NonNull::from(Box::leak(Box::new(State::new(hooks))));
        // SAFETY: the state outlives the handle, and nothing has been added yet.
        let handle = unsafe {
            let handle = essence_new(Callbacks::to(state));
            essence_configure(handle, c"plain".as_ptr());
            // The environment could turn the first on. The bridge needs the second.
            let fixed = [(c"condition", 0), (c"terminateint", 0)];
            for &(name, value) in options.iter().chain(&fixed) {
                let is_known = essence_set(handle, name.as_ptr(), value);
                debug_assert!(is_known, "CaDiCaL has no option {name:?}");
            }
            handle
        };
        Self { handle, state, answer: None, variables: 0, is_connected: false }
    }

    /// The same, with all that it does told to the recorder, if there is one. It then searches as
    /// textbooks say: it tries the first variables first, learns a clause from each conflict, and
    /// jumps back as far as that allows.
    pub(crate) fn recorded(options: &[(&CStr, i32)], hooks: H, recorder: Option<Recorder>) -> Self {
        let Some(recorder) = recorder else { return Self::new(options, hooks) };
        let plain = [
            (c"walk", 0),
            (c"reverse", 1),
            (c"chrono", 0),
            (c"otfs", 0),
            (c"ilb", 0),
            (c"ilbassumptions", 0),
        ];
        let mut solver = Self::new(&[options, &plain].concat(), hooks);
        solver.state().recorder = Some(recorder);
        solver.connect();
        // SAFETY: allowed at any time outside `solve`, and it does not call back.
        unsafe { essence_tell_all(solver.handle) };
        solver
    }

    fn state(&mut self) -> &mut State<H> {
        // SAFETY: CaDiCaL runs only inside methods that borrow `self`.
        unsafe { self.state.as_mut() }
    }

    pub(crate) fn hooks(&mut self) -> &mut H {
        &mut self.state().hooks
    }

    pub(crate) fn take_effort(&mut self) -> Effort {
        std::mem::take(&mut self.state().effort)
    }

    /// Makes a call that may call back.
    fn call<T>(&mut self, call: impl FnOnce(NonNull<Handle>) -> T) -> T {
        let result = call(self.handle);
        if let Some(panic) = self.state().panic.take() {
            self.answer = None;
            resume_unwind(panic);
        }
        result
    }

    /// Makes sure that there are so many variables, even if no clause mentions them all.
    pub(crate) fn reserve(&mut self, variables: usize) {
        if self.variables < variables {
            let new = std::mem::replace(&mut self.variables, variables) + 1..=variables;
            self.answer = None;
            // SAFETY: allowed whenever no clause is half added.
            self.call(|handle| unsafe { essence_reserve(handle, variables as c_int) });
            if self.state().recorder.is_some() {
                // SAFETY: as in `observe`.
                new.for_each(|it| {
                    self.call(|handle| unsafe { essence_observe(handle, it as c_int) })
                });
            }
        }
    }

    pub(crate) fn add(&mut self, clause: &[Literal]) {
        assert!(!clause.contains(&Literal::END));
        self.answer = None;
        for literal in clause.iter().map(|literal| literal.dimacs()).chain([0]) {
            // SAFETY: allowed outside `solve`, and the clause is ended.
            self.call(|handle| unsafe { essence_add(handle, literal) });
        }
    }

    /// Has the hooks take part in the search from now on.
    pub(crate) fn connect(&mut self) {
        if !std::mem::replace(&mut self.is_connected, true) {
            self.answer = None;
            // SAFETY: allowed outside `solve`.
            self.call(|handle| unsafe { essence_connect(handle) });
        }
    }

    /// Has the hooks hear of the literal's variable from now on, which also freezes it.
    pub(crate) fn observe(&mut self, literal: Literal) {
        let (variable, index) = (number(literal).abs(), literal.index());
        self.reserve(index + 1);
        self.connect();
        self.answer = None;
        let observed = &mut self.state().observed;
        observed.resize(observed.len().max(index + 1), false);
        let was_observed = std::mem::replace(&mut observed[index], true);
        // CaDiCaL tells of a fixed literal once, and the recorder alone may have heard that.
        let fixed = self.state().unheard.remove(&index).filter(|_| !was_observed);
        fixed.into_iter().for_each(|literal| self.hooks().assigned(literal, true));
        // SAFETY: allowed outside `solve`, on a variable that has not been eliminated.
        self.call(|handle| unsafe { essence_observe(handle, variable) });
    }

    /// Has each decision on the literal's variable make it true, or lifts that.
    pub(crate) fn prefer(&mut self, literal: Literal, on: bool) {
        let set = if on { essence_phase } else { essence_unphase };
        // SAFETY: allowed at any time, and an unknown variable is ignored.
        unsafe { set(self.handle, number(literal)) }
    }

    pub(crate) fn allow_restarts(&mut self, on: bool) {
        // SAFETY: it sets a flag that is read afresh before each decision.
        unsafe { essence_allow_restarts(self.handle, on) }
    }

    /// For the next `solve` only. Assumptions do not count.
    pub(crate) fn limit_decisions(&mut self, most: i32) {
        // SAFETY: allowed whenever no clause is half added, and it does not call back.
        unsafe { essence_limit_decisions(self.handle, most) }
    }

    /// `None` if it was stopped, or so many conflicts did not settle it.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<i32>,
    ) -> Option<bool> {
        assert!(!self.state().is_poisoned, "a callback of this solver has panicked");
        self.state().record(|| Heard::Asked(assumptions.to_vec()));
        // SAFETY: allowed whenever no clause is half added.
        let (code, decisions) = self.call(|handle| unsafe {
            let before = essence_decisions(handle);
            assumptions.iter().for_each(|&literal| essence_assume(handle, number(literal)));
            essence_limit_conflicts(handle, conflicts.unwrap_or(-1));
            (essence_solve(handle), essence_decisions(handle) - before)
        });
        self.state().effort.decisions += decisions as u64;
        let answer = (code != 0).then_some(code == 10);
        self.state().record(|| Heard::Answered(answer));
        self.answer = answer;
        self.answer
    }

    /// What the last `solve` returned, unless a call since then has discarded it.
    pub(crate) fn answer(&self) -> Option<bool> {
        self.answer
    }

    /// `None` unless the last call found an assignment.
    pub(crate) fn holds(&self, literal: Literal) -> Option<bool> {
        // SAFETY: CaDiCaL is in its satisfied state, and does not call back.
        let is_set = || unsafe { essence_value(self.handle, number(literal).abs()) > 0 };
        (self.answer == Some(true)).then(|| is_set() == (literal.dimacs() > 0))
    }

    /// Whether the proof used that assumption. `None` unless the last call found a proof.
    pub(crate) fn is_in_proof(&mut self, assumption: Literal) -> Option<bool> {
        // SAFETY: CaDiCaL is in its unsatisfied state.
        let failed = |handle| unsafe { essence_failed(handle, number(assumption)) };
        (self.answer == Some(false)).then(|| self.call(failed))
    }
}

impl<H: Hooks> Drop for Cadical<H> {
    fn drop(&mut self) {
        // SAFETY: both are owned, and the solver goes first.
        unsafe {
            essence_delete(self.handle);
            drop(Box::from_raw(self.state.as_ptr()));
        }
    }
}
