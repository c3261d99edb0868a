//! Builds a term again with other views in place of its cells.

use rustc_hash::FxHashMap;

use super::{Bit, Graph, Node, NodeId, View};

/// Says what some nodes become. The rest are built again from their operands.
pub(crate) trait Replacement {
    fn replace(&mut self, graph: &mut Graph, node: NodeId) -> Option<View>;
}

impl Replacement for &FxHashMap<NodeId, View> {
    fn replace(&mut self, _: &mut Graph, node: NodeId) -> Option<View> {
        self.get(&node).copied()
    }
}

pub(crate) struct Rewrite<'a, R> {
    graph: &'a mut Graph,
    pub(crate) replacement: R,
    done: FxHashMap<NodeId, View>,
}

impl<'a, R: Replacement> Rewrite<'a, R> {
    pub(crate) fn new(graph: &'a mut Graph, replacement: R) -> Self {
        Self { graph, replacement, done: FxHashMap::default() }
    }

    /// How many nodes have been visited.
    pub(crate) fn work(&self) -> usize {
        self.done.len()
    }

    pub(crate) fn bit(&mut self, bit: Bit) -> Bit {
        let view = self.node(bit.node());
        self.graph.truth(view).negated_if(bit.is_negated())
    }

    pub(crate) fn view(&mut self, view: View) -> View {
        let inner = self.node(view.node);
        self.graph.affine(inner, view.scale, view.offset)
    }

    fn node(&mut self, id: NodeId) -> View {
        if let Some(&view) = self.done.get(&id) {
            return view;
        }
        let view = self.replacement.replace(self.graph, id).unwrap_or_else(|| self.rebuild(id));
        self.done.insert(id, view);
        view
    }

    fn rebuild(&mut self, id: NodeId) -> View {
        if id == Bit::TRUE.node() {
            return View::of(id);
        }
        let (node, mut is_changed) = (self.graph[id].clone(), false);
        if let Node::Select(cases) = &node
            && let Some(case) = cases.iter().find(|case| self.bit(case.0) == Bit::TRUE)
        {
            return self.view(case.1);
        }
        node.for_each_operand(|operand| is_changed |= self.node(operand) != View::of(operand));
        if let Node::AtMost(inner, _) | Node::Equals(inner, _) = node {
            // A cell's domain may have shrunk, which changes the normal form of a test of it.
            is_changed |= matches!(self.graph[inner], Node::Cell(_));
        }
        let cases = |this: &mut Self, cases: &[(Bit, View)]| {
            cases.iter().map(|&(guard, view)| (this.bit(guard), this.view(view))).collect()
        };
        match node {
            _ if !is_changed => self.graph.settled_view(View::of(id)),
            Node::True | Node::Flag(_) | Node::Cell(_) | Node::Wire(_) => View::of(id),
            Node::And(bits) => {
                let bits = bits.iter().map(|&bit| self.bit(bit)).collect();
                self.graph.all(bits).into()
            }
            Node::Xor(left, right) => {
                let (left, right) = (self.bit(left), self.bit(right));
                self.graph.xor(left, right).into()
            }
            Node::AtMost(inner, limit) => {
                self.graph.at_most(self.done[&inner], limit.into()).into()
            }
            Node::Equals(inner, value) => self.graph.equals(self.done[&inner], value.into()).into(),
            Node::AllDifferent(items) => {
                let items = cases(self, &items);
                self.graph.all_different(items).into()
            }
            Node::Select(items) => {
                let items: Vec<(Bit, View)> = cases(self, &items);
                match items[..] {
                    [(_, View::ZERO), (guard, view)] => self.graph.guarded(guard, view),
                    _ => self.graph.select(items),
                }
            }
            Node::Sum(terms) => {
                let views: Vec<View> =
                    terms.iter().map(|&term| self.view(View::term(term))).collect();
                match views[..] {
                    [left, right] => self.graph.pair(left, right),
                    _ => self.graph.sum(&views),
                }
            }
            Node::Product(factors) => {
                let [left, right] = factors.map(|view| self.view(view));
                self.graph.product(left, right)
            }
            Node::Quotient(operands) => {
                let [dividend, divisor] = operands.map(|view| self.view(view));
                self.graph.quotient(dividend, divisor)
            }
            Node::Abs(inner) => {
                let inner = self.view(*inner);
                self.graph.abs(inner)
            }
            Node::Max(views) => {
                let views = views.iter().map(|&view| self.view(view)).collect();
                self.graph.max(views)
            }
        }
    }
}
