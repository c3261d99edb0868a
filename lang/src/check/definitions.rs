//! The built-ins of Essence' that are defined in Essence itself.

use super::builtins::{flattened, require_arguments};
use super::checker::Checker;
use super::faults::{Checked, Faults, all};
use super::names::Names;
use super::nodes::{mention, values_of};
use super::types::with_member;
use crate::source::Span;
use crate::spec::{Expr, Name, Spec, Type};
use crate::syntax::parse_definition;

#[derive(Clone, Copy)]
enum Parameter {
    Boolean,
    Number,
    /// Indexed from 1, whatever the argument's indices.
    Numbers,
    /// A matrix of its own indices, whose domain the definition calls `Index`.
    Successors,
    /// A matrix with so many dimensions, each indexed from 1.
    Nested(usize),
    Anything,
}

use Parameter::*;

type Definition = (&'static str, &'static [(&'static str, Parameter)], &'static str);

const DEFINITIONS: &[Definition] = &[
    ("if", &[("test", Boolean), ("yes", Anything), ("no", Anything)], "[no, yes][1 + test]"),
    ("popcount", &[("x", Number)], "sum bit : int(0..31) . x / 2 ** bit % 2"),
    (
        "disjunctive",
        &[("start", Numbers), ("span", Numbers)],
        r"|start| = |span| /\ forAll i, j : int(1..|start|), i < j .
            span[i] = 0 \/ span[j] = 0
            \/ start[i] + span[i] <= start[j] \/ start[j] + span[j] <= start[i]",
    ),
    (
        "cumulative",
        &[("start", Numbers), ("span", Numbers), ("need", Numbers), ("bound", Number)],
        r"|start| = |span| /\ |start| = |need| /\ bound >= 0 /\ forAll i : int(1..|start|) .
            bound >= sum j : int(1..|start|) .
                need[j] * (start[j] <= start[i] /\ start[i] < start[j] + span[j])",
    ),
    (
        "diffn",
        &[("x", Numbers), ("y", Numbers), ("dx", Numbers), ("dy", Numbers)],
        r"|x| = |y| /\ |x| = |dx| /\ |x| = |dy| /\ forAll i, j : int(1..|x|), i < j .
            x[i] + dx[i] <= x[j] \/ x[j] + dx[j] <= x[i]
            \/ y[i] + dy[i] <= y[j] \/ y[j] + dy[j] <= y[i]",
    ),
    (
        "circuit",
        &[("next", Successors)],
        r"allDiff(next) /\ exists tour : matrix indexed by [int(1..|Index|)] of Index .
          allDiff(tour) /\ (|Index| > 0 -> tour[1] = min(Index)) /\
          forAll k : int(1..|Index|) . next[tour[k]] = tour[k % |Index| + 1]",
    ),
    (
        "tableshort",
        &[("x", Numbers), ("rows", Nested(3))],
        "exists row in rows . forAll pair in row . x[pair[1]] = pair[2]",
    ),
    (
        "amopb",
        &[("groups", Nested(3)), ("bound", Number), ("encoding", Number)],
        r"(forAll group in groups . sum(group[2]) <= 1) /\
          bound >= sum group in groups . sum i : indexOf(group[1]) . group[1, i] * group[2, i]",
    ),
    (
        "eopb",
        &[("groups", Nested(3)), ("bound", Number), ("encoding", Number)],
        r"(forAll group in groups . sum(group[2]) = 1) /\ amopb(groups, bound, encoding)",
    ),
];

pub(super) fn defined_names() -> impl Iterator<Item = &'static str> {
    DEFINITIONS.iter().map(|definition| definition.0)
}

impl Checker<'_> {
    /// `name` is one of [`defined_names`].
    pub(super) fn by_definition(
        &mut self,
        name: &str,
        operands: Vec<Expr>,
        span: Span,
    ) -> Checked<Expr> {
        let found = DEFINITIONS.iter().find(|definition| definition.0 == name);
        let (_, parameters, text) = found.ok_or_else(Faults::default)?;
        require_arguments(name, parameters.len(), parameters.len(), operands.len(), span)?;
        let mut indices = None;
        let mut bound = all(parameters.iter().zip(operands).map(|((name, kind), operand)| {
            let operand = match kind {
                Boolean => self.fit(operand, &Type::Bool)?,
                Number => self.number(operand)?,
                Numbers => {
                    let numbers = self.count_members(flattened(&operand, 0, operand.span)?);
                    self.fit(numbers, &Type::list_of(Type::Int))?
                }
                Successors => {
                    let index = self.indices_of(&operand)?;
                    let index = values_of(&index, span);
                    self.require_constant(
                        &index,
                        "the length of this matrix",
                        "give it fixed indices",
                    )?;
                    let wanted = with_member(&operand.ty, index.ty.member().unwrap_or(Type::Int));
                    indices = Some(("Index".into(), index));
                    self.fit(operand, &wanted)?
                }
                Nested(depth) => {
                    let lists = self.renumbered(operand, *depth);
                    let lists = self.count_members(lists);
                    self.fit(lists, &(0..*depth).fold(Type::Int, |entry, _| Type::list_of(entry)))?
                }
                Anything => operand,
            };
            Ok(((*name).into(), operand))
        }))?;
        bound.extend(indices);
        self.defined_as(text, bound, span)
    }

    /// The meaning of a text that sees only the `bound` names. All its parts are placed at `span`.
    pub(super) fn defined_as(
        &mut self,
        text: &str,
        bound: Vec<(Name, Expr)>,
        span: Span,
    ) -> Checked<Expr> {
        let body = parse_definition(text, span).map_err(Faults)?;
        let outer = (
            std::mem::replace(&mut self.bound, bound),
            std::mem::replace(&mut self.in_definition, true),
        );
        let meaning = self.infer(&body);
        (self.bound, self.in_definition) = outer;
        meaning
    }
}

/// An expression from a text and what its names stand for. Its locals are numbered from `locals`.
pub(crate) fn from_text(
    text: &str,
    names: &[(&str, Expr)],
    span: Span,
    locals: &mut usize,
) -> Option<Expr> {
    Checker::new(&Spec::default(), &Names::default()).numbering_from(locals, |checker| {
        let stand_ins: Vec<_> = names
            .iter()
            .map(|(name, it)| checker.new_local((*name).into(), it.ty.clone()))
            .collect();
        let bound = stand_ins.iter().map(|it| (it.name.clone(), mention(it, span))).collect();
        let meaning = checker.defined_as(text, bound, span).ok()?;
        Some(
            stand_ins
                .iter()
                .zip(names)
                .fold(meaning, |all, (it, (_, value))| all.replacing(it, value)),
        )
    })
}
