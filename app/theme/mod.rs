//! How role-tagged text looks on this terminal: a theme, fitted to the colours and glyphs it has.
//!
//! Invariant: nothing outside this module names a colour.

mod ascii;
mod colour;
mod file;
mod paper;
mod style;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::env;

use ratatui::backend::IntoCrossterm;
use ratatui::style::{Modifier, Style};

pub use ascii::tagged_to_ascii;
use ascii::to_ascii;
pub use colour::{Depth, with_basic_codes};
use file::Theme;
pub use file::{Surface, names};

use crate::text::{Line, Role, fit};

/// The theme for a terminal without colour. It also stands in for tints that a terminal lacks.
const MONOCHROME: &str = "monochrome";

#[derive(Clone, Debug)]
pub struct Look {
    name: String,
    theme: Theme,
    depth: Depth,
    /// Whether every symbol is spelt in ASCII.
    pub ascii: bool,
}

impl Look {
    /// The error is a message for the user, perhaps of several lines.
    pub fn new(theme: &str, depth: Depth, ascii: bool) -> Result<Self, String> {
        let chosen = Theme::named(theme)?;
        let fitted = chosen.fitted(depth, &Theme::built_in(MONOCHROME).unwrap_or_default());
        Ok(Self { name: theme.to_owned(), theme: fitted, depth, ascii })
    }

    /// What the options ask for or, where they are silent, what the environment does.
    pub fn detect(theme: Option<&str>, ascii: bool) -> Result<Self, String> {
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let theme = theme.map_or_else(|| preferred_theme(variable), str::to_owned);
        Self::new(&theme, Depth::detect(variable), ascii || !has_unicode(variable))
    }

    pub fn theme_name(&self) -> &str {
        &self.name
    }

    pub fn depth(&self) -> Depth {
        self.depth
    }

    /// Changes nothing if it fails.
    pub fn set_theme(&mut self, name: &str) -> Result<(), String> {
        *self = Self::new(name, self.depth, self.ascii)?;
        Ok(())
    }

    pub fn role(&self, role: Role) -> Style {
        let palette = self.theme.palette.as_deref().unwrap_or_default();
        let written = match role {
            Role::Hue(hue) | Role::Fill(hue) | Role::NewFill(hue) => {
                palette.get(usize::from(hue) % palette.len().max(1))
            }
            _ => self.theme.text.get(&role),
        };
        match (written, role) {
            (Some(written), Role::Fill(_)) => written.0.add_modifier(Modifier::REVERSED),
            (Some(written), Role::NewFill(_)) => {
                written.0.add_modifier(Modifier::REVERSED | Modifier::BOLD | Modifier::UNDERLINED)
            }
            (None, Role::NewFill(_)) => self.role(Role::Changed),
            _ => written.map_or_else(Style::new, |written| written.0),
        }
    }

    /// Whether values have colours.
    pub fn has_palette(&self) -> bool {
        self.theme.palette.as_ref().is_some_and(|palette| !palette.is_empty())
    }

    pub fn surface(&self, surface: Surface) -> Style {
        self.theme.screen.get(&surface).map_or_else(Style::new, |written| written.0)
    }

    /// The text in the glyphs that the terminal has.
    pub fn spell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.ascii { to_ascii(text) } else { Cow::Borrowed(text) }
    }

    pub fn spell_line(&self, line: &Line) -> Line {
        if self.ascii {
            fit::from_characters(&tagged_to_ascii(fit::characters(line)))
        } else {
            line.clone()
        }
    }

    /// The line with no escape sequence, for a pipe or a file.
    pub fn plain(&self, line: &Line) -> String {
        self.spell(&line.to_string()).into_owned()
    }

    /// The line with the escape sequences that colour it.
    pub fn paint(&self, line: &Line) -> String {
        let spelt = self.spell_line(line);
        spelt.pieces().iter().map(|(role, text)| self.colour(*role, text)).collect()
    }

    /// The very same text between the escape sequences for its role.
    pub fn colour(&self, role: Role, text: &str) -> String {
        with_basic_codes(&self.role(role).into_crossterm().apply(text).to_string())
    }
}

fn preferred_theme(variable: impl Fn(&str) -> Option<String>) -> String {
    // Some terminals give their colours as "foreground;background", where 7 and 15 are white.
    let is_light = |colours: String| matches!(colours.rsplit(';').next(), Some("7" | "15"));
    let matching = if variable("COLORFGBG").is_some_and(is_light) { "light" } else { "dark" };
    variable("ESSENCE_THEME").unwrap_or_else(|| matching.to_owned())
}

/// With no locale at all, as in a container or on Windows, the terminal is taken to be modern.
fn has_unicode(variable: impl Fn(&str) -> Option<String>) -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}
