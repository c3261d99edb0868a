//! Ties what the objective charges for to what it allows.
//!
//! If a bin that is not counted must be empty, then `load ≤ 100` can be `load ≤ 100 * counted`, and
//! only that makes the bound say how many bins are needed.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Builder;
use super::terms::Sum;
use crate::flat::Bit;
use crate::relax::UNBOUNDED;

const MOST_PROBED: usize = 1000;
/// How many charges one row or column is tied to.
const MOST_USES: usize = 2;

impl Builder<'_> {
    pub(super) fn tighten(&mut self, objective: &Sum) {
        let is_flag = |node| self.encoder.flat.graph[node].is_bool();
        let charges = objective.terms.iter().filter(|term| is_flag(self.nodes[term.0]));
        let charges =
            charges.map(|term| Bit::of(self.nodes[term.0]).negated_if(term.1 < 0)).collect_vec();
        let flags = self.nodes.iter().copied().filter(|&node| is_flag(node)).collect_vec();
        let columns: FxHashMap<usize, usize> = flags
            .into_iter()
            .filter_map(|node| Some((self.literal(Bit::of(node))?.index(), self.columns[&node])))
            .collect();
        let long_rows = self.rows.iter().enumerate().filter(|row| row.1.terms.len() > 2);
        let rows_of = long_rows
            .flat_map(|(at, row)| row.terms.iter().map(move |it| (it.0, at)))
            .into_group_map();
        let probed = charges.into_iter().take(MOST_PROBED).filter_map(|charge| {
            (!self.probe.is_spent() && self.suppose(&[!charge])).then_some(())?;
            let forced = self.probe.consequences().iter();
            Some((
                charge,
                forced
                    .filter_map(|it| Some((*columns.get(&it.index())?, it.dimacs() > 0)))
                    .collect_vec(),
            ))
        });
        let probed = probed.sorted_by_key(|it| it.1.len());
        let (mut column_uses, mut row_uses) = (vec![0; self.nodes.len()], vec![0; self.rows.len()]);
        let takes = |uses: &mut usize| std::mem::replace(uses, *uses + 1) < MOST_USES;
        // The charge that forces least is the most nearly tied to what it does force.
        for (charge, forced) in probed {
            let paid = self.count_of([charge]);
            let others =
                forced.iter().filter(|it| self.nodes[it.0] != charge.node()).copied().collect_vec();
            for &(column, truth) in others.iter().filter(|it| takes(&mut column_uses[it.0])) {
                let row =
                    self.count_of([Bit::of(self.nodes[column]).negated_if(!truth)]).plus(&paid, 1);
                self.add_row(row, 1, 2);
            }
            let forced: FxHashMap<usize, bool> = forced.into_iter().collect();
            let touched =
                others.iter().filter_map(|it| rows_of.get(&it.0)).flatten().copied().counts();
            for (position, _) in touched.into_iter().filter(|row| row.1 > 1).sorted() {
                if row_uses[position] < MOST_USES
                    && !self.is_full()
                    && self.tighten_row(position, &forced, &paid)
                {
                    row_uses[position] += 1;
                }
            }
        }
    }

    /// Takes away the slack that the row is sure to have while nothing is paid. False if there is none.
    fn tighten_row(
        &mut self,
        position: usize,
        forced: &FxHashMap<usize, bool>,
        paid: &Sum,
    ) -> bool {
        let (row, before) = (self.rows[position].clone(), self.rows.len());
        for (sign, most) in [(1, i128::from(row.high)), (-1, -i128::from(row.low))] {
            let terms =
                row.terms.iter().map(|term| (term.0, sign * i128::from(term.1))).collect_vec();
            let greatest = |&(column, factor): &(usize, i128)| {
                factor
                    * i128::from(if factor > 0 {
                        self.bounds[column].1
                    } else {
                        self.bounds[column].0
                    })
            };
            let unpaid = |term: &(usize, i128)| {
                forced.get(&term.0).map_or(greatest(term), |&it| term.1 * i128::from(it))
            };
            let slack = most - terms.iter().map(unpaid).sum::<i128>();
            if slack > 0 && most < terms.iter().map(greatest).sum() {
                self.add_row(Sum { terms, offset: slack }.plus(paid, -slack), -UNBOUNDED, most);
            }
        }
        self.rows.len() > before
    }
}
