//! A snapshot of the clauses, with where each came from and what its literals mean.

mod clauses;
mod names;
mod narrowing;

use std::cell::RefCell;
use std::ops::{Not, Range};
use std::sync::Arc;

use essence_lang::source::Span;

pub(crate) use clauses::Clauses;
pub(crate) use names::{Bounds, Names};
pub(crate) use narrowing::{listed, narrowing, value_name};

use crate::flat::Evaluation;
pub use crate::origin::Encoding;
use crate::origin::{Scope, Scopes};

/// A SAT variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(i32);

impl Literal {
    /// Ends a clause, as in DIMACS.
    pub(crate) const END: Literal = Literal(0);

    pub(crate) fn new(variable: i32, negated: bool) -> Self {
        Self(if negated { -variable } else { variable })
    }

    pub fn dimacs(self) -> i32 {
        self.0
    }

    /// Its variable's number, counted from 0.
    pub(crate) fn index(self) -> usize {
        self.0.unsigned_abs() as usize - 1
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Self(-self.0)
    }
}

/// The value of every SAT variable in one solution. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Truth {
    words: Arc<[u64]>,
    variables: usize,
    /// The value of each of the model's cells.
    pub(crate) cells: Arc<[i64]>,
}

impl Truth {
    pub(crate) fn new(variables: usize, holds: impl Fn(Literal) -> bool) -> Self {
        let mut words = vec![0; variables.div_ceil(64)];
        for index in (0..variables).filter(|&index| holds(Literal(index as i32 + 1))) {
            words[index / 64] |= 1 << (index % 64);
        }
        Self { words: words.into(), variables, cells: Arc::default() }
    }

    pub(crate) fn with_cells(self, cells: &[i64]) -> Self {
        Self { cells: cells.into(), ..self }
    }

    /// `None` for a variable that was made after the solution was found.
    pub fn of(&self, literal: Literal) -> Option<bool> {
        let index = literal.index();
        (index < self.variables)
            .then(|| (self.words[index / 64] >> (index % 64) & 1 == 1) == (literal.0 > 0))
    }
}

/// Consecutive clauses with one origin.
#[derive(Clone, Debug)]
pub struct Group {
    pub clauses: Range<usize>,
    /// A position in the model's constraints. `None` for domains, the objective and blocking.
    pub constraint: Option<usize>,
    /// Empty for blocking clauses.
    pub span: Span,
    pub encoding: &'static Encoding,
    /// The number, from 1, of the solution that the group blocks or improves on.
    pub solution: Option<usize>,
}

/// A change that was made before encoding, and that leaves no clauses of its own to show it.
#[derive(Clone, Debug)]
pub struct Note {
    pub span: Span,
    pub name: &'static str,
    /// A sentence for students.
    pub text: String,
}

/// Cheap to take and to clone, and safe to send to another thread.
#[derive(Clone, Debug, Default)]
pub struct Formula(Arc<Contents>);

#[derive(Debug, Default)]
pub(crate) struct Contents {
    pub(crate) translated: Clauses,
    /// The first clauses that the propagators gave.
    pub(crate) deduced: Clauses,
    /// The blocking clauses and objective bounds so far, which come after the rest.
    pub(crate) stepped: Clauses,
    pub(crate) scopes: Scopes,
    pub(crate) notes: Vec<Note>,
    pub(crate) names: Option<Names>,
}

impl From<Contents> for Formula {
    fn from(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }
}

impl Formula {
    pub fn variable_count(&self) -> usize {
        self.0.names.as_ref().map_or(0, Names::len)
    }

    pub fn clause_count(&self) -> usize {
        self.parts().iter().map(|part| part.len()).sum()
    }

    /// How many clauses come before those that the search adds.
    pub(crate) fn translated_count(&self) -> usize {
        self.0.translated.len()
    }

    /// Only for a search's formula, since the default one has no model.
    pub(crate) fn names(&self) -> &Names {
        self.0.names.as_ref().expect("a search's formula has names")
    }

    pub(crate) fn scope_bindings(&self, scope: Scope) -> String {
        self.0.scopes.describe(scope, &self.names().model.instance)
    }

    fn parts(&self) -> [&Clauses; 3] {
        [&self.0.translated, &self.0.deduced, &self.0.stepped]
    }

    /// The first part that `has` something, given how many clauses and groups come before it.
    fn part(&self, has: impl Fn(&Clauses, usize, usize) -> bool) -> (&Clauses, usize, usize) {
        let ([earlier @ .., last], mut clauses, mut groups) = (self.parts(), 0, 0);
        for part in earlier {
            if has(part, clauses, groups) {
                return (part, clauses, groups);
            }
            (clauses, groups) = (clauses + part.len(), groups + part.group_count());
        }
        (last, clauses, groups)
    }

    pub fn clause(&self, index: usize) -> &[Literal] {
        let (part, before, _) = self.part(|part, before, _| index < before + part.len());
        part.get(index - before)
    }

    pub fn group_count(&self) -> usize {
        self.parts().iter().map(|part| part.group_count()).sum()
    }

    /// How many groups come from the translation. The search adds the rest, which move as these grow.
    pub fn translated_groups(&self) -> usize {
        self.0.translated.group_count()
    }

    /// Groups are never empty, and cover the clauses in order.
    pub fn group(&self, index: usize) -> Group {
        let (part, clauses, groups) =
            self.part(|part, _, before| index < before + part.group_count());
        let group = part.group(index - groups);
        Group { clauses: clauses + group.clauses.start..clauses + group.clauses.end, ..group }
    }

    /// The index of the group that holds a clause.
    pub fn group_of(&self, clause: usize) -> usize {
        let (part, clauses, groups) = self.part(|part, before, _| clause < before + part.len());
        groups + part.group_of(clause - clauses)
    }

    /// The quantifier bindings of a group, such as `pair = {1, 2}, r = 3`. May be empty.
    pub fn bindings(&self, group: usize) -> String {
        let (part, _, before) = self.part(|part, _, before| group < before + part.group_count());
        let is_known = self.0.names.is_some() && group - before < part.group_count();
        if is_known { self.scope_bindings(part.scope(group - before)) } else { String::new() }
    }

    /// How many clauses each (model constraint, span) costs. A clause is counted once, at its
    /// narrowest span.
    pub fn costs(&self) -> Vec<(Option<usize>, Span, usize)> {
        self.0.translated.costs()
    }

    pub fn notes(&self) -> &[Note] {
        &self.0.notes
    }

    /// The truth of what each literal stands for, in the same solution. The solver's own may differ:
    /// it can leave a gate false whose inputs hold, and knows nothing of later variables.
    pub fn meant(&self, truth: &Truth) -> Truth {
        let names = self.0.names.as_ref().filter(|it| it.model.cell_count() == truth.cells.len());
        let Some(names) = names else { return truth.clone() };
        let wires = |node| names.literal_of(node).and_then(|it| truth.of(it)) == Some(true);
        let evaluation = RefCell::new(Evaluation::new(&names.nodes, &truth.cells, &wires));
        Truth::new(names.len(), |literal| evaluation.borrow_mut().holds(names.meaning(literal)))
    }

    /// Such as `network[2] ∋ 3`, `Ticks[4] > 6`, `cost ≤ 11` or `(a ∧ b)`. A gate whose meaning is
    /// long goes by its number: `¬g12`.
    pub fn literal_name(&self, literal: Literal) -> String {
        self.0.names.as_ref().map(|names| names.literal(literal)).unwrap_or_default()
    }

    /// For a gate that goes by its number, its meaning: `g12: a ∧ b ∧ …`. The sign is ignored.
    pub fn definition(&self, literal: Literal) -> Option<String> {
        self.0.names.as_ref()?.definition(literal)
    }
}
