//! Gives each task on a machine a column for each time at which it may start.
//!
//! "One of these two goes first" says nothing of fractions. "At no time are two
//! running" does, and nearly settles a cost such as lateness, which charges each task.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Builder;
use super::terms::Sum;
use crate::flat::{Bit, NodeId, Resource, floor_div};
use crate::relax::{Row, UNBOUNDED};

const MOST_STARTS: u64 = 12_000;
const MOST_ENTRIES: u64 = 200_000;
/// A longer row is not searched for what a start time implies.
const SHORT_ROW: usize = 3;

impl Builder<'_> {
    /// `rows` are those so far. It adds nothing unless the objective charges most tasks apart.
    pub(super) fn add_periods(&mut self, resources: &[Resource], objective: &Sum, rows: &[Row]) {
        let short = rows.iter().filter(|row| row.terms.len() <= SHORT_ROW);
        let rows_of =
            short.flat_map(|row| row.terms.iter().map(move |it| (it.0, row))).into_group_map();
        let costs: FxHashMap<usize, i128> = objective.terms.iter().copied().collect();
        let charges = |start: &NodeId| {
            let column = self.columns.get(start).copied();
            let near = column.and_then(|it| rows_of.get(&it)).into_iter().flatten();
            let near = near.flat_map(|row| row.terms.iter().map(|term| term.0));
            near.chain(column).filter(|it| costs.contains_key(it)).unique().collect_vec()
        };
        let is_charged = |resource: &&Resource| {
            let charges = resource.tasks.iter().flat_map(|task| charges(&task.start));
            2 * charges.unique().count() > resource.tasks.len()
        };
        let charged =
            resources.iter().filter(|it| it.frame.is_empty()).filter(is_charged).collect_vec();
        let tasks = charged.iter().flat_map(|resource| &resource.tasks);
        let starts = tasks.clone().map(|task| task.start).unique();
        let starts = starts.map(|start| (start, charges(&start))).collect_vec();
        let size = |start| self.encoder.flat.graph.domain(start).len().min(MOST_STARTS);
        let entries = tasks.map(|task| size(task.start).saturating_mul(task.length as u64));
        if starts.iter().map(|start| size(start.0)).sum::<u64>() >= MOST_STARTS
            || entries.fold(0, u64::saturating_add) > MOST_ENTRIES
        {
            return;
        }
        for (start, charges) in starts {
            let (own, times) = (self.column(start), self.times(start));
            let mean = self.weighted(times.iter().map(|&(time, test)| (test, time)));
            self.add_row(mean.plus(&Sum { terms: vec![(own, 1)], offset: 0 }, -1), 0, 0);
            let one = self.count_of(times.iter().map(|time| time.1));
            self.add_row(one, 1, 1);
            for charge in charges.into_iter().filter(|&charge| charge != own) {
                let sign = costs[&charge].signum();
                let least = |time| self.least(&rows_of[&own], (own, time), charge, sign);
                let least = times.iter().map(|&(time, test)| (test, -least(time))).collect_vec();
                let mut row = self.weighted(least.into_iter());
                row.terms.push((charge, sign));
                self.add_row(row, 0, UNBOUNDED);
            }
        }
        for resource in charged {
            let mut running: FxHashMap<i128, Vec<(Bit, i128)>> = FxHashMap::default();
            for task in &resource.tasks {
                for (time, test) in self.times(task.start) {
                    let time = time + i128::from(task.offset);
                    for now in time..time + i128::from(task.length) {
                        running.entry(now).or_default().push((test, 1));
                    }
                }
            }
            for (_, needs) in running.into_iter().sorted_by_key(|it| it.0) {
                let load = self.weighted(needs.into_iter());
                self.add_row(load, -UNBOUNDED, 1);
            }
        }
    }

    fn times(&mut self, start: NodeId) -> Vec<(i128, Bit)> {
        let graph = self.encoder.graph();
        let times = graph.values(start).iter().map(i128::from);
        times.map(|time| (time, graph.equals(start.into(), time))).collect()
    }

    fn weighted(&mut self, terms: impl Iterator<Item = (Bit, i128)>) -> Sum {
        let mut sum = Sum::default();
        for (test, factor) in terms {
            sum.add(&self.opaque(test), factor);
        }
        sum
    }

    /// The least that the rows let `sign` times a column be, while another has that value.
    fn least(&self, rows: &[&Row], given: (usize, i128), column: usize, sign: i128) -> i128 {
        let lowest = |column: usize, factor: i128| {
            let (low, high) = self.bounds[column];
            factor
                * if column == given.0 {
                    given.1
                } else if factor > 0 {
                    low.into()
                } else {
                    high.into()
                }
        };
        let implied = rows.iter().filter_map(|row| {
            let own = i128::from(row.terms.iter().find(|term| term.0 == column)?.1) * sign;
            // Read the row as `most ≥ Σ`, with the column's factor negative.
            let (turn, most) =
                if own < 0 { (1, i128::from(row.high)) } else { (-1, -i128::from(row.low)) };
            let others = row.terms.iter().filter(|term| term.0 != column);
            let others: i128 = others.map(|term| lowest(term.0, turn * i128::from(term.1))).sum();
            Some(-floor_div(most - others, own.abs()))
        });
        implied.fold(lowest(column, sign), i128::max)
    }
}
