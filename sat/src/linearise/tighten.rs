//! Ties what the objective charges for to what it allows.
//!
//! If a bin that is not counted must be empty, then `load ≤ 100` can be `load ≤ 100 * counted`, and
//! only that makes the bound say how many bins are needed.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Builder;
use super::terms::Sum;
use crate::Literal;
use crate::flat::{Bit, Node};
use crate::relax::UNBOUNDED;

const FEWEST_ALTERNATIVES: usize = 3;
const MOST_ALIKE: usize = 40;
const MOST_PROBED: usize = 1000;
/// How many charges one row or column is tied to.
const MOST_TIES: usize = 2;

impl Builder<'_> {
    /// Of Booleans that cost the same and exclude each other, as an item's places in several sacks do,
    /// what matters is whether any holds. That gets a column, so that the search can branch on it.
    pub(super) fn gather_alternatives(&mut self, objective: &Sum) {
        let flags = objective.terms.iter().map(|term| (term.1, Bit::of(self.nodes[term.0])));
        let is_plain = |node: &Node| matches!(node, Node::Flag(_) | Node::Equals(..));
        let flags = flags.filter(|it| is_plain(&self.encoder.flat.graph[it.1.node()]));
        for (_, mut alike) in flags.into_group_map().into_iter().sorted() {
            while (FEWEST_ALTERNATIVES..=MOST_ALIKE).contains(&alike.len()) {
                let mut group: Vec<Bit> = vec![];
                alike.retain(|&bit| {
                    let joins = self.implies(bit, group.iter().map(|&it| !it).collect_vec());
                    group.extend((joins || group.is_empty()).then_some(bit));
                    group.last() != Some(&bit)
                });
                let cells = group.iter().map(|&it| Some(self.encoder.flat.graph.pinned_by(it)?.0));
                let are_values = matches!(cells.clone().all_equal_value(), Ok(Some(_)));
                if group.len() >= FEWEST_ALTERNATIVES && !are_values {
                    let none = self.encoder.graph().all(group.iter().map(|&it| !it).collect());
                    let row = self.opaque(none).plus(&self.count_of(group), 1);
                    self.add_row(row, 1, 1);
                }
            }
        }
    }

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
        self.suppose(&[]);
        for (&variable, &column) in &columns {
            for truth in [false, true]
                .into_iter()
                .filter(|&it| self.probe.follows(Literal::new(variable as i32 + 1, !it)))
            {
                self.bounds[column] = (truth.into(), truth.into());
            }
        }
        let long_rows = self.rows.iter().enumerate().filter(|row| row.1.terms.len() > 2);
        let rows_of = long_rows
            .flat_map(|(at, row)| row.terms.iter().map(move |it| (it.0, at)))
            .into_group_map();
        // What a charge forces soonest is what it is most nearly tied to.
        let (mut probed, mut by_column, mut by_row) = (vec![], vec![], vec![]);
        for charge in charges.into_iter().take(MOST_PROBED) {
            if self.probe.is_spent() {
                break;
            } else if !self.pursue(&[!charge]) {
                let paid = self.count_of([charge]);
                self.add_row(paid, 1, 1);
                continue;
            }
            let forced = self.probe.consequences().iter();
            let forced = forced
                .filter_map(|it| Some((*columns.get(&it.index())?, it.dimacs() > 0)))
                .collect_vec();
            let others =
                || forced.iter().enumerate().filter(|it| self.nodes[it.1.0] != charge.node());
            by_column.extend(others().map(|(rank, forced)| (forced.0, rank, probed.len())));
            let touched = others().flat_map(|(rank, it)| {
                rows_of.get(&it.0).into_iter().flatten().map(move |&row| (row, rank))
            });
            let touched = touched.into_group_map().into_iter().filter(|row| row.1.len() > 1);
            by_row.extend(touched.map(|(row, ranks)| (row, ranks[0], probed.len())));
            probed.push((charge, forced.into_iter().collect::<FxHashMap<usize, bool>>()));
        }
        let nearest = |mut ties: Vec<(usize, usize, usize)>| {
            ties.sort_unstable();
            ties.chunk_by(|a, b| a.0 == b.0)
                .flat_map(|same| same.iter().take(MOST_TIES))
                .map(|it| (it.0, &probed[it.2]))
                .collect_vec()
        };
        for (position, (charge, forced)) in nearest(by_row) {
            let paid = self.count_of([*charge]);
            self.tighten_row(position, forced, &paid);
        }
        for (column, (charge, forced)) in nearest(by_column) {
            let row =
                self.count_of([Bit::of(self.nodes[column]).negated_if(!forced[&column]), *charge]);
            self.add_row(row, 1, 2);
        }
    }

    /// Takes away the slack that the row is sure to have while nothing is paid.
    fn tighten_row(&mut self, position: usize, forced: &FxHashMap<usize, bool>, paid: &Sum) {
        let row = self.rows[position].clone();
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
    }
}
