//! Finds symmetries that the spec does not declare, and breaks them.
//!
//! A move is a symmetry if building the constraints again under it gives the same nodes. Each one
//! found must not make the cells, read in their order, smaller. The least solution of every class
//! passes all such tests, so this is sound where any one solution, or any optimum, will do.

use std::mem::replace;
use std::ops::Range;

use essence_lang::control::Halt;
use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Simplifier;
use super::moves::{self, Move};
use crate::encode::catalogue;
use crate::flat::{Bit, Graph, Node, NodeId, Replacement, Rewrite, Root, View};
use crate::ground::declared_at;
use crate::origin::Origin;

/// How many nodes and cells may be visited in all.
const MOST_WORK: usize = 400_000;
/// Products of symmetries are broken too, up to so many.
const MOST_PRODUCTS: usize = 40;
/// Comparing more cells than this prunes next to nothing.
const MOST_COMPARED: usize = 30;

/// In each of some cells, turns each of these values into the next, and the last into the first.
pub(super) struct Relabelling {
    pub(super) cells: Range<usize>,
    /// Ascending.
    pub(super) cycle: Vec<i64>,
}

impl Relabelling {
    fn image(&self, value: i64) -> i64 {
        self.cycle.binary_search(&value).map_or(value, |at| self.cycle[(at + 1) % self.cycle.len()])
    }

    fn source(&self, value: i64) -> i64 {
        let before = |at: usize| self.cycle[at.checked_sub(1).unwrap_or(self.cycle.len() - 1)];
        self.cycle.binary_search(&value).map_or(value, before)
    }
}

impl Replacement for &Relabelling {
    fn replace(&mut self, graph: &mut Graph, node: NodeId) -> Option<View> {
        let is_own = |node: NodeId| node.index() > 0 && self.cells.contains(&node.cell());
        let has = |graph: &mut Graph, cell: NodeId, value| {
            graph.equals(cell.into(), self.source(value).into())
        };
        match graph[node].clone() {
            Node::Equals(cell, value) if is_own(cell) => Some(has(graph, cell, value).into()),
            Node::AtMost(cell, limit) if is_own(cell) => {
                let values = graph.values(cell);
                match values.rank(limit.into()) {
                    1 => Some(has(graph, cell, limit).into()),
                    rank if rank + 1 == values.len() => {
                        Some((!has(graph, cell, values.nth(rank))).into())
                    }
                    _ => None,
                }
            }
            Node::Equals(sum, 0) => {
                let Node::Sum(terms) = &graph[sum] else { return None };
                matches!(terms[..], [(a, 1), (b, -1)] if is_own(a) && is_own(b))
                    .then_some(node.into())
            }
            Node::AllDifferent(items) => {
                let is_plain = |&(guard, view): &(Bit, View)| {
                    guard == Bit::TRUE && view == view.node.into() && is_own(view.node)
                };
                items.iter().all(is_plain).then_some(node.into())
            }
            Node::Cell(_) if is_own(node) => {
                Some(graph.by_cases(node.into(), |_, value| View::constant(self.image(value))))
            }
            _ => None,
        }
    }
}

/// The move that exchanges two lists of like cells, if each is in order and the left comes first.
fn exchange(graph: &Graph, pairs: &[(View, View)]) -> Option<Move> {
    let is_cell = |view: View| {
        view == view.node.into() && matches!(graph[view.node], Node::Cell(_) | Node::Flag(_))
    };
    let is_like = |&(a, b): &(View, View)| {
        is_cell(a) && is_cell(b) && a < b && graph.domain(a.node) == graph.domain(b.node)
    };
    let moved: Move = pairs.iter().flat_map(|&(a, b)| [(a.node, b), (b.node, a)]).collect();
    let is_plain = pairs.iter().all(is_like) && pairs.is_sorted() && moved.len() == 2 * pairs.len();
    is_plain.then_some(moved)
}

struct Detection<'s, 'a> {
    simplifier: &'s mut Simplifier<'a>,
    /// The constraints that a symmetry must map onto each other, as a list and as a set.
    roots: Vec<Bit>,
    facts: FxHashSet<Bit>,
    /// The exchanges that the spec breaks itself.
    broken: Vec<Move>,
    work: usize,
    breaking: Vec<Root>,
}

impl Detection<'_, '_> {
    fn preserves(&mut self, replacement: impl Replacement) -> bool {
        let Simplifier { flat, costs, .. } = &mut *self.simplifier;
        let mut rewrite = Rewrite::new(&mut flat.graph, replacement);
        let (spent, facts) = (self.work + 1, &self.facts);
        let holds = spent < MOST_WORK
            && costs.iter().all(|&cost| rewrite.view(cost) == cost)
            && self.roots.iter().all(|&root| {
                facts.contains(&rewrite.bit(root)) && spent + rewrite.work() < MOST_WORK
            });
        self.work = spent + rewrite.work();
        !flat.graph.take_overflow() && holds
    }

    /// A spec that orders its own rows hides the symmetries that remain. If each such constraint is
    /// one that would be added here anyway, they can all be left out of the test.
    fn see_past_orderings(&mut self) {
        let flat = &self.simplifier.flat;
        let exchanges = flat
            .orderings
            .iter()
            .filter_map(|it| Some((it.bit, exchange(&flat.graph, &it.pairs)?)));
        let (mut open, exchanges): (Vec<Bit>, Vec<Move>) = exchanges.unzip();
        let mut rest = self.facts.clone();
        while let Some(bit) = open.pop() {
            match &flat.graph[bit.node()] {
                Node::And(parts) if !bit.is_negated() => open.extend(parts.iter()),
                _ => _ = rest.remove(&bit),
            }
        }
        let roots = self.roots.iter().copied().filter(|root| rest.contains(root)).collect();
        let all = (replace(&mut self.roots, roots), replace(&mut self.facts, rest));
        if exchanges.iter().all(|moved| self.is_symmetry(moved)) {
            self.broken = exchanges;
        } else {
            (self.roots, self.facts) = all;
        }
    }

    fn is_symmetry(&mut self, moved: &Move) -> bool {
        self.work += moved.len();
        !moved.is_empty() && self.preserves(moved)
    }

    fn forbid_smaller(&mut self, pairs: impl Iterator<Item = (NodeId, View)>) {
        let (cells, images): (Vec<View>, Vec<View>) =
            pairs.take(MOST_COMPARED).map(|(cell, image)| (View::of(cell), image)).unzip();
        let Simplifier { model, flat, .. } = &mut *self.simplifier;
        let Some(first) = cells.first() else { return };
        let span = declared_at(model, model.locate(first.node.cell()).0);
        let bit = flat.graph.lex(&cells, &images, false);
        if !flat.graph.take_overflow() {
            let label = Some(&catalogue::SYMMETRY);
            self.breaking.push(Root { bit, origin: Origin::new(None, span), label });
        }
    }

    fn break_move(&mut self, moved: &Move) {
        // Of two cells that change places, the second decides nothing.
        let decides = |&(cell, image): &(NodeId, View)| {
            image.node >= cell || image.scale != 1 || moved.get(&image.node) != Some(&cell.into())
        };
        self.forbid_smaller(
            moved.iter().map(|(&cell, &image)| (cell, image)).filter(decides).sorted(),
        );
    }

    fn break_products(&mut self, generators: &[Move]) {
        let mut group = generators.to_vec();
        let mut next = 0;
        while next < group.len() && group.len() < MOST_PRODUCTS && self.work < MOST_WORK {
            for generator in generators {
                let mut product = generator.clone();
                let mut rewrite = Rewrite::new(&mut self.simplifier.flat.graph, generator);
                product
                    .extend(group[next].iter().map(|(&cell, &image)| (cell, rewrite.view(image))));
                product.retain(|&cell, image| *image != cell.into());
                self.work += product.len();
                if !product.is_empty() && !group.contains(&product) {
                    group.push(product);
                }
            }
            next += 1;
        }
        group.iter().for_each(|moved| self.break_move(moved));
    }

    fn break_labels(&mut self, cells: Range<usize>, values: &IntSet) {
        for (first, second) in values.iter().tuple_windows() {
            let relabelling = Relabelling { cells: cells.clone(), cycle: vec![first, second] };
            if self.preserves(&relabelling) {
                let mut rewrite = Rewrite::new(&mut self.simplifier.flat.graph, &relabelling);
                let cells = cells.clone().map(NodeId::of_cell).take(MOST_COMPARED);
                let pairs = cells.map(|cell| (cell, rewrite.view(cell.into()))).collect_vec();
                self.forbid_smaller(pairs.into_iter());
            }
        }
    }
}

impl Simplifier<'_> {
    /// Where all solutions may be wanted, the breaking lasts only until the first, or the proof.
    pub(super) fn break_symmetries(&mut self) -> Result<(), Halt> {
        let may_last_a_while = match self.costs.is_empty() {
            true => self.licence.explores && self.others.is_empty(),
            false => self.others.is_empty() || self.labels_are_unnamed(),
        };
        if !self.licence.wants_one && !may_last_a_while {
            return Ok(());
        }
        match (self.order_labels()?, self.licence.wants_one) {
            (Some(breaking), true) => {
                self.roots = self
                    .roots
                    .iter()
                    .filter(|it| !self.is_declared_symmetry(it))
                    .copied()
                    .collect();
                self.add_roots(breaking);
            }
            (Some(breaking), false) => self.others = breaking,
            (None, true) => {
                let breaking = self.find_symmetries()?;
                self.add_roots(breaking);
            }
            (None, false) if self.others.is_empty() => self.others = self.find_symmetries()?,
            (None, false) => {}
        }
        Ok(())
    }

    /// The constraints that break the symmetries of the roots. Domains must still be as declared.
    fn find_symmetries(&mut self) -> Result<Vec<Root>, Halt> {
        if self.flat.graph.len() > MOST_WORK / 2 {
            return Ok(vec![]);
        }
        let (model, control) = (self.model, self.control);
        let roots = self.roots.iter().map(|root| root.bit).collect_vec();
        let facts = roots.iter().copied().collect();
        let mut detection =
            Detection { simplifier: self, roots, facts, broken: vec![], work: 0, breaking: vec![] };
        detection.see_past_orderings();
        let mut generators =
            moves::whole_moves(model).filter(|it| detection.is_symmetry(it)).collect_vec();
        for axes in moves::axes(model) {
            control.check()?;
            let (len, mut swaps) = (axes.len, 0);
            for first in 0..len - 1 {
                let swap =
                    |at| if at == first { at + 1 } else { at - usize::from(at == first + 1) };
                let moved = if detection.work < MOST_WORK { axes.permuted(swap) } else { break };
                detection.work += model.cell_count() / 8;
                if detection.broken.contains(&moved) {
                    swaps += 1;
                } else if detection.is_symmetry(&moved) {
                    detection.break_move(&moved);
                    swaps += 1;
                }
            }
            if swaps < len - 1 && detection.work < MOST_WORK {
                let turns = [axes.permuted(|at| len - 1 - at), axes.permuted(|at| (at + 1) % len)];
                generators.extend(turns.into_iter().filter(|moved| detection.is_symmetry(moved)));
            }
        }
        detection.break_products(&generators);
        for (cells, values) in moves::labelled(model) {
            control.check()?;
            detection.break_labels(cells, values);
        }
        Ok(detection.breaking)
    }
}
