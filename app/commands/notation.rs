//! How source text, clauses and refinement steps are written, in replies and in panes alike.

use essence_lang::instance::Instance;
use essence_lang::print::{self, shortened};
use essence_lang::source::{Sources, Span};
use essence_lang::spec::DeclId;
use essence_lang::value::Value;
use essence_sat::{Formula, Found, Literal, Standing, Truth, Tuning};
use itertools::Itertools;

use crate::text::{Line, Role, fit, grouped};
use crate::workbench::Trail;

/// `sonet.essence:7`, or `<typed 2>` for what was typed on one line.
pub fn place(span: Span, sources: &Sources) -> String {
    let name = sources.name(span.file).rsplit(std::path::is_separator).next().unwrap_or_default();
    let is_one_typed_line = name.starts_with('<') && sources.line_starts(span.file).len() == 1;
    if is_one_typed_line { name.to_owned() } else { format!("{name}:{}", sources.position(span).0) }
}

/// Essence on one line, cut short if it is long.
pub fn excerpt(source: &str) -> Line {
    Line::code(&shortened(source.split_whitespace().join(" ")))
}

#[derive(Clone, Copy)]
pub struct ClauseWriter<'a> {
    pub formula: &'a Formula,
    /// The literals that it makes true get a tick.
    pub truth: Option<&'a Truth>,
    pub as_dimacs: bool,
    /// Any after these are only counted.
    pub most_literals: usize,
}

impl ClauseWriter<'_> {
    pub fn write(&self, clause: &[Literal]) -> Line {
        let written = clause.iter().take(self.most_literals).map(|literal| self.literal(*literal));
        let rest = clause.len().checked_sub(self.most_literals).filter(|rest| *rest > 0);
        let rest = rest.map(|rest| Line::new(Role::Muted, format!("… {} more", grouped(rest))));
        let parts = written.chain(rest);
        match self.as_dimacs {
            true => fit::joined(parts.chain([Line::new(Role::Muted, "0")]), &fit::spaces(1)),
            false if clause.is_empty() => Line::code("false"),
            false => fit::joined(parts, &Line::new(Role::Operator, " ∨ ")),
        }
    }

    fn literal(&self, literal: Literal) -> Line {
        let name = match self.as_dimacs {
            true => literal.dimacs().to_string(),
            false => self.formula.literal_name(literal),
        };
        match self.truth.and_then(|truth| truth.of(literal)) {
            Some(true) => Line::new(Role::Success, name + "✓"),
            Some(false) => Line::new(Role::Muted, name),
            None => Line::plain(name),
        }
    }
}

/// A blocking clause, as the solution that it forbids: `x ≠ 1 ∨ s ≠ {2, 3}`. `None` for a solution
/// that is followed by a bound on the objective instead.
pub fn forbidden(instance: &Instance, tuning: &Tuning, found: &Found) -> Option<Line> {
    let chosen = tuning.chosen(&instance.spec);
    let values = found.solution.0.iter().filter(|(id, _)| chosen.iter().all(|it| it.contains(id)));
    let differs = |(id, value): &(DeclId, Value)| {
        let declared = instance.spec.declaration(*id);
        Line::plain(format!("{} ≠ {}", declared.name, print::value(instance, value, &declared.ty)))
    };
    let is_blocked = found.standing != Standing::Improvement && !found.blocking.is_empty();
    is_blocked.then(|| fit::joined(values.map(differs), &Line::new(Role::Operator, " ∨ ")))
}

/// What is said of the clause that was added after the solution with this number.
pub fn after_solution(number: usize, trail: &Trail) -> Line {
    let is_withdrawn = trail.optimum.is_some_and(|proof| proof.position + 1 == number);
    let remark = if is_withdrawn { ", tried and withdrawn: nothing is better" } else { "" };
    Line::new(Role::Heading, format!("after solution {number}")).with(Role::Warning, remark)
}
