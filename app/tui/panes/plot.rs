//! The objective against the solver's time, as a line that steps to the optimum.

use std::time::Duration;

use itertools::Itertools;

use crate::text::{self, Line, Role, Text, fit};
use crate::workbench::Trail;

const TALLEST: u64 = 4;
const WIDEST: usize = 48;

/// Nothing until there are two values to compare.
pub(super) fn objective(trail: &Trail, width: usize) -> Text {
    let improvements =
        &trail.found[..trail.optimum.map_or(trail.found.len(), |proof| proof.position + 1)];
    let values = improvements.iter().map(|found| found.objective.as_ref()?.as_int());
    let values = values.collect::<Option<Vec<i64>>>().unwrap_or_default();
    let Some((&low, &high)) = values.iter().minmax().into_option().filter(|(low, high)| low < high)
    else {
        return vec![];
    };
    // Each value stands until the next is found, and the last until it is proved the best.
    let proof = trail.optimum.map_or(Duration::ZERO, |proof| proof.time);
    let stays = improvements.iter().skip(1).map(|found| found.time).chain([proof]).collect_vec();
    let margin = low.to_string().len().max(high.to_string().len());
    let columns = columns(&stays, width.saturating_sub(margin + 2).min(WIDEST));
    let current = trail.position.unwrap_or(0).min(values.len() - 1);
    let top = high.abs_diff(low).min(TALLEST - 1) as usize;
    let level_of = |step: usize| {
        (values[step].abs_diff(low) as f64 / high.abs_diff(low) as f64 * top as f64).round()
            as usize
    };
    let row = |level: usize| {
        let cell = |(column, &step): (usize, &usize)| {
            let earlier = column.checked_sub(1).map(|before| columns[before]);
            let (from, to) = (level_of(earlier.unwrap_or(step)), level_of(step));
            let role = if step == current { Role::Accent } else { Role::Muted };
            match level {
                _ if level == to && earlier == Some(step) => (role, "─"),
                _ if level == to => (role, if step == current { "◆" } else { "●" }),
                _ if level == from => (Role::Muted, if from > to { "╮" } else { "╯" }),
                _ if (from.min(to)..from.max(to)).contains(&level) => (Role::Muted, "│"),
                _ => (Role::Plain, " "),
            }
        };
        let label = [(0, low), (top, high)].into_iter().find(|(at, _)| *at == level);
        let label =
            Line::new(Role::Muted, label.map(|(_, value)| value.to_string()).unwrap_or_default());
        fit::right(label, margin)
            .with(Role::Frame, " ┤")
            .then(columns.iter().enumerate().map(cell).collect())
    };
    let start = improvements[0].time;
    let [from, to] = [start, start + stays.iter().sum::<Duration>()]
        .map(|time| Line::new(Role::Muted, text::duration(time)));
    let room = columns.len().saturating_sub(from.width()).max(to.width() + 1);
    (0..=top)
        .rev()
        .map(row)
        .chain([fit::spaces(margin + 2).then(from).then(fit::right(to, room))])
        .chain(bound(trail, values[values.len() - 1], margin))
        .collect()
}

/// What has been proved so far, under the line that must come to meet it.
fn bound(trail: &Trail, best: i64, margin: usize) -> Option<Line> {
    let gap = text::gap(&trail.progress, best).filter(|_| trail.optimum.is_none())?;
    Some(fit::spaces(margin + 2).with(Role::Muted, gap))
}

/// The step that each column shows. Every step has one if there is room, and time shares the rest.
fn columns(stays: &[Duration], width: usize) -> Vec<usize> {
    let Some(spare) = width.checked_sub(stays.len()) else {
        return (1..=width).map(|column| column * stays.len() / width - 1).collect();
    };
    let total = stays.iter().sum::<Duration>().as_secs_f64().max(f64::MIN_POSITIVE);
    let share = |stay: &Duration| 1 + (stay.as_secs_f64() / total * spare as f64) as usize;
    stays
        .iter()
        .enumerate()
        .flat_map(|(step, stay)| std::iter::repeat_n(step, share(stay)))
        .collect()
}
