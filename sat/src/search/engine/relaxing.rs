//! Gives the solver a linear program, if one looks likely to pay.

use essence_lang::control::{Control, Halt};

use super::Engine;
use crate::Literal;
use crate::encode::Encoder;
use crate::flat::{Bit, Graph, Node};
use crate::linearise::{Linearised, Subject, linearise};
use crate::origin::Origin;
use crate::relax::{Program, Status};

/// CaDiCaL cannot feel its way through a weighted sum this long, even to a loose bound.
const LONG_SUM: usize = 30;
/// A program that took less work than this gets some more, for cuts, before it is turned down.
const SMALL_WORK: u64 = 1_000_000;
const ROUNDING_WORK: u64 = 5_000_000;
const USELESS: (f64, bool) = (f64::NEG_INFINITY, false);

fn has_long_weighted_sum(graph: &Graph, subject: &Subject) -> bool {
    subject.roots.iter().any(|root| match graph[root.node()] {
        Node::AtMost(sum, _) | Node::Equals(sum, _) => {
            matches!(&graph[sum], Node::Sum(terms) if terms.len() >= LONG_SUM && terms.iter().any(|it| it.1.abs() > 1))
        }
        _ => false,
    })
}

impl Engine {
    pub(in crate::search) fn is_all_clauses(&self) -> bool {
        self.encoder.whole.postings.is_empty()
    }

    /// For constraints that each hang on a selector. Takes on a program if it shows that they cannot
    /// all hold.
    pub(crate) fn relax_selected(
        &mut self,
        selected: &[(Bit, Literal)],
        control: &Control,
    ) -> Result<(), Halt> {
        let outcome = self.encoder.extend(Origin::default(), control, |encoder| {
            let linearised = |encoder: &mut Encoder, roots: Vec<Bit>| {
                linearise(
                    encoder,
                    &Subject {
                        roots: &roots,
                        cost: None,
                        best: None,
                        arcs: &[],
                        resources: &[],
                        with_cuts: false,
                    },
                    control,
                )
            };
            let all = linearised(encoder, selected.iter().map(|it| it.0).collect())?;
            if all.is_none_or(|all| all.status != Status::Infeasible) {
                return Ok(());
            }
            let roots = selected.iter().map(|&(bit, selector)| {
                let is_off = !encoder.meaning(selector);
                encoder.graph().or(is_off, bit)
            });
            let roots = roots.collect();
            let Some(each) = linearised(encoder, roots)? else { return Ok(()) };
            encoder.post_program(each.program, &each.columns, None)
        });
        if let Err(Halt::Failed(_)) = outcome { Ok(()) } else { outcome }
    }
    /// The program's bound on the cost, and whether it is taken on. It is if it shows that there is
    /// no solution, or if the bound is above `wanted`. With no such aim, it is if it has weighted sums
    /// to steer through to a first solution.
    pub(crate) fn relax(
        &mut self,
        subject: &Subject,
        wanted: Option<f64>,
        origin: Origin,
        control: &Control,
    ) -> Result<(f64, bool), Halt> {
        let (before, is_forced) = (self.encoder.checkpoint(), self.is_forced);
        let (mut spent, has_propagators) = (0, !self.is_all_clauses());
        let outcome = self.encoder.extend(origin, control, |encoder| {
            let fits = subject.cost.is_none_or(|cost| encoder.fits_whole(cost.node));
            let Some(Linearised { mut program, status, columns }) =
                linearise(encoder, subject, control)?.filter(|_| fits)
            else {
                return Ok(USELESS);
            };
            let floor_of = |program: &Program| {
                subject
                    .cost
                    .map_or(0.0, |it| it.scale.abs() as f64 * program.bound() + it.offset as f64)
            };
            if wanted.is_some_and(|wanted| floor_of(&program) <= wanted)
                && program.work() < SMALL_WORK
            {
                // Cuts by rounding are most of what a program knows of set-up costs.
                let most = program.work() + ROUNDING_WORK;
                program.solve(f64::INFINITY, most, true, &|| control.check().is_err());
            }
            spent = program.work();
            let floor = floor_of(&program);
            let least = subject.cost.map(|cost| encoder.flat.graph.range(cost).0 as f64);
            let is_informed = has_propagators && least.is_some_and(|least| floor > least + 1.0);
            let steers = || {
                status == Status::Optimal
                    && (is_informed || has_long_weighted_sum(&encoder.flat.graph, subject))
            };
            let pays = is_forced
                || status == Status::Infeasible
                || wanted.map_or_else(steers, |wanted| floor > wanted);
            if pays {
                encoder.post_program(program, &columns, subject.cost)?;
            }
            Ok((floor, pays))
        });
        // The program is only an aid, so it gives way if its columns take too many clauses.
        let (floor, pays) = if let Err(Halt::Failed(_)) = outcome { USELESS } else { outcome? };
        self.charge(spent / super::PROGRAM_WORK_PER_CONFLICT);
        if !pays {
            self.encoder.roll_back(before);
        }
        Ok((floor, pays))
    }
}
