//! Pictures of solutions. Names play no part in choosing one.
//!
//! A *scene* shows variables together with parameters, and `plan` says which scenes a spec has. A
//! variable that is in none, or whose scene cannot fit, gets a picture from its type alone.

mod bars;
mod by_type;
mod cells;
mod domains;
mod grid;
mod groups;
mod lists;
mod literal;
mod pairs;
pub mod partial;
mod plan;
mod rows;
mod ruler;
mod scene;
mod subject;
mod svg;
#[cfg(test)]
mod tests;
mod wide;

use essence_lang::instance::{Binding, Instance, Solution};
use itertools::Itertools;

use by_type::Piece;
pub use plan::{Attempt, Choice, Plan, Planner, has_request, warnings};
pub use scene::KINDS;
use subject::Subject;
pub use svg::Page;

use crate::text::{Line, Role, Text, fit};
use crate::theme::Look;

const INDENT: usize = 2;
/// Between pictures that stand side by side.
const GUTTER: usize = 4;

/// What pictures are drawn for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    pub width: usize,
    /// For a figure that can be drawn at any size.
    pub height: usize,
    /// How many columns of a wide grid have been scrolled past. With `None` it is cut into bands.
    pub scrolled: Option<usize>,
    pub is_ascii: bool,
    pub has_colour: bool,
}

impl Room {
    pub const USUAL_HEIGHT: usize = 15;

    pub fn new(width: usize, look: &Look) -> Self {
        Self { is_ascii: look.ascii, has_colour: look.has_palette(), ..Self::plain(width) }
    }

    pub fn plain(width: usize) -> Self {
        Self {
            width,
            height: Self::USUAL_HEIGHT,
            scrolled: None,
            is_ascii: false,
            has_colour: false,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    #[default]
    Pictures,
    Literals,
}

/// A solution, ready to be drawn with what differs from `previous` lit.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub instance: &'a Instance,
    pub solution: &'a Solution,
    pub previous: Option<&'a Solution>,
    pub attempts: &'a [Attempt],
}

/// One picture, or several that stand side by side.
pub struct Drawing {
    /// The positions in the solution of the variables that it shows.
    pub variables: Vec<usize>,
    /// It starts with a blank line, unless it is the first or it and the last are single lines.
    pub text: Text,
    /// How far it can be scrolled.
    pub spare_columns: usize,
}

impl Drawing {
    fn put_beside(&mut self, text: Text, variables: Vec<usize>) {
        let (left, top) =
            (fit::widest(&self.text) + GUTTER, usize::from(self.text[0].width() == 0));
        self.text.resize(self.text.len().max(top + text.len()), Line::default());
        for (row, beside) in self.text[top..].iter_mut().zip(text) {
            *row = fit::left(std::mem::take(row), left).then(beside);
        }
        self.variables.extend(variables);
    }
}

impl<'a> View<'a> {
    pub fn text(&self, room: Room) -> Text {
        self.drawings(Manner::Pictures, room).into_iter().flat_map(|it| it.text).collect()
    }

    pub fn drawings(&self, manner: Manner, room: Room) -> Vec<Drawing> {
        let pieces = match manner {
            Manner::Pictures => {
                let (scenes, replaced) = self.scenes(room);
                scenes.into_iter().chain(by_type::pieces(self, &replaced, room)).collect_vec()
            }
            Manner::Literals => {
                let write =
                    |(at, (name, subject))| by_type::written(at, name, &subject, room.width);
                self.subjects().enumerate().map(write).collect()
            }
        };
        let (mut drawings, mut last_height) = (Vec::<Drawing>::new(), 0);
        for Piece { variables, title, body, .. } in pieces {
            let mut text = [title, body.text].concat();
            let width = fit::widest(&text);
            let is_small = manner == Manner::Pictures && text.len() > 1 && width <= room.width / 2;
            let has_room =
                |last: &&mut Drawing| fit::widest(&last.text) + GUTTER + width <= room.width;
            if let Some(last) =
                drawings.last_mut().filter(|_| is_small && last_height > 1).filter(has_room)
            {
                last_height = last_height.max(text.len());
                last.put_beside(text, variables);
                continue;
            }
            let above = std::mem::replace(&mut last_height, text.len());
            if above > 0 && above.max(text.len()) > 1 {
                text.insert(0, Line::default());
            }
            drawings.push(Drawing { variables, text, spare_columns: body.spare_columns });
        }
        drawings
    }

    /// For a reader who has the literals already. A lone variable needs no name.
    pub fn beside_literals(&self, room: Room) -> Text {
        let (scenes, replaced) = self.scenes(room);
        let mut text =
            scenes.into_iter().flat_map(|it| [it.title, it.body.text].concat()).collect_vec();
        for (_, (name, subject)) in
            self.subjects().enumerate().filter(|(at, _)| !replaced.contains(at))
        {
            let Some((picture, _)) = by_type::picture(&subject, room) else { continue };
            text.extend((self.solution.0.len() > 1).then(|| Line::plain(format!("{name}:"))));
            text.extend(picture.text);
        }
        text
    }

    /// Gives also the variables that they leave nothing to say about.
    fn scenes(&self, room: Room) -> (Vec<Piece>, Vec<usize>) {
        let (mut pieces, mut shown, mut replaced) = (vec![], vec![], vec![]);
        let inside = Room { width: room.width.saturating_sub(INDENT), ..room };
        for attempt in self.attempts {
            if attempt.is_spare(&shown) {
                continue;
            }
            let drawn = attempt
                .scene
                .as_ref()
                .map(|scene| cells::draw(&scene.figure, inside).zip(Some(scene)));
            let (title, body) = match drawn {
                Ok(Some((mut body, scene))) => {
                    shown.push(attempt);
                    replaced.extend(attempt.replaced.iter().filter(|_| body.is_whole));
                    let omission = body.omission.as_ref().map(|it| Line::new(Role::Muted, it));
                    let captions = fit::flowed(
                        scene.captions.iter().cloned().chain(omission),
                        3,
                        inside.width,
                    );
                    body.text
                        .extend(captions.iter().flat_map(|it| fit::wrapped(it, inside.width, 3)));
                    body.text =
                        body.text.into_iter().map(|it| fit::spaces(INDENT).then(it)).collect();
                    let title =
                        self.names(attempt).with(Role::Muted, format!(" : {}", attempt.request));
                    // In ASCII the `…` takes two columns more.
                    let is_alone = replaced.len() >= self.solution.0.len();
                    let most = fit::widest(&body.text)
                        .max(room.width / if is_alone { 1 } else { 2 })
                        .min(room.width.saturating_sub(2));
                    (vec![fit::shortened(title, most)], body)
                }
                _ if !attempt.is_asked => continue,
                failed => {
                    let kind = attempt.kind;
                    let (role, sentence) = match failed {
                        Err(fault) => {
                            (Role::Warning, format!("The {kind} cannot be drawn: {fault}."))
                        }
                        Ok(_) => (
                            Role::Muted,
                            format!("No room for the {kind}. `:save FILE.svg` has it whole."),
                        ),
                    };
                    (vec![], fit::wrapped(&Line::prose(role, sentence), room.width, 0).into())
                }
            };
            pieces.push(Piece { variables: attempt.variables.clone(), title, body, grid: None });
        }
        (pieces, replaced)
    }

    /// Of the variables in a scene.
    fn names(&self, attempt: &Attempt) -> Line {
        let name = |at: &usize| &self.instance.spec.declaration(self.solution.0[*at].0).name;
        match attempt.variables.iter().map(name).join(", ") {
            names if names.is_empty() => Line::new(Role::Heading, "given"),
            names => Line::new(Role::Heading, names),
        }
    }

    /// The name of each decision variable, and its value ready to be drawn.
    fn subjects(&self) -> impl Iterator<Item = (&'a str, Subject<'a>)> {
        let Self { instance, solution, previous, .. } = *self;
        solution.0.iter().enumerate().map(move |(position, (id, value))| {
            let declared = instance.spec.declaration(*id);
            let domain = match instance.binding(*id) {
                Binding::Domain(domain) => domain.as_ref(),
                _ => None,
            };
            let before = previous.and_then(|previous| previous.0.get(position));
            let previous = before.filter(|(earlier, _)| earlier == id).map(|(_, value)| value);
            (&*declared.name, Subject { instance, value, ty: &declared.ty, domain, previous })
        })
    }
}
