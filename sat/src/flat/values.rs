//! The values that a node may take. There may be more than it can, but never fewer.

use std::sync::Arc;

use itertools::Itertools;

use super::{Bit, Graph, Node, NodeId, View};

/// Past this much work, a node's whole range stands in for the list of its values.
const MOST_LISTED: u64 = 1 << 17;
/// Once the lists have taken this much work between them, only short ones are made.
const MOST_LISTED_IN_ALL: usize = 1 << 25;
const ALWAYS_LISTED: u64 = 32;

#[derive(Clone, Debug)]
pub(crate) enum Values {
    Range(i64, i64),
    /// Ascending.
    List(Arc<[i64]>),
}

impl Values {
    pub(crate) fn len(&self) -> u64 {
        match self {
            Values::Range(low, high) => high.abs_diff(*low).saturating_add(1),
            Values::List(list) => list.len() as u64,
        }
    }

    pub(crate) fn nth(&self, position: u64) -> i64 {
        match self {
            Values::Range(low, _) => low.wrapping_add_unsigned(position),
            Values::List(list) => list[position as usize],
        }
    }

    /// How many of them are at most `limit`.
    pub(crate) fn rank(&self, limit: i128) -> u64 {
        match self {
            Values::Range(low, _) => {
                (limit - i128::from(*low) + 1).clamp(0, self.len().into()) as u64
            }
            Values::List(list) => list.partition_point(|&value| i128::from(value) <= limit) as u64,
        }
    }

    pub(crate) fn contains(&self, value: i64) -> bool {
        match self {
            Values::Range(low, high) => (*low..=*high).contains(&value),
            Values::List(list) => list.binary_search(&value).is_ok(),
        }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + use<> {
        let values = self.clone();
        (0..self.len()).map(move |position| values.nth(position))
    }
}

impl Graph {
    pub(crate) fn values(&mut self, node: NodeId) -> Values {
        let (low, high) = self.bounds(node);
        let is_plain_cell = self.gapped.is_empty() && matches!(self[node], Node::Cell(_));
        if high.abs_diff(low) < 2 || is_plain_cell {
            return Values::Range(low, high);
        }
        if let Some(values) = self.values.get(&node) {
            return values.clone();
        }
        let mut list = self.list_values(node).unwrap_or_default();
        self.listed += list.len();
        list.retain(|value| (low..=high).contains(value));
        list.extend([low, high].into_iter().take(if list.is_empty() { 0 } else { 2 }));
        list.sort();
        list.dedup();
        let values = match list.is_empty() || list.len() as u64 > high.abs_diff(low) {
            true => Values::Range(low, high),
            false => Values::List(list.into()),
        };
        self.values.insert(node, values.clone());
        values
    }

    pub(crate) fn value_count(&mut self, view: View) -> u64 {
        self.values(view.node).len()
    }

    /// In the order of its node's values, so descending if the scale is negative.
    pub(crate) fn view_values(
        &mut self,
        view: View,
    ) -> impl DoubleEndedIterator<Item = i64> + Clone + use<> {
        self.values(view.node).iter().map(move |value| view.at(value) as i64)
    }

    fn most_listed(&self) -> u64 {
        if self.listed < MOST_LISTED_IN_ALL { MOST_LISTED } else { ALWAYS_LISTED }
    }

    fn list_values(&mut self, node: NodeId) -> Option<Vec<i64>> {
        match self[node].clone() {
            Node::Cell(_) => {
                let domain =
                    self.gapped.get(&node).filter(|domain| domain.len() <= self.most_listed())?;
                Some(domain.iter().collect())
            }
            Node::Sum(terms) if terms.len() == 2 => {
                self.list_sums(View::term(terms[0]), View::term(terms[1]))
            }
            Node::Abs(view) => Some(self.list_union([*view])?.into_iter().map(i64::abs).collect()),
            Node::Max(views) => {
                let whole = self.bounds(node);
                let fills = |view: &View| {
                    let is_solid = view.scale.abs() == 1
                        && matches!(self.values(view.node), Values::Range(..));
                    is_solid
                        && self.range(*view).0 <= whole.0.into()
                        && self.range(*view).1 == whole.1.into()
                };
                if views.iter().any(fills) { None } else { self.list_union(views.iter().copied()) }
            }
            Node::Select(cases) => {
                let open = cases.iter().filter(|case| self.settled(case.0) != Bit::FALSE);
                self.list_union(open.map(|case| case.1).collect_vec())
            }
            _ => None,
        }
    }

    fn list_union(&mut self, views: impl IntoIterator<Item = View>) -> Option<Vec<i64>> {
        let mut list = vec![];
        for view in views {
            if self.value_count(view).saturating_add(list.len() as u64) > self.most_listed() {
                return None;
            }
            list.extend(self.view_values(view));
        }
        Some(list)
    }

    fn list_sums(&mut self, left: View, right: View) -> Option<Vec<i64>> {
        let mut is_solid = |view: View| {
            view.scale.abs() == 1 && matches!(self.values(view.node), Values::Range(..))
        };
        if is_solid(left) && is_solid(right)
            || self.value_count(left).saturating_mul(self.value_count(right)) > self.most_listed()
        {
            return None;
        }
        let (mut few, mut many) = (left, right);
        if self.value_count(few) > self.value_count(many) {
            (few, many) = (many, few);
        }
        let pairs = self.view_values(few).cartesian_product(self.view_values(many));
        Some(pairs.map(|(a, b)| a.wrapping_add(b)).collect())
    }
}
