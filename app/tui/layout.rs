//! Where the panes go, for a terminal of any size.
//!
//! Invariant: the slots fill the area, and the stage that was asked for last is in one of them.

use ratatui::layout::Rect;

use super::area::{columns, split, split_foot};
use super::panes::Id::{self, Ast, Clauses, Flat, Refinement, Solution, Solver, Spec};

/// The least area for two columns, and for all five panes at once.
const TWO_COLUMNS: u16 = 100;
const ALL_AT_ONCE: u16 = 24;
/// A border and three rows.
const SMALLEST_PANE: u16 = 5;
/// The least width for the Solver to have its picture at its side.
const SOLVER_BESIDE: u16 = 72;
const WIDEST_POPUP: u16 = 132;
const TALLEST_POPUP: u16 = 36;

const BELOW_THE_SPEC: [Id; 6] = [Ast, Refinement, Flat, Clauses, Solution, Solver];
const BESIDE_THE_SPEC: [Id; 4] = [Ast, Refinement, Flat, Clauses];

/// What the layout for modelling hides. The one for teaching hides nothing.
pub(super) const FOR_TEACHING: [Id; 4] = [Ast, Refinement, Flat, Clauses];

/// Room for one pane at a time, with tabs for the others.
pub(super) struct Slot {
    pub(super) area: Rect,
    /// With none, it is for the Solver's picture.
    pub(super) tabs: Vec<Id>,
}

/// The tab that was asked for last.
pub(super) fn front(recent: &[Id], tabs: &[Id]) -> Id {
    recent.iter().copied().find(|id| tabs.contains(id)).unwrap_or(tabs[0])
}

/// Only the stages in `recent` are shown.
///
/// `wanted` gives the height that a pane needs at a width, border and all. A long reply has
/// `borrowed` some rows for now, which is no reason to move the panes about while they still fit.
pub(super) fn arrange(
    area: Rect,
    borrowed: u16,
    is_zoomed: bool,
    recent: &[Id],
    mut wanted: impl FnMut(Id, u16) -> u16,
) -> Vec<Slot> {
    let shown = |tabs: &[Id]| among(recent, tabs);
    let slot = |area, tabs: &[Id]| Slot { area, tabs: shown(tabs) };
    let is_watching = is_watching(recent);
    let has_columns = area.width >= SOLVER_BESIDE && area.height >= 2 * SMALLEST_PANE;
    if is_watching && has_columns && (!is_zoomed || recent[0] == Solver) {
        let [left, right] = columns(area, area.width / 5 * 3);
        let most = if is_zoomed { area.height } else { area.height - SMALLEST_PANE - 1 };
        let least =
            area.height.saturating_sub(if is_zoomed { 0 } else { wanted(Spec, right.width) });
        let [spec, picture] = split_foot(right, wanted(Solver, right.width).max(least).min(most));
        let slots = [slot(left, &[Solution, Solver]), slot(spec, &[Spec]), slot(picture, &[])];
        return slots.into_iter().filter(|slot| !slot.area.is_empty()).collect();
    }
    if is_zoomed || area.height < 2 * SMALLEST_PANE || recent.len() == 1 {
        return vec![slot(area, &Id::STAGES)];
    } else if is_watching && recent[0] == Solver {
        let [top, picture] = split_foot(area, wanted(Solver, area.width).min(area.height / 2));
        return vec![slot(top, &[Solution, Solver]), slot(picture, &[])];
    }
    let [left, right] =
        columns(area, if area.width < TWO_COLUMNS { area.width } else { area.width.div_ceil(2) });
    let source = wanted(Spec, left.width).max(SMALLEST_PANE - 1);
    let picture = wanted(Solution, left.width).max(SMALLEST_PANE + 2);
    let is_short = area.height + borrowed < ALL_AT_ONCE || area.height < 4 * SMALLEST_PANE;
    let [has_solution, has_others] =
        [&[Solution, Solver][..], &BESIDE_THE_SPEC].map(|it| !shown(it).is_empty());
    if !(right.is_empty() || has_solution && has_others) {
        return vec![slot(left, &[Spec]), slot(right, &BELOW_THE_SPEC)];
    }
    let has_all = [Ast, Refinement, Clauses].iter().all(|id| recent.contains(id));
    if right.is_empty() || is_short || !has_all {
        let is_shown = !right.is_empty() || front(recent, &BELOW_THE_SPEC) == Solution;
        let spare = area.height.saturating_sub(if is_shown { picture } else { 0 });
        let most = (area.height / 2).min(spare).max(SMALLEST_PANE);
        let [top, bottom] = split(left, source.min(most));
        return match right.is_empty() {
            true => vec![slot(top, &[Spec]), slot(bottom, &BELOW_THE_SPEC)],
            false => vec![
                slot(top, &[Spec]),
                slot(bottom, &[Solution, Solver]),
                slot(right, &BESIDE_THE_SPEC),
            ],
        };
    }
    let [above, solution] = split_foot(left, picture.min(area.height - 2 * SMALLEST_PANE - 2));
    let is_whole = source + SMALLEST_PANE <= above.height;
    let [spec, ast] =
        split(above, if is_whole { source } else { source.min(above.height * 3 / 5) });
    let model = wanted(front(recent, &[Refinement, Flat]), right.width)
        .clamp(SMALLEST_PANE, area.height / 2);
    let [refinement, clauses] = split(right, model);
    vec![
        slot(spec, &[Spec]),
        slot(ast, &[Ast]),
        slot(refinement, &[Refinement, Flat]),
        slot(clauses, &[Clauses]),
        slot(solution, &[Solution, Solver]),
    ]
}

/// The stages that share a slot however much room there is. They are hidden together.
pub(super) const GROUPS: [&[Id]; 5] =
    [&[Spec], &[Ast], &[Refinement, Flat], &[Clauses], &[Solution, Solver]];

/// Whether the Solver has taken the place of the other stages.
pub(super) fn is_watching(recent: &[Id]) -> bool {
    front(recent, &BELOW_THE_SPEC) == Solver
}

/// Those of the tabs that are on offer.
fn among(recent: &[Id], tabs: &[Id]) -> Vec<Id> {
    tabs.iter().copied().filter(|id| recent.contains(id)).collect()
}

/// With some panes hidden, the last of the rest gets a column to itself, and the others share one.
/// `None` if there is too little room for that.
pub(super) fn arrange_without(
    area: Rect,
    hidden: &[Id],
    recent: &[Id],
    mut wanted: impl FnMut(Id, u16) -> u16,
) -> Option<Vec<Slot>> {
    let mut shown = GROUPS.map(|tabs| among(recent, tabs)).to_vec();
    shown.retain(|tabs| tabs.first().is_some_and(|first| !hidden.contains(first)));
    let (mut rest, mut slots) = (area, vec![]);
    if area.width >= TWO_COLUMNS && shown.len() > 1 {
        let [left, right] = columns(area, area.width.div_ceil(2));
        slots.extend(shown.pop().map(|tabs| Slot { area: right, tabs }));
        rest = left;
    }
    if shown.len() > 1 && rest.height < shown.len() as u16 * SMALLEST_PANE {
        return None;
    }
    for (tabs, left) in shown.iter().zip((1..=shown.len() as u16).rev()) {
        let share = rest.height / left;
        let height = if left == 1 {
            share
        } else {
            wanted(front(recent, tabs), rest.width).clamp(SMALLEST_PANE, share)
        };
        let [own, below] = split(rest, height);
        slots.push(Slot { area: own, tabs: tabs.clone() });
        rest = below;
    }
    Some(slots)
}

/// The width of a popup's list, if its detail goes beside it and not below.
pub(super) fn list_beside_detail(id: Id, width: u16) -> Option<u16> {
    match (id, width) {
        (Id::Demos, 70..) => Some((width / 2 - 3).min(44)),
        (Id::Representations, 100..) => Some(58),
        _ => None,
    }
}

/// The middle of the area, as large as reads well.
pub(super) fn popup(area: Rect, height: u16) -> Rect {
    let width = (area.width - area.width.saturating_sub(TWO_COLUMNS) / 2).min(WIDEST_POPUP);
    let height = height.min(area.height).min(TALLEST_POPUP);
    Rect {
        x: area.x + (area.width - width) / 2,
        y: area.y + (area.height - height) / 2,
        width,
        height,
    }
}
