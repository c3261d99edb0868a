//! The Refinement pane: the representations chosen, why, and the Essence' model that they give.

use std::sync::Arc;

use essence_lang::model::Model;
use itertools::Itertools;

use super::{Pane, Response};
use crate::text::{Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::{Link, Origin, Selection};
use crate::workbench::Snapshot;

/// The range of widths at which a listing reads well.
const NARROWEST: usize = 30;
const WIDEST: usize = 96;

#[derive(Default)]
pub(super) struct Listing {
    model: Option<Arc<Model>>,
    /// The columns that the listing was broken to fit.
    width: usize,
    entries: Vec<Entry>,
    link: Link,
    /// The lines before the first variable, and the row that stands for them.
    preamble: Vec<Entry>,
    handle: usize,
    /// How many of those lines are among the entries instead.
    unfolded: usize,
}

#[derive(Default)]
struct Entry {
    row: Row,
    origin: Origin,
    /// What a representation means.
    remark: Line,
}

/// Each level with its representation, and then why.
fn choices(model: &Model) -> Vec<Entry> {
    let levels = model.levels();
    let names = levels.iter().map(|level| match level.depth {
        0 => Line::new(Role::Heading, &level.path),
        depth => fit::spaces(2 * depth - 1)
            .with(Role::Frame, "└ ")
            .with(Role::Plain, level.path.rsplit('.').next().unwrap_or_default()),
    });
    let names: Text = names.collect();
    let margin = fit::widest(&names) + 2;
    let chosen = levels.iter().zip(names).map(|(level, name)| {
        let body =
            fit::left(name, margin).with(Role::Type, level.constructor).with(Role::Muted, " → ");
        Entry {
            row: body.with(Role::Accent, &level.representation).into(),
            origin: (model.instance.spec.declaration(level.owner).span, None),
            remark: Line::prose(Role::Plain, &level.lesson),
        }
    });
    let reason = (!levels.is_empty()).then(|| Line::prose(Role::Muted, model.reason()));
    chosen.chain(reason.map(|line| Entry { row: Row::prose(line), ..Entry::default() })).collect()
}

/// A comment of several lines becomes one row, which wraps to the pane.
fn listed(model: &Model, width: usize) -> Vec<Entry> {
    let lines = model.listing_within(width).into_iter().coalesce(|mut line, next| {
        let goes_on = line.text.starts_with('$') && line.span == next.span;
        match next.text.strip_prefix('$').filter(|_| goes_on) {
            Some(rest) => {
                line.text += rest;
                Ok(line)
            }
            None => Err((line, next)),
        }
    });
    let entries = lines.map(|line| Entry {
        row: Line::code(&line.text).into(),
        origin: (line.span.unwrap_or_default(), line.constraint),
        ..Entry::default()
    });
    entries.collect()
}

impl Listing {
    fn read(model: &Arc<Model>, width: usize) -> Self {
        let (mut entries, mut preamble) = (choices(model), listed(model, width));
        let texts = preamble.iter().map(|entry| entry.row.body.to_string()).collect::<Vec<_>>();
        let first_find = texts.iter().position(|text| text.starts_with("find")).unwrap_or(0);
        let rest =
            preamble.split_off(texts[..first_find].iter().rposition(String::is_empty).unwrap_or(0));
        // One line of the preamble only names the language.
        if texts[..preamble.len()].iter().filter(|text| !text.is_empty()).count() < 2 {
            preamble.clear();
        }
        let handle = entries.len();
        entries.extend((!preamble.is_empty()).then(Entry::default));
        let is_gap = |entry: &Entry| entry.row.body.width() == 0;
        entries.extend(rest.into_iter().skip_while(is_gap));
        Self { model: Some(model.clone()), width, entries, preamble, handle, ..Self::default() }
    }

    fn is_handle(&self, row: usize) -> bool {
        row == self.handle && self.unfolded + self.preamble.len() > 0
    }

    fn fold(&mut self) {
        let start = self.handle + 1;
        let hidden = start..start + std::mem::replace(&mut self.unfolded, self.preamble.len());
        self.preamble = self.entries.splice(hidden, std::mem::take(&mut self.preamble)).collect();
    }
}

impl Pane for Listing {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        if is_revised {
            let width = if self.width == 0 { WIDEST } else { self.width };
            *self = snapshot.model().map(|model| Self::read(model, width)).unwrap_or_default();
        }
        None
    }

    fn fit(&mut self, width: usize) {
        let width = width.clamp(NARROWEST, WIDEST);
        if let Some(model) = self.model.as_ref().filter(|_| width != self.width) {
            *self = Self { link: self.link, ..Self::read(model, width) };
        }
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn row(&self, row: usize) -> Row {
        if self.is_handle(row) {
            let sign = if self.unfolded > 0 { "▾" } else { "▸" };
            return Line::new(Role::Muted, format!("{sign} parameters and constants")).into();
        }
        let entry = &self.entries[row];
        entry.row.clone().linked(self.link.has(entry.origin))
    }

    fn note(&self) -> Line {
        Line::new(Role::Muted, if self.entries.is_empty() { "" } else { "Essence'" })
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let remark = &self.entries[row].remark;
        if remark.width() == 0 { vec![] } else { fit::wrapped(remark, width, 0) }
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of(self.entries[row].origin)
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        if self.is_handle(row)
            && matches!(action, Action::Toggle | Action::Choose | Action::Left | Action::Right)
        {
            self.fold();
        }
        Response::Nothing
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = Link::new(selection, self.entries.iter().map(|entry| entry.origin));
        self.entries.iter().position(|entry| self.link.has(entry.origin))
    }
}
