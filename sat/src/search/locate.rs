//! Finds the cells of a model that stand for a given solution, by asking the solver for it.
//!
//! This works for every representation. It fails if symmetry breaking rules out that solution,
//! which then serves only as a bound.

use essence_lang::control::{Control, Halt};
use essence_lang::instance::Solution;
use essence_lang::model::{Model, Purpose};
use essence_lang::source::Span;
use essence_lang::spec::{Comparison, Expr, ExprKind, Op, Type};
use essence_lang::value::Value;
use itertools::Itertools;

use super::confirm::our_fault;
use super::translate::translate;
use super::{Options, Outcome, Problem, Search, Wanted};
use crate::Tuning;
use crate::flat::Bit;
use crate::origin::Origin;

const CONFLICTS: i32 = 2000;
const MOST_FAILURES: u32 = 3;
/// It is not tried again if it has added more clauses than this, beyond what the model had.
const MOST_ADDED: usize = 200_000;

#[derive(Default)]
pub(super) struct Locator {
    failures: u32,
    added: usize,
}

fn made(kind: ExprKind, ty: &Type) -> Expr {
    Expr::new(kind, ty.clone(), Span::default())
}

/// Constraints that give the variable that value.
fn pins(variable: &Expr, value: &Value) -> Vec<Expr> {
    let known = |value: &Value, ty: &Type| made(ExprKind::Value(value.clone()), ty);
    let holds = |op, operands| made(ExprKind::Apply(op, operands), &Type::Bool);
    let (Type::Partition(_), Some(part)) = (&variable.ty, variable.ty.member()) else {
        return vec![holds(
            Op::Compare(Comparison::Equal),
            vec![variable.clone(), known(value, &variable.ty)],
        )];
    };
    // Equality of partitions would compare each part with each. If none of these parts is split, and
    // there are as many, none is joined to another either.
    let parts =
        made(ExprKind::Apply(Op::ToSet, vec![variable.clone()]), &Type::Set(part.clone().into()));
    let count = made(ExprKind::Apply(Op::Size, vec![parts]), &Type::Int);
    let wanted = known(&Value::Int(value.items().len() as i64), &Type::Int);
    let together = value
        .items()
        .iter()
        .map(|it| holds(Op::Together, vec![known(it, &part), variable.clone()]));
    together.chain([holds(Op::Compare(Comparison::Equal), vec![count, wanted])]).collect()
}

impl Locator {
    /// If there are cells, they are the solver's latest assignment.
    pub(super) fn locate(
        &mut self,
        problem: &mut Problem,
        solution: &Solution,
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        let before = problem.engine.statistics().clauses;
        if self.failures >= MOST_FAILURES || self.added > MOST_ADDED {
            return Ok(None);
        }
        let cells = match ask(problem, solution, control) {
            Err(Halt::Failed(_)) => None,
            cells => cells?,
        };
        self.failures = if cells.is_some() { 0 } else { self.failures + 1 };
        self.added += problem.engine.statistics().clauses.saturating_sub(before);
        problem.has_solution |= cells.is_some();
        Ok(cells)
    }
}

fn ask(
    problem: &mut Problem,
    solution: &Solution,
    control: &Control,
) -> Result<Option<Vec<i64>>, Halt> {
    let (model, mut all) = (problem.model().clone(), vec![]);
    for (id, value) in &solution.0 {
        let variable = made(ExprKind::Decision(*id), &model.instance.spec.declaration(*id).ty);
        all.extend(pins(&variable, value));
    }
    let pinned = model.extended(model.instance.clone(), &all, control)?;
    let added = model.constraints.len()..pinned.constraints.len();
    let roots = problem.engine.encoder.flat.constraints(&pinned, added, control)?;
    let bits = roots.iter().map(|root| root.bit).collect_vec();
    if bits.contains(&Bit::FALSE) {
        return Ok(None);
    }
    let mut assumed = problem.assumptions(false);
    // A solution that is an improvement keeps to this.
    assumed.extend(problem.engine.granted);
    assumed.extend(problem.engine.assume(&bits, Origin::default(), None, control)?);
    Ok(match problem.engine.solve(&assumed, Some(CONFLICTS), control)? {
        Outcome::Found(cells) if model.solution(&cells)? == *solution => Some(cells),
        _ => None,
    })
}

impl Search {
    /// The one assignment of every cell that stands for these values. They must be in their
    /// domains, but need not satisfy the constraints, and may have come from another model.
    pub fn cells_of(model: &Model, values: &Solution, control: &Control) -> Result<Vec<i64>, Halt> {
        let mut holding = model.holding(values, control)?;
        let assignment = |model: Model| {
            let options = Options { wanted: Wanted::One, ..Default::default() };
            let tuning = Tuning::default();
            translate(model.into(), options, tuning, None, control)?.first_solution(control)
        };
        if let Some(cells) = assignment(holding.clone())? {
            return Ok(cells);
        }
        // The values break a constraint that has hidden variables, so those hold no witness.
        holding.constraints.retain(|constraint| !matches!(constraint.purpose, Purpose::Spec(_)));
        Ok(assignment(holding)?
            .ok_or_else(|| our_fault("no assignment stands for these values"))?)
    }
}
