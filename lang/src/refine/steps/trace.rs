//! Notes, while refinement runs, what each term stands for and which rules made it.
//!
//! Invariant: a trace only watches. With it on, refinement makes the same terms.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::model::{Term, TermKind};
use crate::refine::build::terms;
use crate::refine::vocabulary::Vocabulary;
use crate::source::Span;
use crate::spec::{Expr, Node};

/// One idea of refinement, and why it keeps the meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::refine) struct Rule {
    pub(super) name: &'static str,
    pub(super) sentence: &'static str,
}

impl Rule {
    pub(in crate::refine) const fn new(name: &'static str, sentence: &'static str) -> Self {
        Self { name, sentence }
    }
}

/// Says that a term has the value of `meaning`, wherever that value matters.
#[derive(Clone)]
pub(super) struct Note {
    pub(super) meaning: Expr,
    pub(super) rules: Vec<Rule>,
    /// The part of the spec that was being refined.
    pub(super) span: Span,
    /// The notes that were made while the term was.
    pub(super) inner: Range<usize>,
}

/// What happened while a term or a view was made.
pub(super) struct Watched {
    pub(super) rules: Vec<Rule>,
    pub(super) inner: Range<usize>,
}

#[derive(Default)]
pub(in crate::refine) struct Trace {
    vocabulary: Option<Vocabulary>,
    is_paused: Cell<bool>,
    pub(super) place: Cell<Span>,
    /// The rules that have run since the innermost watch began.
    rules: RefCell<Vec<Rule>>,
    pub(super) notes: RefCell<Vec<Note>>,
    /// The notes of known expressions, which merge into larger ones and so shed their terms. Each
    /// is kept alive, so that its address is not used again.
    known: RefCell<FxHashMap<*const Node, (Expr, Vec<usize>)>>,
}

impl Trace {
    pub(super) fn recording(vocabulary: Vocabulary) -> Self {
        Self { vocabulary: Some(vocabulary), ..Self::default() }
    }

    /// `None` unless it is recording.
    pub(super) fn vocabulary(&self) -> Option<&Vocabulary> {
        self.vocabulary.as_ref().filter(|_| !self.is_paused.get())
    }

    /// The names that a recorded term is read back in.
    pub(super) fn names(&self) -> &Vocabulary {
        self.vocabulary.as_ref().expect("only a trace that records is read")
    }

    /// Every rule that has run, the outermost first.
    pub(super) fn all_rules(&self) -> Vec<Rule> {
        let noted = self.notes.borrow().iter().rev().flat_map(|it| it.rules.clone()).collect();
        [self.rules.borrow().clone(), noted].concat()
    }

    pub(in crate::refine) fn is_on(&self) -> bool {
        self.vocabulary().is_some()
    }

    /// Names a rule that is running.
    pub(in crate::refine) fn note(&self, rule: Rule) {
        if self.is_on() {
            self.rules.borrow_mut().push(rule);
        }
    }

    /// Runs `job`, and names `rule` unless the job names one of its own.
    pub(in crate::refine) fn unless_noted<T>(&self, rule: Rule, job: impl FnOnce() -> T) -> T {
        let before = self.rules.borrow().len();
        let result = job();
        if self.rules.borrow().len() == before {
            self.note(rule);
        }
        result
    }

    pub(in crate::refine) fn paused<T>(&self, job: impl FnOnce() -> T) -> T {
        let was_paused = self.is_paused.replace(true);
        let result = job();
        self.is_paused.set(was_paused);
        result
    }

    pub(super) fn watch<T>(&self, job: impl FnOnce() -> T) -> (T, Watched) {
        let (outer, first) = (self.rules.take(), self.notes.borrow().len());
        let result = job();
        let inner = first..self.notes.borrow().len();
        (result, Watched { rules: self.rules.replace(outer), inner })
    }

    /// `term`, with a note. Without a meaning, the rules pass to the enclosing watch.
    pub(super) fn annotated(&self, term: Term, meaning: Option<Expr>, watched: Watched) -> Term {
        let Watched { rules, inner } = watched;
        let Some(meaning) = meaning.or(term.constant().and(term.as_known())) else {
            self.rules.borrow_mut().extend(rules);
            return term;
        };
        let id = self.notes.borrow().len();
        self.notes.borrow_mut().push(Note { meaning, rules, span: self.place.get(), inner });
        let old = match &term.kind {
            // A constant is about to be folded away, and the term that absorbs it takes its rules.
            TermKind::Bool(_) | TermKind::Int(_) => return term,
            TermKind::Known(old) => old,
            _ => return term.with_note(id),
        };
        let new = Expr::new(old.kind.clone(), old.ty.clone(), old.span);
        let notes = [vec![id], self.notes_of(old)].concat();
        self.known.borrow_mut().insert(std::ptr::from_ref(&*new), (new.clone(), notes));
        terms::of(new)
    }

    /// Outermost first.
    pub(super) fn notes_of(&self, expr: &Expr) -> Vec<usize> {
        let known = self.known.borrow();
        known.get(&std::ptr::from_ref(&**expr)).map_or(vec![], |(_, notes)| notes.clone())
    }
}
