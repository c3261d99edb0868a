//! Pictures of a partial solution: what is settled, what is ruled out, and what is still open.

use std::sync::{Arc, Mutex, PoisonError};

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Axis, Model, Variable};
use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Facts, LONGEST_SIDE, label};
use super::{Happening, Supposition, Trace};
use crate::flat::{Bit, Graph, Node, NodeId, View};
use crate::formula::{listed, value_name};
use crate::ground::{Flat, holds_booleans};

/// The most cells of a variable that is drawn, and the most facts of all the `find`s.
const MOST_CELLS: usize = 2500;
/// A square lists the values that its cell has left, if they take no more characters than this.
const WIDEST_CHOICE: usize = 3;

/// One variable of the spec or of its model, or several scalars.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Board {
    pub title: String,
    /// What its marks are of, such as `members`.
    pub legend: &'static str,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// Row by row. There are none if it is too large for that.
    pub squares: Vec<Square>,
    /// The same in words, for where the squares do not fit.
    pub lines: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Square {
    /// Whether its fact holds, or its cell has a value. `None` while that is open.
    pub truth: Option<bool>,
    /// For a cell, its value, or those that it has left if they are few.
    pub text: String,
    /// Whether this moment has changed it.
    pub is_new: bool,
}

#[derive(Debug)]
pub(super) struct Pictures {
    facts: Vec<Facts>,
    watched: FxHashSet<NodeId>,
    /// What each decision by hand says.
    pub(super) supposed: Vec<Vec<Bit>>,
    definitions: FxHashMap<NodeId, View>,
    /// Its cells are given their domains at some moment, to work out the facts from.
    graph: Mutex<Scratch>,
}

struct Scratch(Graph);

impl std::fmt::Debug for Scratch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} nodes", self.0.len())
    }
}

/// What is known at one moment.
struct State {
    cells: Vec<IntSet>,
    /// For each table of facts, the truth of each.
    facts: Vec<Vec<Option<bool>>>,
}

impl Pictures {
    pub(super) fn new(
        model: &Arc<Model>,
        mut flat: Flat,
        by_hand: &[Supposition],
        control: &Control,
    ) -> Result<Self, Halt> {
        let (mut facts, mut room) = (vec![], MOST_CELLS);
        for table in
            model.instance.spec.finds().filter_map(|(id, _)| Facts::of(id, &model.instance))
        {
            let Some(left) = room.checked_sub(table.texts.len()) else { continue };
            // Facts that are too large to ground leave just the model's own variables to draw.
            facts.extend(table.grounded(model, &mut flat, control).ok());
            room = left;
        }
        let mut supposed = vec![];
        for supposition in by_hand {
            let roots = flat.constraints(model, supposition.constraints.clone(), control)?;
            supposed.push(roots.iter().map(|root| root.bit).collect());
        }
        control.check()?;
        let watched = facts.iter().flat_map(|table| &table.bits).map(|bit| bit.node()).collect();
        let Flat { graph, definitions, .. } = flat;
        Ok(Self { facts, watched, supposed, definitions, graph: Mutex::new(Scratch(graph)) })
    }

    pub(super) fn shows(&self, bit: Bit) -> bool {
        self.watched.contains(&bit.node())
    }

    /// Whether a term stands in for the cell, so that no literal speaks of it.
    pub(super) fn is_defined(&self, cell: usize) -> bool {
        self.definitions.contains_key(&NodeId::of_cell(cell))
    }
}

impl Trace {
    /// The partial solution after a moment or, with none, before the first.
    pub fn boards(&self, moment: Option<usize>) -> Vec<Board> {
        let now = self.state(moment);
        let is_change =
            |kind| !matches!(kind, Happening::Backjump | Happening::Restart | Happening::Solution);
        let changed = moment.and_then(|at| self.moments.get(at)).filter(|it| is_change(it.kind));
        let before = self.state(changed.map_or(moment, |it| it.previous));
        let [mut boards, earlier] = [now, before].map(|state| self.draw(&state));
        for (board, earlier) in boards.iter_mut().zip(earlier) {
            board
                .squares
                .iter_mut()
                .zip(earlier.squares)
                .for_each(|(now, old)| now.is_new = *now != old);
        }
        boards
    }

    /// The facts about the spec's sets, functions, relations and partitions, such as `3 in s`, and
    /// what is known of each after a moment. They are the same facts under every model.
    pub fn facts(&self, moment: Option<usize>) -> Vec<(&str, Option<bool>)> {
        let texts = self.pictures.facts.iter().flat_map(|table| &table.texts).map(String::as_str);
        texts.zip(self.state(moment).facts.into_iter().flatten()).collect()
    }

    /// How many values each of the model's cells has left after a moment.
    pub fn choices(&self, moment: Option<usize>) -> Vec<u64> {
        self.state(moment).cells.iter().map(IntSet::len).collect()
    }

    fn state(&self, moment: Option<usize>) -> State {
        let Pictures { facts, definitions, graph, .. } = &self.pictures;
        let branch = moment.into_iter().flat_map(|moment| self.branch(moment)).collect_vec();
        let mut cells = self.domains.initial.to_vec();
        for (cell, values) in branch.iter().rev().flat_map(|moment| &moment.narrowed) {
            cells[*cell] = values.clone();
        }
        if facts.is_empty() && definitions.is_empty() {
            return State { cells, facts: vec![] };
        }
        let Scratch(graph) = &mut *graph.lock().unwrap_or_else(PoisonError::into_inner);
        for (cell, (now, first)) in cells.iter().zip(&*self.domains.initial).enumerate() {
            graph.set_domain(NodeId::of_cell(cell), if now.is_empty() { first } else { now });
        }
        graph.refresh();
        for (cell, &view) in definitions {
            let (low, high) = graph.range(view);
            cells[cell.cell()] =
                cells[cell.cell()].intersection(&IntSet::range(low as i64, high as i64));
        }
        let proved: FxHashSet<Bit> =
            branch.iter().flat_map(|moment| &moment.proved).copied().collect();
        let truth = |&bit: &Bit| match graph[bit.node()] {
            Node::AtMost(node, _) | Node::Equals(node, _) if matches!(graph[node], Node::Cell(cell) if cells[cell].is_empty()) => {
                Some(false)
            }
            _ => graph
                .known(bit)
                .or([true, false].into_iter().find(|&it| proved.contains(&bit.negated_if(!it)))),
        };
        State {
            facts: facts.iter().map(|table| table.bits.iter().map(truth).collect()).collect(),
            cells,
        }
    }

    /// For each `find`, its facts, and the variables that represent it unless they say the same.
    fn draw(&self, state: &State) -> Vec<Board> {
        let (model, mut boards) = (&self.formula.names().model, vec![]);
        let is_scalar = |variable: &Variable| variable.indices.is_empty();
        let belong = |a: &Variable, b: &Variable| match is_scalar(a)
            && a.name == model.instance.spec.declaration(a.owner).name
        {
            true => is_scalar(b) && b.name == model.instance.spec.declaration(b.owner).name,
            false => a.owner == b.owner,
        };
        for variables in model.variables.chunk_by(belong) {
            let owner = variables[0].owner;
            let name = &model.instance.spec.declaration(owner).name;
            let facts =
                self.pictures.facts.iter().zip(&state.facts).find(|(it, _)| it.variable == owner);
            if let Some((facts, truths)) = facts {
                boards.push(table(name, facts, truths));
                if variables.len() == 1 && facts.bits.iter().all(|&bit| self.is_one_cell(bit)) {
                    continue;
                }
            }
            let is_alike = |a: &Variable, b: &Variable| {
                is_scalar(a)
                    && is_scalar(b)
                    && a.domain.values == b.domain.values
                    && a.domain.shown.ty == b.domain.shown.ty
            };
            boards.extend(
                variables.chunk_by(is_alike).map(|alike| cells(model, alike, &state.cells)),
            );
        }
        boards
    }

    fn is_one_cell(&self, bit: Bit) -> bool {
        let Scratch(graph) = &*self.pictures.graph.lock().unwrap_or_else(PoisonError::into_inner);
        match graph[bit.node()] {
            Node::AtMost(node, _) | Node::Equals(node, _) => matches!(graph[node], Node::Cell(_)),
            ref node => matches!(node, Node::True | Node::Flag(_)),
        }
    }
}

fn table(name: &str, facts: &Facts, truths: &[Option<bool>]) -> Board {
    let holding = facts.texts.iter().zip(truths).filter(|(_, truth)| **truth == Some(true));
    let open = truths.iter().filter(|truth| truth.is_none()).count();
    let lines = holding.map(|(text, _)| text.clone());
    Board {
        title: name.to_owned(),
        legend: facts.legend,
        rows: facts.rows.clone(),
        columns: facts.columns.clone(),
        squares: truths.iter().map(|&truth| Square { truth, ..Square::default() }).collect(),
        lines: lines
            .chain((open > 0).then(|| format!("{open} of {} facts are open", truths.len())))
            .collect(),
    }
}

/// One matrix, or scalars with one domain.
fn cells(model: &Model, variables: &[Variable], domains: &[IntSet]) -> Board {
    let (first, count) = (&variables[0], variables.iter().map(Variable::cell_count).sum::<usize>());
    let cells = first.first_cell..first.first_cell + count;
    let mut board =
        Board { title: variables.iter().map(|it| &it.name).join(", "), ..Board::default() };
    if count > MOST_CELLS || count == 0 {
        let fixed = domains[cells].iter().filter(|values| values.len() == 1).count();
        board.lines = vec![format!("{fixed} of {count} cells have their values")];
        return board;
    }
    let line = |cell: usize| match (domains[cell].first(), domains[cell].len()) {
        (None, _) => format!("{} has no value", model.cell_name(cell)),
        (Some(value), 1) => model.literal_name(cell, essence_lang::spec::Comparison::Equal, value),
        _ if holds_booleans(first) => format!("{} ?", model.cell_name(cell)),
        _ => format!("{} ∈ {}", model.cell_name(cell), listed(model, cell, &domains[cell])),
    };
    board.lines = cells.clone().map(line).collect();
    let labels = |axis: &Axis| {
        axis.values.iter().map(|it| label(&model.instance, it, &axis.shown.ty)).collect_vec()
    };
    let mark = |values: &IntSet, value| {
        let truth =
            if values.contains(value) { (values.len() == 1).then_some(true) } else { Some(false) };
        Square { truth, ..Square::default() }
    };
    match first.indices.split_last() {
        Some((last, outer)) if holds_booleans(first) || !outer.is_empty() => {
            let rows = outer.iter().map(labels).multi_cartesian_product().map(|it| it.join(", "));
            (board.rows, board.columns) = (rows.collect(), labels(last));
            board.squares = match holds_booleans(first) {
                true => cells.map(|cell| mark(&domains[cell], 1)).collect(),
                false => cells.map(|cell| choice(model, cell, &domains[cell])).collect(),
            };
        }
        None if holds_booleans(first) => {
            (board.rows, board.columns) =
                (vec![String::new()], cells.clone().map(|it| model.cell_name(it)).collect());
            board.squares = cells.map(|cell| mark(&domains[cell], 1)).collect();
        }
        _ if first.domain.values.len() <= LONGEST_SIDE => {
            let values = &first.domain.values;
            board.legend = "values";
            board.rows = cells.clone().map(|cell| model.cell_name(cell)).collect();
            board.columns = values.iter().map(|it| value_name(model, cells.start, it)).collect();
            board.squares = cells
                .cartesian_product(values.iter())
                .map(|(cell, it)| mark(&domains[cell], it))
                .collect();
        }
        _ => {}
    }
    board
}

fn choice(model: &Model, cell: usize, values: &IntSet) -> Square {
    let names =
        values.iter().take(WIDEST_CHOICE + 1).map(|it| value_name(model, cell, it)).collect_vec();
    let is_short = names.len() <= WIDEST_CHOICE && names.iter().all(|name| name.len() == 1);
    let is_narrowed = values.len() < model.locate(cell).0.domain.values.len();
    let text =
        if names.len() == 1 || is_short && is_narrowed { names.concat() } else { String::new() };
    Square { truth: (names.len() < 2).then_some(names.len() == 1), text, is_new: false }
}
