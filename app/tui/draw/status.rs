//! The top row: what is loaded, and how far the search has got.

use ratatui::layout::{Margin, Rect};

use crate::text::{self, Line, Role, fit};
use crate::theme::Surface;
use crate::tui::canvas::Canvas;
use crate::tui::panes::dotted;
use crate::workbench::Snapshot;

const GAP: usize = 3;
const LONGEST_REMARK: usize = 28;

pub(super) fn draw(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot) {
    canvas.tint(area, Surface::Bar);
    let area = area.inner(Margin::new(1, 0));
    let rest = canvas.line_at_end(area, &fit::spaces(2).then(standing(snapshot)));
    let mut parts = description(snapshot);
    let joined = |parts: &[Line]| fit::joined(parts.to_vec(), &fit::spaces(GAP));
    while parts.len() > 1 && canvas.width(&joined(&parts)) > rest.width.into() {
        parts.pop();
    }
    canvas.line(rest, &joined(&parts));
}

/// What is loaded, the most telling part first.
fn description(snapshot: &Snapshot) -> Vec<Line> {
    let title = Some(snapshot.stages.title.as_str()).filter(|title| !title.is_empty());
    let mut parts = vec![Line::new(Role::Heading, title.unwrap_or("Essence Workbench"))];
    parts.extend(snapshot.up_to_symmetry.then(|| Line::new(Role::Warning, "up to symmetry")));
    let only = Some(snapshot.tuning.only.join(", ")).filter(|names| !names.is_empty());
    parts.extend(only.map(|names| {
        fit::shortened(Line::new(Role::Warning, format!("only {names}")), LONGEST_REMARK)
    }));
    let seed = Some(snapshot.tuning.seed).filter(|seed| *seed != 0);
    parts.extend(seed.map(|seed| Line::plain(format!("seed {seed}"))));
    let without = snapshot.tuning.without.iter().map(|pass| pass.name).collect::<Vec<_>>();
    parts.extend(match without[..] {
        [] => None,
        [one] => Some(Line::new(Role::Warning, format!("without {one}"))),
        _ => Some(Line::new(Role::Warning, format!("without {} passes", without.len()))),
    });
    if let Some(translation) = &snapshot.stages.translation {
        let model =
            translation.number.map_or("own model".to_owned(), |number| format!("model {number}"));
        parts.push(Line::plain(model));
        parts.push(Line::new(Role::Muted, text::counted(translation.size.clauses, "clause")));
        parts.push(Line::new(Role::Muted, text::counted(translation.size.variables, "variable")));
    }
    parts
}

/// How far the search has got.
fn standing(snapshot: &Snapshot) -> Line {
    let trail = &snapshot.trail;
    match trail.position {
        _ if snapshot.broken.is_some() => Line::new(Role::Error, "✗ last good state"),
        None if let Some(relaxed) = &snapshot.answers.relaxation => {
            Line::new(Role::Warning, format!("{} given up", text::counted(relaxed.count, "case")))
        }
        _ if trail.is_unsatisfiable() => Line::new(Role::Warning, "no solution"),
        _ if !snapshot.stages.missing.is_empty() => Line::new(Role::Warning, "needs parameters"),
        None if trail.kept.is_some() => Line::new(Role::Accent, "the same solution"),
        None => Line::default(),
        Some(position) => {
            let total =
                trail.exhausted.map(|_| format!(" of {}", text::grouped(trail.found.len())));
            let gap = snapshot.stages.instance.as_ref().and_then(|it| trail.gap(it));
            let place =
                format!("solution {}{}", text::grouped(position + 1), total.unwrap_or_default());
            let value = trail.current().and_then(|found| found.objective.as_ref());
            let objective =
                snapshot.stages.instance.as_ref().and_then(|it| text::objective(it, value));
            dotted([
                Line::new(Role::Accent, place),
                fit::shortened(
                    Line::plain(objective.map(|it| format!("objective {it}")).unwrap_or_default()),
                    LONGEST_REMARK,
                ),
                Line::new(Role::Success, if trail.is_optimal(position) { "optimal" } else { "" }),
                Line::plain(gap.unwrap_or_default()),
            ])
        }
    }
}
