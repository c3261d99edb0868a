//! Finds arcs that cannot form a cycle, so that the linear program can cut subtours off.
//!
//! A spec forbids cycles by a number that grows along each arc: a position, a load, a time or a
//! depth. It may choose the arcs by a successor for each place, or by a matrix of Booleans.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::rows::Demand;
use super::{Builder, Subject};
use crate::Literal;
use crate::flat::{Arcs, Bit, Graph, Node, NodeId, View};
use crate::relax::{Flag, Network};

const LEAST_PLACES: usize = 4;
const MOST_ARCS: usize = 15_000;

/// While the bit holds, `to ≥ from + weight`. Either may be zero in place of a cell.
#[derive(Clone, Copy)]
struct Step {
    bit: Bit,
    from: Option<NodeId>,
    to: Option<NodeId>,
    weight: i128,
}

/// The view that a choice has whenever the guard holds, as far as that is plain to see.
fn chosen(graph: &Graph, view: View, guard: Bit) -> Option<(View, i128)> {
    let is_cell = matches!(graph[view.node], Node::Cell(_));
    let inner = if is_cell { view.node.into() } else { graph.given(view.node, guard)? };
    Some((inner, view.scale.into()))
}

fn steps(graph: &mut Graph, Demand { bit, unless }: &Demand, into: &mut Vec<Step>) {
    let (subject, limits) = match (&graph[bit.node()], !bit.is_negated()) {
        (&Node::AtMost(subject, limit), true) => (subject, vec![(1, i128::from(limit))]),
        (&Node::AtMost(subject, limit), false) => (subject, vec![(-1, -i128::from(limit) - 1)]),
        (&Node::Equals(subject, total), true) => {
            (subject, vec![(1, total.into()), (-1, -i128::from(total))])
        }
        _ => return,
    };
    let terms = match &graph[subject] {
        Node::Sum(terms) if terms.len() <= 4 => terms.iter().copied().map(View::term).collect_vec(),
        Node::Cell(_) => vec![subject.into()],
        _ => return,
    };
    let guards = terms.iter().filter_map(|term| match &graph[term.node] {
        Node::Select(cases) => Some(cases.iter().map(|case| case.0).collect_vec()),
        other => other.is_bool().then(|| vec![Bit::of(term.node), !Bit::of(term.node)]),
    });
    for guard in guards.max_by_key(Vec::len).unwrap_or(vec![Bit::TRUE]) {
        let Some(parts) =
            terms.iter().map(|&term| chosen(graph, term, guard)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let offset: i128 = parts.iter().map(|(view, scale)| view.at(0) * scale).sum();
        let cells = parts.iter().filter(|part| part.0.scale != 0);
        let cells =
            cells.map(|(view, scale)| (view.node, i128::from(view.scale) * scale)).collect_vec();
        let is_plain =
            cells.iter().all(|it| it.1.abs() == 1 && matches!(graph[it.0], Node::Cell(_)));
        if is_plain && !cells.is_empty() && cells.iter().map(|it| it.1).all_unique() {
            let bit = graph.all(unless.iter().map(|&it| !it).chain([guard]).collect());
            for &(sign, most) in limits.iter().filter(|_| graph.known(bit).is_none()) {
                let with = |factor| cells.iter().find(|it| it.1 == factor).map(|it| it.0);
                into.push(Step {
                    bit,
                    from: with(sign),
                    to: with(-sign),
                    weight: sign * offset - most,
                });
            }
        }
    }
}

/// The arcs in groups that share no place.
fn components(arcs: Vec<Step>) -> Vec<Vec<Step>> {
    let mut leaders: FxHashMap<Option<NodeId>, Option<NodeId>> = FxHashMap::default();
    let leader = |leaders: &FxHashMap<_, _>, place| {
        std::iter::successors(Some(place), |it| leaders.get(it).copied()).last()
    };
    for arc in &arcs {
        if let (Some(first), Some(second)) = (leader(&leaders, arc.from), leader(&leaders, arc.to))
            && first != second
        {
            leaders.insert(first.max(second), first.min(second));
        }
    }
    let groups = arcs.into_iter().into_group_map_by(|arc| leader(&leaders, arc.from));
    groups.into_iter().sorted_by_key(|group| group.0).map(|group| group.1).collect()
}

impl Builder<'_> {
    /// Each arc is a column as it is, whatever it is made of.
    fn flag(&mut self, bit: Bit) -> Flag {
        Flag { column: self.column(bit.node()), is_negated: bit.is_negated() }
    }

    pub(super) fn add_arcs(&mut self, given: &Arcs) {
        let graph = &self.encoder.flat.graph;
        let open = given.arcs.iter().filter(|arc| graph.known(arc.2).is_none()).collect_vec();
        let mut arcs =
            open.into_iter().map(|&(from, to, bit)| (from, to, self.flag(bit))).collect_vec();
        arcs.retain(|arc| ![arc.0, arc.1].contains(&given.visits.len()));
        let visits = given
            .visits
            .iter()
            .map(|&visit| self.encoder.graph().known(visit).is_none().then(|| self.flag(visit)));
        let presence = visits.collect();
        self.networks.push(Network { arcs, presence, loads: given.loads.clone() });
    }

    /// Leaves out what is said position by position, if the cost is all said by arcs.
    pub(super) fn leave_to_arcs(&mut self, subject: &Subject, demands: &mut Vec<Demand>) {
        let graph = &self.encoder.flat.graph;
        let mut is_positional = vec![false; graph.len()];
        let cells = subject.arcs.iter().flat_map(|arcs| &arcs.cells);
        cells.for_each(|cell| is_positional[cell.index()] = true);
        let nodes = (0..graph.len()).map(NodeId::at).take_while(|_| !subject.arcs.is_empty());
        for node in nodes.filter(|node| !self.columns.contains_key(node)) {
            graph[node]
                .for_each_operand(|it| is_positional[node.index()] |= is_positional[it.index()]);
        }
        if subject.cost.is_some_and(|cost| !is_positional[cost.node.index()]) {
            let is_kept = |bit: &Bit| !is_positional[bit.node().index()];
            demands.retain(|demand| is_kept(&demand.bit) && demand.unless.iter().all(is_kept));
        }
    }

    pub(super) fn find_networks(&mut self, demands: &[Demand]) {
        let mut all = vec![];
        demands.iter().for_each(|demand| steps(self.encoder.graph(), demand, &mut all));
        let (mut arcs, ends): (Vec<Step>, Vec<Step>) =
            all.into_iter().partition(|it| it.from.and(it.to).is_some());
        arcs.retain(|arc| arc.weight > 0);
        for cycle in arcs.extract_if(.., |arc| arc.from == arc.to).collect_vec() {
            let bit = self.essential(cycle.bit);
            let used = self.count_of([bit]);
            self.add_row(used, 0, 0);
        }
        for arcs in components(arcs).into_iter().filter(|arcs| arcs.len() <= MOST_ARCS) {
            self.add_network(arcs, &ends);
        }
    }

    fn add_network(&mut self, mut arcs: Vec<Step>, ends: &[Step]) {
        let places = arcs.iter().flat_map(|arc| [arc.from, arc.to]).sorted().dedup().collect_vec();
        // Only the arcs that were given are columns yet.
        let given = arcs.iter().filter(|arc| self.columns.contains_key(&arc.bit.node())).count();
        if places.len() < LEAST_PLACES || 2 * given > arcs.len() {
            return;
        }
        arcs.retain_mut(|arc| {
            arc.bit = self.essential(arc.bit);
            self.suppose(&[arc.bit])
        });
        let arcs = arcs.into_iter().unique_by(|arc| (arc.bit, arc.from, arc.to)).collect_vec();
        let bits_at = |end: fn(&Step) -> Option<NodeId>| {
            let by_place = arcs.iter().map(|arc| (end(arc), arc.bit)).into_group_map();
            places
                .iter()
                .map(|place| by_place.get(place).cloned().unwrap_or_default())
                .collect_vec()
        };
        let (leaving, entering) = (bits_at(|arc| arc.from), bits_at(|arc| arc.to));
        let [leaves_once, enters_once] =
            [&leaving, &entering].map(|all| all.iter().all(|bits| self.exclude_each_other(bits)));
        if !leaves_once && !enters_once {
            return;
        }
        let between =
            arcs.iter().map(|arc| ((arc.from, arc.to), arc.bit)).collect::<FxHashMap<_, _>>();
        for arc in &arcs {
            let back = between.get(&(arc.to, arc.from)).and_then(|&back| self.literal(back));
            if let Some((there, back)) = self.literal(arc.bit).zip(back) {
                self.probe.learn(&[!there, !back]);
            }
        }
        let touching = leaving.iter().zip(&entering).map(|(out, into)| [&out[..], into].concat());
        let presence = touching.map(|bits| self.presence(&bits)).collect();
        let loads = [1, -1].into_iter().filter(|_| leaves_once && enters_once);
        let loads = loads.filter_map(|sign| self.loads(&places, &arcs, ends, sign));
        let loads = loads.max_by_key(|(weights, most)| weights.iter().sum::<i64>() * 16 / most);
        let place = |cell| places.partition_point(|&other| other < cell);
        let arcs = arcs.iter().map(|arc| {
            if !self.columns.contains_key(&arc.bit.node()) {
                self.stand_ins.entry(arc.bit.node()).or_insert(None);
            }
            (place(arc.from), place(arc.to), self.flag(arc.bit))
        });
        let arcs = arcs.collect();
        self.networks.push(Network { arcs, presence, loads });
    }

    /// Something that each of the arcs implies: the one that says most.
    fn presence(&mut self, arcs: &[Bit]) -> Option<Flag> {
        self.suppose(&[*arcs.first()?]);
        let mut common: Vec<Literal> = self.probe.consequences().into();
        for &arc in arcs.iter().rev() {
            common.first()?;
            self.suppose(&[arc]);
            common.retain(|&literal| self.probe.follows(literal));
        }
        let bits = common.into_iter().map(|literal| self.encoder.meaning(literal));
        let graph = &self.encoder.flat.graph;
        let is_plain = |bit: &Bit| {
            matches!(graph[bit.node()], Node::Flag(_) | Node::Equals(..) | Node::AtMost(..))
        };
        let bits = bits.filter(is_plain).sorted().take(8).collect_vec();
        let strength = |bit: &Bit| (self.suppose(&[*bit]), self.probe.consequences().len());
        let best = bits.into_iter().rev().max_by_key(strength)?;
        self.stand_ins.entry(best.node()).or_insert(None);
        Some(self.flag(best))
    }

    /// Weighs each place by the least that an arc into it adds, or out of it if `sign` is negative.
    /// No path can weigh more than the numbers have room for. `None` if that says nothing.
    fn loads(
        &mut self,
        places: &[Option<NodeId>],
        arcs: &[Step],
        ends: &[Step],
        sign: i64,
    ) -> Option<(Vec<i64>, i64)> {
        let turned = |step: &Step| {
            if sign > 0 { *step } else { Step { from: step.to, to: step.from, ..*step } }
        };
        let entering = arcs.iter().chain(ends).map(turned).into_group_map_by(|step| step.to);
        let range = |this: &Self, place: Option<NodeId>| {
            place.map_or((0, 0), |cell| this.encoder.flat.graph.range(View::term((cell, sign))))
        };
        let (mut weights, mut start, mut end) = (vec![], i128::MAX, i128::MIN);
        for &place in places {
            let steps = entering.get(&place).map_or(&[][..], Vec::as_slice);
            let weight =
                steps.iter().filter(|it| it.from.is_some()).map(|it| it.weight).min().unwrap_or(0);
            let (mut low, high) = range(self, place);
            if !self.pursue(&steps.iter().map(|step| !step.bit).collect_vec()) {
                low = low.max(steps.iter().map(|it| range(self, it.from).0 + it.weight).min()?);
            }
            (start, end) = (start.min(low - weight), end.max(high));
            weights.push(i32::try_from(weight).ok()?.into());
        }
        let most = i64::from(i32::try_from(end - start).ok()?);
        (0 < most && most < weights.iter().sum()).then_some((weights, most))
    }
}
