//! Steers round four forms that are valid Essence' and mislead Savile Row 1.11.1.

use itertools::Itertools;

use super::layout::text;
use super::phrase::Phrase;
use super::statements::is_boolean;
use super::writer::Writer;
use crate::budget::Effort;
use crate::control::Halt;
use crate::model::{Items, Model, Term, TermKind, Variable};
use crate::print::Precedence;
use crate::refine::build::known;
use crate::spec::{ExprKind, Pattern};
use crate::value::IntSet;

/// The most terms to visit in search of cells that nothing mentions.
const MOST_VISITS: u64 = 1_000_000;

/// Savile Row calls the cell `m[1, -2]` `m_00001_n00002`, so no variable may be called that.
pub(super) fn unlike_a_cell(name: &str, variables: &[Variable]) -> String {
    let is_index = |part: &str| {
        let digits = part.strip_prefix('n').unwrap_or(part);
        digits.len() >= 5 && digits.bytes().all(|digit| digit.is_ascii_digit())
    };
    let ends_in_an_index = name.rsplit_once('_').is_some_and(|(_, last)| is_index(last));
    let has_a_matrix = || variables.iter().any(|variable| !variable.indices.is_empty());
    if ends_in_an_index && has_a_matrix() { format!("{name}_v") } else { name.into() }
}

/// A variable that the others determine, and that only Savile Row needs.
pub(super) struct Helper {
    pub(super) remark: String,
    pub(super) declaration: String,
    pub(super) definition: Phrase,
}

impl Writer<'_> {
    /// Savile Row can lose solutions of a `<=lex` that has a comprehension of constants on one
    /// side, so such loops are written out.
    pub(super) fn without_constant_loops(
        &mut self,
        items: &Items<Term>,
    ) -> Result<Items<Term>, Halt> {
        let is_constant = items.leaves().iter().all(|leaf| leaf.is_known());
        Ok(match items {
            Items::One(_) => items.clone(),
            Items::Each(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|it| self.without_constant_loops(it)).try_collect()?;
                Items::each(parts)
            }
            Items::If(guard, inner) => {
                match guard.as_known().filter(|it| it.free_locals().is_empty()) {
                    Some(guard) if !self.evaluator.holds(&guard)? => Items::none(),
                    Some(_) => self.without_constant_loops(inner)?,
                    None => items.clone(),
                }
            }
            Items::For(Pattern::Bind(local), source, inner)
                if is_constant && source.free_locals().is_empty() && !inner.binds(local) =>
            {
                let mut turns = vec![];
                for member in self.evaluator.members(source)?.into_iter().flatten() {
                    self.spend(1)?;
                    let member = known::expr(ExprKind::Value(member), local.ty.clone());
                    turns.push(self.without_constant_loops(&inner.replaced(local, &member))?);
                }
                Items::each(turns)
            }
            Items::For(..) => items.clone(),
        })
    }

    /// Savile Row's SAT back end crashes on a Boolean objective, even inside `toInt`.
    pub(super) fn as_integer_objective(&mut self, truth: Phrase) -> Phrase {
        let name = self.fresh_name("objective");
        let number = Phrase::name(&name, IntSet::range(0, 1));
        self.helpers.push(Helper {
            remark: "The objective as an integer, for Savile Row's SAT back end".into(),
            declaration: format!("find {name} : int(0..1)"),
            definition: number.clone().into_boolean().iff(truth),
        });
        number
    }

    /// Savile Row's SAT back end lists only one value of an integer that no constraint mentions.
    pub(super) fn mention_every_integer(
        &mut self,
        model: &Model,
        terms: &[Term],
    ) -> Result<(), Halt> {
        let mut search = Mentions { is_mentioned: vec![false; model.cell_count()], visits: 0 };
        self.evaluator.set_effort(Effort::Brief);
        let is_complete = terms.iter().all(|term| self.visit(term, &mut search).is_some());
        self.evaluator.set_effort(Effort::Full);
        self.poll()?;
        for (id, variable) in model.variables.iter().enumerate().filter(|_| is_complete) {
            let cells = &search.is_mentioned[variable.first_cell..][..variable.cell_count()];
            if !is_boolean(variable) && variable.domain.values.len() > 1 && cells.contains(&false) {
                self.mention(variable, &self.variable_names[id].clone())?;
            }
        }
        Ok(())
    }

    fn mention(&mut self, variable: &Variable, name: &str) -> Result<(), Halt> {
        let flag = self.fresh_name(&format!("{name}_is_least"));
        let axes: Vec<_> = variable.indices.iter().map(|axis| self.axis(axis)).try_collect()?;
        let indices =
            (1..=axes.len()).map(|number| self.bound_name(&format!("i{number}"))).collect_vec();
        let heads =
            indices.iter().zip(&axes).map(|(index, axis)| format!("forAll {index} : {axis} . "));
        let (matrix, at) = match axes.is_empty() {
            true => Default::default(),
            false => (
                format!("matrix indexed by [{}] of ", axes.join(", ")),
                format!("[{}]", indices.join(", ")),
            ),
        };
        let least = variable.domain.values.first().unwrap_or(0);
        let definition =
            format!("{}{flag}{at} <-> ({name}{at} = {least})", heads.collect::<String>());
        self.helpers.push(Helper {
            remark: format!(
                "Mentions all of {name}, so that Savile Row's SAT back end lists its values"
            ),
            declaration: format!("find {flag} : {matrix}bool"),
            definition: Phrase::boolean(text(definition), Precedence::Quantifier),
        });
        Ok(())
    }

    /// `None` if the search is given up.
    fn visit(&mut self, term: &Term, search: &mut Mentions) -> Option<()> {
        use TermKind::*;
        search.visits += 1;
        match &term.kind {
            _ if search.visits > MOST_VISITS => None,
            Bool(_) | Int(_) | Known(_) => Some(()),
            Cell(id, indices) => {
                indices.iter().try_for_each(|index| self.visit(index, search))?;
                let variable = &self.variables[id.0];
                let reach = indices.iter().zip(&variable.indices).map(|(index, axis)| match index
                    .as_known()
                {
                    Some(index) => self
                        .evaluator
                        .value(&index)
                        .ok()
                        .flatten()
                        .and_then(|it| it.as_int())
                        .into_iter()
                        .collect(),
                    None => axis.values.iter().collect_vec(),
                });
                for at in reach.collect_vec().into_iter().multi_cartesian_product() {
                    search.visits += 1;
                    variable
                        .cell(&at)
                        .into_iter()
                        .for_each(|cell| search.is_mentioned[cell] = true);
                }
                Some(())
            }
            Lookup { arguments, .. } => {
                arguments.iter().try_for_each(|(_, it)| self.visit(it, search))
            }
            Within(a, _) | Not(a) | Negate(a) | Abs(a) => self.visit(a, search),
            Implies(guard, _) if self.is_false(guard) => Some(()),
            Implies(a, b)
            | Iff(a, b)
            | Compare(_, a, b)
            | Divide(a, b)
            | Modulo(a, b)
            | Power(a, b) => self.visit(a, search).and_then(|()| self.visit(b, search)),
            Fold(_, items) | Select(items) | AllDifferent(items) | Table(items, _) => {
                self.visit_each(items, search)
            }
            Lex { left, right, .. } => {
                self.visit_each(left, search).and_then(|()| self.visit_each(right, search))
            }
        }
    }

    fn is_false(&mut self, guard: &Term) -> bool {
        guard.as_known().is_some_and(|guard| self.evaluator.holds(&guard) == Ok(false))
    }

    fn visit_each(&mut self, items: &Items<Term>, search: &mut Mentions) -> Option<()> {
        search.visits += 1;
        match items {
            _ if search.visits > MOST_VISITS => None,
            Items::One(term) => self.visit(term, search),
            Items::Each(parts) => parts.iter().try_for_each(|part| self.visit_each(part, search)),
            Items::If(guard, _) if self.is_false(guard) => Some(()),
            Items::If(guard, inner) => {
                self.visit(guard, search).and_then(|()| self.visit_each(inner, search))
            }
            Items::For(pattern, source, inner) => {
                for member in self.evaluator.members(source).ok()?.into_iter().flatten() {
                    if self.evaluator.bind(pattern, &member) {
                        self.visit_each(inner, search)?;
                    }
                }
                Some(())
            }
        }
    }
}

struct Mentions {
    /// By cell.
    is_mentioned: Vec<bool>,
    visits: u64,
}
