//! Where the panes go, for a terminal of any size.
//!
//! Invariant: every stage that is not hidden is a tab of exactly one slot, and the slots fill the area.

use ratatui::layout::Rect;

use super::area::{columns, split, split_foot};
use super::panes::Id::{self, Ast, Clauses, Flat, Refinement, Solution, Spec};

/// The least area for two columns, and for all five panes at once.
const TWO_COLUMNS: u16 = 100;
const ALL_AT_ONCE: u16 = 24;
/// A border and three rows.
const SMALLEST_PANE: u16 = 5;
const WIDEST_POPUP: u16 = 132;
const TALLEST_POPUP: u16 = 36;

const BELOW_THE_SPEC: [Id; 5] = [Ast, Refinement, Flat, Clauses, Solution];

/// What the layout for modelling hides. The one for teaching hides nothing.
pub(super) const FOR_TEACHING: [Id; 4] = [Ast, Refinement, Flat, Clauses];

/// Room for one pane at a time, with tabs for the others.
pub(super) struct Slot {
    pub(super) area: Rect,
    pub(super) tabs: &'static [Id],
}

/// The tab that was asked for last.
pub(super) fn front(recent: [Id; 6], tabs: &[Id]) -> Id {
    recent.into_iter().find(|id| tabs.contains(id)).unwrap_or(tabs[0])
}

/// `wanted` gives the height that a pane needs at a width, border and all. A long reply has
/// `borrowed` some rows for now, which is no reason to move the panes about while they still fit.
pub(super) fn arrange(
    area: Rect,
    borrowed: u16,
    is_zoomed: bool,
    recent: [Id; 6],
    mut wanted: impl FnMut(Id, u16) -> u16,
) -> Vec<Slot> {
    let slot = |area, tabs| Slot { area, tabs };
    if is_zoomed || area.height < 2 * SMALLEST_PANE {
        return vec![slot(area, &Id::STAGES)];
    }
    let [left, right] =
        columns(area, if area.width < TWO_COLUMNS { area.width } else { area.width.div_ceil(2) });
    let source = wanted(Spec, left.width).max(SMALLEST_PANE - 1);
    let picture = wanted(Solution, left.width).max(SMALLEST_PANE + 2);
    let is_short = area.height + borrowed < ALL_AT_ONCE || area.height < 4 * SMALLEST_PANE;
    if right.is_empty() || is_short {
        let is_shown = !right.is_empty() || front(recent, &BELOW_THE_SPEC) == Solution;
        let spare = area.height.saturating_sub(if is_shown { picture } else { 0 });
        let most = (area.height / 2).min(spare).max(SMALLEST_PANE);
        let [top, bottom] = split(left, source.min(most));
        return match right.is_empty() {
            true => vec![slot(top, &[Spec]), slot(bottom, &BELOW_THE_SPEC)],
            false => vec![
                slot(top, &[Spec]),
                slot(bottom, &[Solution]),
                slot(right, &[Ast, Refinement, Flat, Clauses]),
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
        slot(solution, &[Solution]),
    ]
}

/// The stages that share a slot however much room there is. They are hidden together.
pub(super) fn groups() -> Vec<&'static [Id]> {
    let roomy = Rect::new(0, 0, 2 * TWO_COLUMNS, 4 * ALL_AT_ONCE);
    arrange(roomy, 0, false, Id::STAGES, |_, _| 0).into_iter().map(|slot| slot.tabs).collect()
}

/// With some panes hidden, the last of the rest gets a column to itself, and the others share one.
/// `None` if there is too little room for that.
pub(super) fn arrange_without(
    area: Rect,
    hidden: &[Id],
    mut wanted: impl FnMut(&[Id], u16) -> u16,
) -> Option<Vec<Slot>> {
    let mut shown = groups();
    shown.retain(|tabs| !hidden.contains(&tabs[0]));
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
        let height =
            if left == 1 { share } else { wanted(tabs, rest.width).clamp(SMALLEST_PANE, share) };
        let [own, below] = split(rest, height);
        slots.push(Slot { area: own, tabs });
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
