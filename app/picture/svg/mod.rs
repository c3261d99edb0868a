//! Solutions as one SVG picture, from the scenes and grids that the terminal shows.

mod figures;
mod glyphs;

use std::fmt::Write;
use std::time::Duration;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::{Instance, Solution};
use itertools::Itertools;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scene::{Extent, Figure, Point};
use super::{Plan, Room, View, by_type};
use crate::text::{Line, Role, fit};
use crate::theme::Look;
use glyphs::{FONT, HEIGHT, WIDTH, escaped, stroke};

/// A file is worth a longer wait than a frame.
const PATIENCE: Duration = Duration::from_secs(10);
const MARGIN: f64 = 16.0;
/// Of text, in cells.
const COLUMNS: usize = 90;

/// Pictures are added from the top down.
pub struct Page {
    look: Look,
    body: String,
    /// The right and the bottom of what has been drawn.
    reach: Point,
}

impl Default for Page {
    fn default() -> Self {
        Self { look: Look::for_paper(), body: String::new(), reach: (0.0, 0.0) }
    }
}

fn length(text: &str) -> f64 {
    (text.width() * WIDTH) as f64
}

impl Page {
    /// Gives a warning for each picture that was asked for and could not be drawn.
    pub fn add(
        &mut self,
        plan: &Plan,
        instance: &Instance,
        solution: &Solution,
        number: Option<u64>,
        objective: Option<String>,
    ) -> Vec<Diagnostic> {
        let facts = [
            number.map(|it| format!("solution {it}")),
            objective.map(|it| format!("objective {it}")),
        ];
        let heading = facts.iter().flatten().join(", ");
        if !heading.is_empty() {
            self.lines(&[Line::new(Role::Muted, heading)]);
        }
        let attempts = plan.attempts_within(PATIENCE, instance, solution, None);
        let view = View { instance, solution, previous: None, attempts: &attempts };
        let (mut shown, mut replaced, mut faults) = (vec![], vec![], vec![]);
        for attempt in &attempts {
            match &attempt.scene {
                Ok(_) if attempt.is_spare(&shown) => {}
                Ok(scene) => {
                    // Two pictures of one variable are told apart by their arguments.
                    let request =
                        Some(format!(" : {}", attempt.request)).filter(|_| attempts.len() > 1);
                    let title = view.names(attempt).with(Role::Muted, request.unwrap_or_default());
                    self.lines(&[fit::shortened(title, COLUMNS)]);
                    self.figure(&scene.figure);
                    let captions =
                        scene.captions.iter().flat_map(|it| fit::wrapped(it, COLUMNS, 3));
                    self.lines(&captions.chain([Line::default()]).collect_vec());
                    shown.push(attempt);
                    replaced.extend(&attempt.replaced);
                }
                Err(fault) => faults.push(Diagnostic::warning(format!(
                    "{} cannot be drawn: {fault}",
                    attempt.request
                ))),
            }
        }
        let room = Room::new(COLUMNS, &self.look);
        for piece in by_type::pieces(&view, &replaced, room) {
            self.lines(&piece.title);
            match piece.grid {
                Some(grid) => self.figure(&Figure::Grid(grid)),
                None => self.lines(&piece.body.text),
            }
            self.reach.1 += HEIGHT as f64 / 2.0;
        }
        faults
    }

    pub fn finished(&self) -> String {
        let (width, height) =
            ((self.reach.0 + 2.0 * MARGIN).ceil(), (self.reach.1 + MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" font-family=\"{FONT}\" font-size=\"13.3\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n\
             <g transform=\"translate({MARGIN} {})\">\n{}</g>\n</svg>\n",
            self.look.paper(),
            MARGIN * 0.75,
            self.body
        )
    }

    fn lines(&mut self, lines: &[Line]) {
        for line in lines {
            let (letters, mut x, y) = (fit::characters(line).collect_vec(), 0.0, self.reach.1);
            // Symbols stand alone, since a font may borrow them from another of a different pitch.
            let is_letter =
                |it: char| it.is_ascii_graphic() || it.is_alphanumeric() || it.width() == Some(0);
            let is_rule = |it: char| stroke(it, 1, (0.0, 0.0), "").is_some();
            let go_together = |a: &(Role, char), b: &(Role, char)| {
                a.0 == b.0 && (is_letter(a.1) && is_letter(b.1) || a.1 == b.1 && is_rule(a.1))
            };
            for run in letters.chunk_by(go_together) {
                let (role, text) = (run[0].0, run.iter().map(|it| it.1).collect::<String>());
                match stroke(run[0].1, run.len(), (x, y), &self.look.ink(role)) {
                    Some(path) => self.body += &path,
                    None => {
                        self.word((x + length(&text) / 2.0, y + HEIGHT as f64 / 2.0), role, &text)
                    }
                }
                x += length(&text);
            }
            self.reach = (self.reach.0.max(x), y + HEIGHT as f64);
        }
    }

    /// Centred on the point.
    fn word(&mut self, (x, y): Point, role: Role, text: &str) {
        if text.trim().is_empty() {
            return;
        }
        let weight =
            if matches!(role, Role::Heading | Role::Clue) { " font-weight=\"bold\"" } else { "" };
        let (baseline, ink, text) = (y + 4.5, self.look.ink(role), escaped(text));
        let place = format!("x=\"{x:.1}\" y=\"{baseline:.1}\" text-anchor=\"middle\"");
        writeln!(self.body, "<text {place} fill=\"{ink}\"{weight}>{text}</text>").ok();
    }

    /// It ends at the point.
    fn word_before(&mut self, (x, y): Point, role: Role, text: &str) {
        self.word((x - length(text) / 2.0, y), role, text);
    }

    fn rule(&mut self, from: Point, to: Point, role: Role, weight: f64) {
        let path = format!("M{:.1} {:.1}L{:.1} {:.1}", from.0, from.1, to.0, to.1);
        let ink = self.look.ink(role);
        writeln!(self.body, "<path d=\"{path}\" stroke=\"{ink}\" stroke-width=\"{weight}\"/>").ok();
    }

    /// It is filled with a tint of `fill`, on which any ink is readable, or else with the paper.
    fn panel(
        &mut self,
        (x, y): (Extent, Extent),
        radius: f64,
        fill: Option<Role>,
        edge: Option<(Role, f64)>,
    ) {
        let fill = fill.map_or_else(|| self.look.paper(), |role| self.look.tint(role));
        let edge = edge.map(|(role, weight)| {
            format!(" stroke=\"{}\" stroke-width=\"{weight}\"", self.look.ink(role))
        });
        let (width, height, edge) = (x.1 - x.0, y.1 - y.0, edge.unwrap_or_default());
        let place = format!(
            "x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"",
            x.0, y.0
        );
        writeln!(self.body, "<rect {place} rx=\"{radius}\" fill=\"{fill}\"{edge}/>").ok();
    }
}
