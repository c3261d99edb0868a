//! Looks for a better solution near the best: most cells keep their values, and a few may change.
//!
//! This is large neighbourhood search, by assumptions. It proves nothing, but on a hard problem it
//! finds good solutions long before the whole search does.

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;
use fastrand::Rng;

use super::themes::Theme;
use super::{Engine, Outcome};
use crate::Literal;

const CONFLICTS_PER_TRY: i32 = 200;
const FIRST_SHARE: f64 = 0.1;
const LEAST_SHARE: f64 = 0.0001;
/// A share grows so when it held no better solution, and shrinks twice as fast when it was too hard.
const GROWTH: f64 = 1.15;
/// A success makes a way likelier by this, which fades with each try.
const REWARD: f64 = 3.0;
const MEMORY: f64 = 0.85;

/// A way to choose the cells that may change.
#[derive(Clone, Copy)]
enum Shape {
    /// Those of a few things of that theme, such as some days, or the items of some bins.
    Few(usize),
    Scattered,
    /// Every Boolean that is false, and some that are true. This suits rows with one true entry.
    Chosen,
}

const SHAPES: [Shape; 2] = [Shape::Scattered, Shape::Chosen];

/// A shape, the share of the cells or things that it lets change, and how well it has done.
struct Way {
    shape: Shape,
    share: f64,
    merit: f64,
}

pub(super) struct Nearby {
    /// Seeded, so that the same question always gets the same solutions.
    random: Rng,
    themes: Vec<Theme>,
    ways: Vec<Way>,
}

impl Default for Nearby {
    fn default() -> Self {
        Self { random: Rng::with_seed(0), themes: vec![], ways: vec![] }
    }
}

impl Nearby {
    /// Tries one neighbourhood of `best` for a solution under the assumptions.
    pub(super) fn search(
        &mut self,
        engine: &mut Engine,
        model: &Model,
        best: &[i64],
        assumed: &[Literal],
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        if self.ways.is_empty() {
            self.themes = Theme::all(model);
            let shapes = (0..self.themes.len()).map(Shape::Few).chain(SHAPES);
            self.ways = shapes.map(|shape| Way { shape, share: FIRST_SHARE, merit: 1.0 }).collect();
        }
        let mut point = self.random.f64() * self.ways.iter().map(|way| way.merit).sum::<f64>();
        let is_chosen = |way: &Way| {
            point -= way.merit;
            point <= 0.0
        };
        let turn = self.ways.iter().position(is_chosen).unwrap_or(0);
        let Way { shape, share, merit } = self.ways[turn];
        self.ways[turn].merit = 1.0 + (merit - 1.0) * MEMORY;
        let Some(kept) = self.kept(engine, model, best, shape, share) else { return Ok(None) };
        let kept = engine.keeping(&kept, best);
        let factor =
            match engine.solve(&[assumed, &kept].concat(), Some(CONFLICTS_PER_TRY), control)? {
                Outcome::Found(cells) => {
                    self.ways[turn].merit += REWARD;
                    return Ok(Some(cells));
                }
                Outcome::Impossible => GROWTH,
                Outcome::Undecided => 1.0 / (GROWTH * GROWTH),
            };
        self.ways[turn].share = (share * factor).clamp(LEAST_SHARE, 1.0);
        Ok(None)
    }

    /// The cells that keep their values. `None` if the shape does not suit these cells.
    fn kept(
        &mut self,
        engine: &Engine,
        model: &Model,
        best: &[i64],
        shape: Shape,
        share: f64,
    ) -> Option<Vec<usize>> {
        let mut cells = engine.decisions.clone();
        match shape {
            Shape::Few(theme) => {
                let mut things = self.themes[theme].things(model, best);
                match self.random.bool() {
                    true => self.rotate(&mut things),
                    false => self.random.shuffle(&mut things),
                }
                let count = ((share * things.len() as f64).ceil() as usize).max(2);
                let held =
                    self.themes[theme].held(model, best, &things.into_iter().take(count).collect());
                cells.retain(|cell| held.contains(cell));
                return Some(cells);
            }
            Shape::Scattered => self.random.shuffle(&mut cells),
            Shape::Chosen => {
                cells.retain(|&cell| engine.is_flag(cell) && best[cell] == 1);
                self.random.shuffle(&mut cells);
            }
        }
        let freed = (share * cells.len() as f64).ceil() as usize;
        (freed > 0).then(|| cells.split_off(freed))
    }

    fn rotate<T>(&mut self, items: &mut [T]) {
        items.rotate_left(self.random.usize(..=items.len()));
    }
}
