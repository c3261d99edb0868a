//! The flat constraints as they are unrolled, and what each pass does to them, for display.
//!
//! A search keeps none of this. It is made again, by the same steps, when it is asked for.

use std::ops::Range;

use essence_lang::control::{Control, Halt};
use essence_lang::source::Span;
use essence_lang::spec::Direction;
use essence_lang::value::IntSet;
use rustc_hash::FxHashSet;

use super::Search;
use super::translate::lasting_and_optional;
use crate::flat::{Bit, NodeId, Root, View};
use crate::formula::{Names, narrowing};
use crate::ground::{Flat, declared_at};
use crate::log::Log;
use crate::origin::{Origin, Scopes};
use crate::simplify::{Constraints, Licence, simplify};
use crate::{Note, Pass, Tuning};

#[derive(Debug)]
#[non_exhaustive]
pub struct Unrolled {
    /// The unrolling, and then each pass that rewrites, in order.
    pub stages: Vec<Stage>,
    items: Vec<Item>,
    /// What each cell that a pass narrowed had before it, and after.
    narrowings: Vec<(usize, [IntSet; 2])>,
    names: Names,
    scopes: Scopes,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Stage {
    /// `None` for the unrolling.
    pub pass: Option<&'static Pass>,
    /// Whether the clauses have its changes. A small and easy model is solved as it is written.
    pub is_used: bool,
    /// What it did that its lines do not show.
    pub notes: Vec<Note>,
    /// The flat constraints that it took away and put in.
    pub lines: Range<usize>,
}

/// One flat constraint, or one term of the objective.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FlatLine {
    pub is_removed: bool,
    pub span: Span,
    /// A position in the model's constraints.
    pub constraint: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Item {
    content: Content,
    origin: Origin,
    is_removed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Content {
    Constraint(Bit),
    /// It holds only while symmetry is broken.
    Optional(Bit),
    Cost(View),
    /// A position in the narrowings.
    Domain(usize),
}

impl Unrolled {
    pub fn line(&self, index: usize) -> FlatLine {
        let Item { origin, is_removed, .. } = self.items[index];
        FlatLine { is_removed, span: origin.span, constraint: origin.constraint() }
    }

    pub fn text(&self, line: usize) -> String {
        let direction = self.names.model.objective.as_ref().map(|goal| goal.direction);
        match self.items[line].content {
            Content::Constraint(bit) => self.names.constraint(bit),
            Content::Optional(bit) => format!("to break symmetry, {}", self.names.constraint(bit)),
            Content::Domain(position) => {
                let (cell, domains) = &self.narrowings[position];
                narrowing(&self.names.model, *cell, domains.each_ref(), true)
            }
            Content::Cost(cost) if direction == Some(Direction::Minimising) => {
                format!("minimising {}", self.names.term(cost))
            }
            Content::Cost(cost) => {
                let gain = View { scale: -cost.scale, offset: -cost.offset, ..cost };
                format!("maximising {}", self.names.term(gain))
            }
        }
    }

    /// Such as `a = 1, b = 3`. May be empty.
    pub fn bindings(&self, line: usize) -> String {
        self.scopes.describe(self.items[line].origin.scope, &self.names.model.instance)
    }
}

impl Search {
    /// `tuning` is what the search was made with.
    pub(crate) fn unrolled(&self, tuning: &Tuning, control: &Control) -> Result<Unrolled, Halt> {
        let (problem, model) = (&self.problem, &self.problem.base);
        let (lasting, optional) = lasting_and_optional(model, &problem.options);
        let mut flat = Flat::new(model, problem.options.max_clauses, control)?;
        let written = Constraints {
            roots: flat.constraints(model, lasting, control)?,
            others: flat.constraints(model, optional, control)?,
            costs: flat.costs(model, control)?,
        };
        let listed = |roots: &[Root], others: &[Root], costs: &[View]| -> Vec<Item> {
            let roots = roots.iter().map(|it| (Content::Constraint(it.bit), it.origin));
            let others = others.iter().map(|it| (Content::Optional(it.bit), it.origin));
            let goals = model.objective.iter().flat_map(|goal| {
                let origin = Origin::new(None, goal.span);
                costs.iter().map(move |&cost| (Content::Cost(cost), origin))
            });
            let item = |(content, origin)| Item { content, origin, is_removed: false };
            roots.chain(others).chain(goals).map(item).collect()
        };
        let licence = Licence { wants_one: false, explores: true, guess: problem.guess };
        let unchanged = std::iter::empty();
        // With no pass, this only splits conjunctions and drops repeats.
        let first = simplify(model, flat, written, unchanged, licence, control, &mut |_, _| {})?;
        let (mut flat, Constraints { roots, others, costs }) = (first.flat, &first.constraints);
        let mut before = listed(roots, others, costs);
        // What was typed since went into the live solver, and no pass has seen it.
        let typed = model.constraints.len()..self.model().constraints.len();
        let mut items = before.clone();
        let typed = flat.constraints(self.model(), typed, control)?;
        items.extend(listed(&typed, &[], &[]));
        let mut stages =
            vec![Stage { pass: None, is_used: true, notes: vec![], lines: 0..items.len() }];

        let cells = || (0..model.cell_count()).map(NodeId::of_cell);
        let mut domains: Vec<_> = cells().map(|cell| flat.graph.domain(cell)).collect();
        let mut narrowings = vec![];
        let (passes, mut noted) = (Pass::all().iter().copied().filter(|it| tuning.uses(it)), 0);
        let last = simplify(
            model,
            flat,
            first.constraints,
            passes,
            licence,
            control,
            &mut |pass, now| {
                let (after, start) = (listed(&now.roots, &now.others, &now.costs), items.len());
                for (cell, known) in cells().zip(&mut domains) {
                    let domain = now.flat.graph.domain(cell);
                    if domain != *known && !domain.is_empty() {
                        let origin =
                            Origin::new(None, declared_at(model, model.locate(cell.cell()).0));
                        items.push(Item {
                            content: Content::Domain(narrowings.len()),
                            origin,
                            is_removed: false,
                        });
                        narrowings.push((
                            cell.cell(),
                            [std::mem::replace(known, domain.clone()), domain],
                        ));
                    }
                }
                items
                    .extend(lacking(&before, &after).map(|item| Item { is_removed: true, ..item }));
                items.extend(lacking(&after, &before));
                // What a constraint becomes follows what it was.
                items[start..].sort_by_key(|it| (it.origin.constraint(), !it.is_removed));
                let (is_used, notes) = (problem.tuning.uses(pass), now.notes[noted..].to_vec());
                stages.push(Stage { pass: Some(pass), is_used, notes, lines: start..items.len() });
                (before, noted) = (after, now.notes.len());
            },
        )?;
        let names =
            Names::new(self.model().clone(), last.flat.graph.nodes().clone(), Log::default());
        Ok(Unrolled { stages, items, narrowings, names, scopes: last.flat.scopes })
    }
}

/// Those of `items` that `others` lack.
fn lacking(items: &[Item], others: &[Item]) -> impl Iterator<Item = Item> {
    let others: FxHashSet<Content> = others.iter().map(|item| item.content).collect();
    items.iter().copied().filter(move |item| !others.contains(&item.content))
}
