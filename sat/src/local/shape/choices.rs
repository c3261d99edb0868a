//! Turns each row of flags of which one is set, or at most one, into a variable that says which.

use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::substitute::Definition;
use crate::local::graph::{Id, Term};
use crate::local::problem::{Choice, Family, Pairing, Problem};

struct Row {
    position: usize,
    flags: Vec<Id>,
    may_be_empty: bool,
}

impl Problem {
    /// The flags that the constraint at this position allows only one of.
    fn row(&self, position: usize) -> Option<Row> {
        let truth = self.constraints[position];
        let (total, may_be_empty) = match self.graph.equation(truth) {
            Some(total) => (self.graph.expanded(total.parts()), false),
            None => (self.graph.inequality(truth)?, true),
        };
        let sign = if may_be_empty { 1 } else { total.terms.first()?.scale.signum() };
        let is_row = total.constant == -sign
            && total.terms.iter().all(|term| term.scale == sign && self.graph.is_flag(term.node));
        let flags = total.terms.iter().map(|term| term.node);
        is_row.then(|| Row { position, flags: flags.collect(), may_be_empty })
    }

    pub(super) fn find_choices(&mut self) {
        let loose = self.loose_variables();
        let members = self.families.iter().flat_map(|family| &family.members);
        let indices: FxHashMap<Id, Vec<i64>> =
            members.filter(|it| self.graph.is_flag(it.0)).cloned().collect();
        // Rows are grouped by their family and by which of its indices vary along them.
        let rows = (0..self.constraints.len()).filter_map(|position| self.row(position));
        let rows = rows.filter_map(|row| {
            let family = *row.flags.iter().map(|id| loose.get(id)).all_equal_value().ok()??;
            let varies =
                |&axis: &usize| !row.flags.iter().map(|id| indices[id].get(axis)).all_equal();
            let axes = (0..indices[&row.flags[0]].len()).filter(varies).collect_vec();
            Some(((family, axes), row))
        });
        let groups = rows.into_group_map().into_iter().sorted_by_key(|((family, axes), rows)| {
            let (may_be_empty, size) = (rows.iter().any(|it| it.may_be_empty), rows[0].flags.len());
            // Of a square of flags, the rows; of a roster, the few shifts of a day.
            (*family, may_be_empty, size, std::cmp::Reverse(axes.clone()))
        });
        let (mut definitions, mut finished) = (vec![], FxHashSet::default());
        for ((family, axes), mut rows) in groups {
            let (mut seen, all) = (FxHashSet::<Id>::default(), rows.len());
            rows.retain(|row| {
                let is_new = row.flags.iter().all(|id| !seen.contains(id));
                seen.extend(row.flags.iter().filter(|_| is_new));
                is_new
            });
            let size = loose.values().filter(|&&other| other == family).count();
            if 2 * seen.len() <= size || 2 * rows.len() < all || !finished.insert(family) {
                continue;
            }
            let span = |&axis: &usize| {
                let labels = self.families[family].members.iter().map(|it| it.1[axis]);
                let (first, last) = labels.minmax().into_option().unwrap_or((0, 0));
                (axis, Pairing { first, width: last.saturating_sub(first).saturating_add(1) })
            };
            let spans = axes.iter().map(span).sorted_by_key(|it| it.1.width).collect_vec();
            let paired = spans
                .iter()
                .copied()
                .collect_tuple()
                .filter(|(_, it): &(_, (_, Pairing))| it.1.width < 1 << 20);
            let mut chosen = Family { members: vec![], pairing: paired.map(|it| it.1.1) };
            for row in rows {
                let label = |(id, place): (&Id, i64)| match (&axes[..], paired) {
                    (&[axis], _) => (*id, indices[id][axis]),
                    (_, Some(((tag, tags), (item, items)))) => (
                        *id,
                        (indices[id][tag] - tags.first) * items.width + indices[id][item]
                            - items.first,
                    ),
                    _ => (*id, place),
                };
                let flags = row.flags.iter().zip(0..).map(label).collect_vec();
                let none =
                    if let [(_, only)] = spans[..] { only.first.saturating_sub(1) } else { -1 };
                let values: IntSet =
                    flags.iter().map(|it| it.1).chain(row.may_be_empty.then_some(none)).collect();
                let variable: Term = self.graph.variable(&values);
                for &(flag, value) in &flags {
                    definitions.push(Definition::new(
                        flag,
                        self.graph.is(variable, value),
                        vec![row.position],
                    ));
                }
                let kept =
                    indices[&row.flags[0]].iter().enumerate().filter(|it| !axes.contains(&it.0));
                chosen.members.push((variable.node, kept.map(|it| *it.1).collect()));
                self.choices.push(Choice { variable: variable.node, flags });
            }
            self.families.push(chosen);
        }
        self.substitute(definitions);
    }
}
