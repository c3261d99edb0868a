//! The AST pane: the typed spec as a tree that folds.

use super::{Pane, Response};
use crate::text::outline::{self, Node};
use crate::text::{Line, Role};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::{Link, Selection};
use crate::workbench::Snapshot;

const INDENT: usize = 2;

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    is_folded: Vec<bool>,
    /// The nodes that no fold hides.
    shown: Vec<usize>,
    link: Link,
    width: usize,
}

impl Tree {
    fn has_children(&self, node: usize) -> bool {
        self.nodes.get(node + 1).is_some_and(|next| next.depth > self.nodes[node].depth)
    }

    fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[..node].iter().rposition(|earlier| earlier.depth < self.nodes[node].depth)
    }

    fn refold(&mut self) {
        let mut deepest = usize::MAX;
        let is_shown = |&node: &usize| {
            let depth = self.nodes[node].depth;
            let is_shown = depth <= deepest;
            if is_shown {
                deepest = if self.is_folded[node] { depth } else { usize::MAX };
            }
            is_shown
        };
        self.shown = (0..self.nodes.len()).filter(is_shown).collect();
    }

    fn row_of(&self, node: usize) -> Option<usize> {
        self.shown.binary_search(&node).ok()
    }
}

impl Pane for Tree {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        if is_revised {
            self.nodes = outline::of(&snapshot.stages.spec);
            let is_aside = |node: &Node| {
                let label = node.label.to_string();
                node.depth == 0
                    && ["given", "letting", "where"].iter().any(|word| label.starts_with(word))
            };
            self.is_folded = self.nodes.iter().map(is_aside).collect();
            self.refold();
        }
        None
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        self.shown.len()
    }

    fn row(&self, row: usize) -> Row {
        let index = self.shown[row];
        let node = &self.nodes[index];
        let handle = match (self.has_children(index), self.is_folded[index]) {
            (false, _) => "  ",
            (true, true) => "▸ ",
            (true, false) => "▾ ",
        };
        let guides = "│ ".repeat(node.depth.min(self.width / 2 / INDENT));
        let gutter = Line::new(Role::Frame, guides).with(Role::Muted, handle);
        let row = Row { gutter, ..node.line().into() };
        row.linked(self.link.has((node.span, None)))
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of((self.nodes[self.shown[row]].span, None))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = Link::new(selection, self.nodes.iter().map(|node| (node.span, None)));
        let first = self.nodes.iter().position(|node| self.link.has((node.span, None)))?;
        let mut hidden = first;
        while let Some(parent) = self.parent(hidden) {
            (self.is_folded[parent], hidden) = (false, parent);
        }
        self.refold();
        self.row_of(first)
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let node = self.shown[row];
        let is_open = self.has_children(node) && !self.is_folded[node];
        self.is_folded[node] = match action {
            Action::Toggle | Action::Choose => is_open,
            Action::Left if is_open => true,
            Action::Right if is_open => return Response::MoveTo(row + 1),
            Action::Right => false,
            Action::Left => {
                let parent = self.parent(node).and_then(|parent| self.row_of(parent));
                return parent.map_or(Response::Nothing, Response::MoveTo);
            }
            _ => return Response::Nothing,
        };
        self.refold();
        Response::Nothing
    }
}
