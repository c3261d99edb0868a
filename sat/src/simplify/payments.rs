//! Writes a term as a sum of constants, each paid when some cells have certain values.
//!
//! `toInt(2 ≤ n) * d[x, y]` pays `d[a, b]` when `n ≥ 2`, `x = a` and `y = b`, for each `a` and `b`.
//! However a spec nests its look-ups and conditions, the same term gives the same sum.

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use crate::flat::{Bit, Graph, Node, NodeId, View};

pub(super) const MOST_VALUES: u64 = 127;
const MOST_OPTIONS: usize = 512;
const MOST_WORK: usize = 600_000;

/// For some cells, in order, the values that each may have: a bit for each position in its domain.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Event(pub(super) Vec<(NodeId, u128)>);

pub(super) type Payments = FxHashMap<Event, i128>;

impl Event {
    /// That the cell has one of the values that pass. `None` if it has too many.
    fn of(graph: &mut Graph, cell: NodeId, passes: impl Fn(i64) -> bool) -> Option<Vec<Event>> {
        let values = Some(graph.values(cell)).filter(|values| values.len() <= MOST_VALUES)?;
        let mask = values.iter().positions(passes).map(|position| 1 << position).sum::<u128>();
        let cells = (u64::from(mask.count_ones()) < values.len()).then_some((cell, mask));
        Some((mask != 0).then(|| Event(cells.into_iter().collect())).into_iter().collect())
    }

    /// `None` if the cell cannot have that value.
    pub(super) fn having(graph: &mut Graph, cell: NodeId, value: i64) -> Option<Event> {
        Event::of(graph, cell, |own| own == value)?.pop()
    }

    /// What happens exactly when the bit holds, if one event says that.
    pub(super) fn only(graph: &mut Graph, bit: Bit) -> Option<Event> {
        let mut expander =
            Expander { graph, is_impossible: &|_, _| false, is_listed: &|_| false, work: 0 };
        expander.events(bit)?.into_iter().exactly_one().ok()
    }

    /// `None` if they cannot both happen.
    pub(super) fn and(&self, other: &Event) -> Option<Event> {
        let cells =
            self.0.iter().merge_join_by(&other.0, |a, b| a.0.cmp(&b.0)).map(|pair| match pair {
                EitherOrBoth::Both(a, b) => (a.1 & b.1 != 0).then_some((a.0, a.1 & b.1)),
                EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => Some(*only),
            });
        cells.collect::<Option<_>>().map(Event)
    }

    pub(super) fn implies(&self, other: &Event) -> bool {
        self.and(other).as_ref() == Some(self)
    }

    pub(super) fn bit(&self, graph: &mut Graph) -> Bit {
        let parts = self.0.iter().map(|&(cell, mask)| {
            let values = graph.values(cell);
            let ends = [mask.trailing_zeros(), mask.ilog2()];
            let gaps = (ends[0]..ends[1]).filter(|position| mask >> position & 1 == 0);
            let mut parts = gaps
                .map(|it| !graph.equals(cell.into(), values.nth(it.into()).into()))
                .collect_vec();
            let [low, high] = ends.map(|end| values.nth(end.into()).into());
            parts.push(graph.between(cell.into(), low, high));
            graph.all(parts)
        });
        let parts = parts.collect();
        graph.all(parts)
    }
}

pub(super) struct Expander<'a> {
    pub(super) graph: &'a mut Graph,
    /// Whether the constraints rule an event out.
    pub(super) is_impossible: &'a dyn Fn(&mut Graph, &Event) -> bool,
    /// The cells whose values are listed one by one.
    pub(super) is_listed: &'a dyn Fn(NodeId) -> bool,
    pub(super) work: usize,
}

impl Expander<'_> {
    /// Events of which exactly one happens when the bit holds, and none otherwise.
    pub(super) fn events(&mut self, bit: Bit) -> Option<Vec<Event>> {
        self.work += 1;
        let (graph, holds) = (&mut *self.graph, !bit.is_negated());
        if let Some(truth) = graph.known(bit) {
            return Some(vec![Event::default(); truth.into()]);
        }
        let events = match graph[bit.node()].clone() {
            _ if self.work > MOST_WORK => return None,
            Node::Flag(_) => Event::of(graph, bit.node(), |value| (value == 1) == holds)?,
            ref test @ (Node::AtMost(subject, limit) | Node::Equals(subject, limit)) => {
                let is_bound = matches!(test, Node::AtMost(..));
                match graph[subject].clone() {
                    Node::Cell(_) => Event::of(graph, subject, |it| {
                        (it == limit || is_bound && it < limit) == holds
                    })?,
                    Node::Select(cases) => {
                        let compare = if is_bound { Graph::at_most } else { Graph::equals };
                        let cases = cases.iter().map(|&(guard, view)| {
                            let own = compare(self.graph, view, limit.into()).negated_if(!holds);
                            self.all_of(&[own, guard])
                        });
                        cases.collect::<Option<Vec<_>>>()?.concat()
                    }
                    _ => return None,
                }
            }
            Node::And(parts) if holds => self.all_of(&parts)?,
            Node::And(parts) => {
                let options = parts
                    .iter()
                    .map(|&part| self.events(!part))
                    .collect::<Option<Vec<_>>>()?
                    .concat();
                (options.len() <= MOST_OPTIONS).then_some(())?;
                self.work += options.len().pow(2) / 16;
                let mut overlaps =
                    options.iter().tuple_combinations().filter_map(|(a, b)| a.and(b));
                overlaps.all(|both| (self.is_impossible)(self.graph, &both)).then_some(options)?
            }
            _ => return None,
        };
        (events.len() <= MOST_OPTIONS).then_some(events)
    }

    fn all_of(&mut self, bits: &[Bit]) -> Option<Vec<Event>> {
        bits.iter().try_fold(vec![Event::default()], |all, &bit| {
            let own = if all.is_empty() { vec![] } else { self.events(bit)? };
            let both = all.iter().cartesian_product(&own).filter_map(|(a, b)| a.and(b));
            (all.len() * own.len() <= MOST_OPTIONS).then(|| both.collect())
        })
    }

    /// Adds what a multiple of the view pays while that event happens. `None` if it is not such a term.
    pub(super) fn expand(
        &mut self,
        view: View,
        factor: i128,
        during: &Event,
        into: &mut Payments,
    ) -> Option<()> {
        self.pay(during.clone(), factor * i128::from(view.offset), into)?;
        let factor = factor * i128::from(view.scale);
        let cases = match self.graph[view.node].clone() {
            _ if factor == 0 => vec![],
            Node::Sum(terms) => terms.iter().map(|&term| (Bit::TRUE, View::term(term))).collect(),
            Node::Select(cases) => cases.to_vec(),
            // "At no position" is one less "at some position", and those exclude each other.
            Node::And(parts)
                if parts.len() > 2
                    && parts.iter().all(|part| {
                        !matches!(self.graph[part.node()], Node::And(_)) || part.is_negated()
                    })
                    && self.events(!Bit::of(view.node)).is_some() =>
            {
                vec![(Bit::TRUE, View::constant(1)), (!Bit::of(view.node), View::constant(-1))]
            }
            other => other.is_bool().then(|| vec![(Bit::of(view.node), View::constant(1))])?,
        };
        for (guard, view) in cases.into_iter().filter(|case| case.1 != View::ZERO) {
            // Options that overlap only while the event does not happen are none the worse for it.
            let (outer, within) = (self.is_impossible, during.clone());
            let is_impossible = move |graph: &mut Graph, event: &Event| {
                event.and(&within).is_none_or(|it| outer(graph, &it))
            };
            let mut inner = Expander {
                graph: self.graph,
                is_impossible: &is_impossible,
                is_listed: self.is_listed,
                work: self.work,
            };
            let events = inner.guarded_events(guard);
            self.work = inner.work;
            for event in events?.iter().filter_map(|event| event.and(during)) {
                self.expand(view, factor, &event, into)?;
            }
        }
        Some(())
    }

    /// The same for a conjunction, whose plain parts are taken for granted in the others.
    fn guarded_events(&mut self, guard: Bit) -> Option<Vec<Event>> {
        let Node::And(parts) = self.graph[guard.node()].clone() else { return self.events(guard) };
        let (compound, plain): (Vec<Bit>, Vec<Bit>) =
            parts.iter().partition(|it| matches!(self.graph[it.node()], Node::And(_)));
        let Some([given]) = self
            .all_of(&plain)
            .filter(|_| !guard.is_negated())
            .and_then(|it| <[Event; 1]>::try_from(it).ok())
        else {
            return self.events(guard);
        };
        let outer = self.is_impossible;
        let is_impossible =
            |graph: &mut Graph, event: &Event| event.and(&given).is_none_or(|it| outer(graph, &it));
        let mut inner = Expander {
            graph: self.graph,
            is_impossible: &is_impossible,
            is_listed: self.is_listed,
            work: self.work,
        };
        let events = inner.all_of(&compound);
        self.work = inner.work;
        Some(events?.iter().filter_map(|event| event.and(&given)).collect())
    }

    fn pay(&mut self, event: Event, amount: i128, into: &mut Payments) -> Option<()> {
        self.work += 1;
        (self.work <= MOST_WORK).then_some(())?;
        match event.0.iter().position(|it| (self.is_listed)(it.0) && !it.1.is_power_of_two()) {
            _ if amount == 0 => {}
            Some(position) => {
                for single in
                    (0..128).map(|place| 1 << place).filter(|it| event.0[position].1 & it != 0)
                {
                    let mut own = event.clone();
                    own.0[position].1 = single;
                    self.pay(own, amount, into)?;
                }
            }
            None if (self.is_impossible)(self.graph, &event) => {}
            None => *into.entry(event).or_default() += amount,
        }
        Some(())
    }
}
