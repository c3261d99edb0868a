//! The colours of a picture that is saved to a file, as CSS writes them.

use ratatui::style::Color;

use super::{Depth, Look, Surface, Theme};
use crate::text::Role;

/// The share of ink in a tint.
const TINT: f64 = 0.28;

impl Look {
    /// The same for everyone, whatever their terminal.
    pub fn for_paper() -> Self {
        let theme = Theme::built_in("light").unwrap_or_default();
        Self { name: "light".to_owned(), theme, depth: Depth::Full, ascii: false }
    }

    pub fn paper(&self) -> String {
        self.mixed(Role::Plain, 0.0)
    }

    pub fn ink(&self, role: Role) -> String {
        self.mixed(role, 1.0)
    }

    /// A pale ground of the role's colour.
    pub fn tint(&self, role: Role) -> String {
        self.mixed(role, TINT)
    }

    fn mixed(&self, role: Role, share: f64) -> String {
        let style = self.surface(Surface::Base).patch(self.role(role));
        let [ink, paper] = [style.fg, self.surface(Surface::Base).bg].map(|colour| match colour {
            Some(Color::Rgb(red, green, blue)) => [red, green, blue].map(f64::from),
            _ => [0.0; 3],
        });
        let [red, green, blue] =
            [0, 1, 2].map(|at| (ink[at] * share + paper[at] * (1.0 - share)) as u8);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}
