//! Draws on Booleans that decide which values an integer may have.
//!
//! An unmapped entry of a partial function is pinned to its least value. So `f(1) = 3` already says
//! that the entry is mapped, and if a mapped entry must be large, being pinned says that it is not.

use essence_lang::control::Halt;
use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use super::narrow::passing;
use crate::flat::{Bit, Graph, Node, NodeId, View};

/// Of one conjunction.
const MOST_FLAGS: usize = 8;

/// By flag and cell, the values that the cell may have while the flag is false, and while it is true.
type Allowances = FxHashMap<(NodeId, NodeId), [IntSet; 2]>;

/// A cell, and some of its values.
type Test = (NodeId, IntSet);

/// A flag and another bit that the root forbids together, and the tests that each make that bit hold.
fn forbidden(graph: &Graph, root: Bit) -> Option<(Bit, Bit, Vec<Test>)> {
    let Node::And(parts) = &graph[root.node()] else { return None };
    let &[flag, fault] = &parts[..] else { return None };
    (root.is_negated() && matches!(graph[flag.node()], Node::Flag(_))).then_some(())?;
    let faults = graph.options(fault).into_iter().filter_map(|it| passing(graph, it));
    Some((flag, fault, faults.collect()))
}

/// The conjunction, with each flag folded into a test of a cell that it guards.
fn folded(graph: &mut Graph, mut parts: Vec<Bit>, allowances: &Allowances) -> Option<Bit> {
    let count = parts.len();
    let flags = parts.iter().copied().filter(|it| matches!(graph[it.node()], Node::Flag(_)));
    for flag in flags.take(MOST_FLAGS).collect_vec() {
        let guarded = parts.iter().find_map(|&test| {
            let (cell, values) = passing(graph, test)?;
            let otherwise = &allowances.get(&(flag.node(), cell))?[usize::from(flag.is_negated())];
            let is_implied = values.intersection(otherwise).is_empty();
            (is_implied || values.len() == 1 && count > 2).then_some((test, is_implied))
        });
        let Some((test, is_implied)) = guarded else { continue };
        parts.retain(|&part| part != flag && part != test);
        // One bit for "mapped, and to the least value" lets that value be treated like the others.
        parts.push(if is_implied { test } else { graph.and(flag, test) });
    }
    (parts.len() < count).then(|| graph.all(parts))
}

impl Simplifier<'_> {
    pub(crate) fn draw_on_booleans(&mut self) -> Result<(), Halt> {
        self.fold_guards()?;
        self.read_as_booleans()
    }

    /// Puts the test `x > 0` in the place of each `x : int(0..1)`, so that all that is done for sums of
    /// Booleans is done for these too.
    fn read_as_booleans(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let cells = (0..self.model.cell_count()).map(NodeId::of_cell);
        let cells = cells.filter(|&it| !graph[it].is_bool() && graph.bounds(it) == (0, 1));
        let tests = cells.collect_vec().into_iter().map(|it| (it, graph.truth(it.into()).into()));
        let tests: FxHashMap<NodeId, View> = tests.collect();
        if tests.is_empty() { Ok(()) } else { self.rebuild(&tests).map(drop) }
    }

    fn fold_guards(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let (mut allowances, mut sources) = (Allowances::default(), vec![]);
        // What the folding rests on must stay as it is.
        let mut grounds = FxHashSet::default();
        for &root in &self.roots {
            let Some((flag, fault, faults)) = forbidden(graph, root.bit) else { continue };
            for (cell, values) in faults {
                let whole = || [graph.domain(cell), graph.domain(cell)];
                let sides = allowances.entry((flag.node(), cell)).or_insert_with(whole);
                let side = &mut sides[usize::from(!flag.is_negated())];
                *side = side.difference(&values);
                sources.push((flag.node(), cell, root));
                grounds.extend([root.bit.node(), fault.node()]);
            }
        }
        if allowances.is_empty() {
            return Ok(());
        }
        let (mut replaced, mut kept) = (FxHashMap::<NodeId, View>::default(), vec![]);
        for &(flag, cell, root) in sources.iter().unique_by(|it| (it.0, it.1)) {
            let ([off, on], domain) = (&allowances[&(flag, cell)], graph.domain(cell));
            let (Some(last_off), Some(first_on)) = (off.last(), on.first()) else { continue };
            graph.set_domain(cell, &narrowed(&domain, off, on));
            if last_off < first_on && !replaced.contains_key(&flag) {
                kept.push((flag, cell, last_off, root));
                replaced.insert(flag, View::ZERO);
            }
        }
        graph.refresh();
        let mut ties = vec![];
        for (flag, cell, last_off, root) in kept {
            let test = !graph.at_most(cell.into(), last_off.into());
            replaced.insert(flag, test.into());
            ties.push(root.with(!graph.xor(Bit::of(flag), test)));
        }
        self.control.check()?;
        let mut foldings = FxHashMap::default();
        for id in (0..graph.len()).map(NodeId::at) {
            if let Node::And(parts) = &graph[id]
                && !grounds.contains(&id)
                && matches!(graph[parts[0].node()], Node::Flag(_))
            {
                let folded = folded(graph, parts.to_vec(), &allowances);
                foldings.extend(folded.map(|bit| (id, View::from(bit))));
            }
        }
        if !foldings.is_empty() {
            self.rebuild(&foldings)?;
        }
        if self.rebuild(&replaced)? {
            self.add_roots(ties);
        }
        Ok(())
    }
}

/// The values of the domain that either set has, unless there are none.
fn narrowed(domain: &IntSet, off: &IntSet, on: &IntSet) -> IntSet {
    let allowed = domain.difference(&domain.difference(off).difference(on));
    if allowed.is_empty() { domain.clone() } else { allowed }
}
