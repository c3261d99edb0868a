//! Gives the solver a linear program, if one looks likely to pay.

use essence_lang::control::{Control, Halt};

use super::Engine;
use crate::Literal;
use crate::encode::Encoder;
use crate::flat::{Bit, Graph, Node};
use crate::linearise::{Linearised, Subject, linearise};
use crate::origin::Origin;
use crate::relax::Status;

/// CaDiCaL cannot feel its way through a weighted sum this long, even to a loose bound.
const LONG_SUM: usize = 30;

fn has_long_weighted_sum(graph: &Graph, subject: &Subject) -> bool {
    subject.roots.iter().any(|root| match graph[root.node()] {
        Node::AtMost(sum, _) | Node::Equals(sum, _) => {
            matches!(&graph[sum], Node::Sum(terms) if terms.len() >= LONG_SUM && terms.iter().any(|it| it.1.abs() > 1))
        }
        _ => false,
    })
}

impl Engine {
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
                    &Subject { roots: &roots, cost: None, arcs: &[], with_cuts: false },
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
    /// The program's bound on the cost, if it is taken on: when it shows that there is no solution,
    /// raises the cost's least value, or has weighted sums to steer through to a first solution. `best` is
    /// the cost of the best solution, if there is one.
    pub(crate) fn relax(
        &mut self,
        subject: &Subject,
        best: Option<i64>,
        origin: Origin,
        control: &Control,
    ) -> Result<Option<f64>, Halt> {
        let (before, is_forced) = (self.encoder.checkpoint(), self.is_checked);
        let least = subject.cost.map_or(0.0, |cost| self.least(cost) as f64);
        // A bound that is barely above what propagation gives is not worth its price.
        let least_gain = best.map_or(0.01, |best| (0.1 * (best as f64 - least)).min(2.0));
        let floor = self.encoder.extend(origin, control, |encoder| {
            let Some(Linearised { program, status, columns }) =
                linearise(encoder, subject, control)?
            else {
                return Ok(None);
            };
            let cost = subject.cost.filter(|cost| encoder.fits_whole(cost.node));
            let graph = encoder.graph();
            let floor = cost
                .map_or(0.0, |cost| cost.scale.abs() as f64 * program.bound() + cost.offset as f64);
            let raises = cost.is_some() && floor > least + least_gain;
            let pays = is_forced
                || status == Status::Infeasible
                || raises
                || best.is_none() && has_long_weighted_sum(graph, subject);
            if !pays || cost != subject.cost {
                return Ok(None);
            }
            encoder.post_program(program, &columns, cost).map(|()| Some(floor))
        });
        match floor {
            // The program is only an aid, so it gives way if its columns take too many clauses.
            Ok(None) | Err(Halt::Failed(_)) => self.encoder.roll_back(before),
            floor => return floor,
        }
        Ok(None)
    }
}
