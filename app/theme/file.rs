//! Theme files: the built-in ones, and the user's own in the configuration folder.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::PathBuf;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::{Sources, Span, plain_yaml, read_file};
use etcetera::BaseStrategy;
use itertools::Itertools;

use super::Depth;
use super::style::WrittenStyle;
use crate::text::Role;

const BUILT_IN: [(&str, &str); 5] = [
    ("dark", include_str!("../../themes/dark.yaml")),
    ("light", include_str!("../../themes/light.yaml")),
    ("projector", include_str!("../../themes/projector.yaml")),
    ("colour-blind", include_str!("../../themes/colour-blind.yaml")),
    ("monochrome", include_str!("../../themes/monochrome.yaml")),
];

/// The roles of a board's shaded squares, each with that of the other squares.
const SHADED: [(Role, Role); 3] =
    [(Role::Square, Role::Muted), (Role::Piece, Role::Accent), (Role::NewPiece, Role::NewMark)];

/// A part of the full screen that is not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Surface {
    Base,
    Border,
    /// The border and title of the pane that has the keys.
    Focus,
    /// The status line and the key bar.
    Bar,
    /// The row under the cursor.
    Cursor,
    /// What the selection became, or came from.
    Linked,
    /// The very piece of source that is selected.
    Selected,
    /// An error, or a constraint in a conflict.
    Fault,
    /// The panes behind a popup.
    Behind,
    /// What a search found.
    Found,
}

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Theme {
    /// The built-in theme that gives whatever this one leaves out.
    extends: Option<String>,
    pub(super) text: HashMap<Role, WrittenStyle>,
    pub(super) screen: HashMap<Surface, WrittenStyle>,
    /// The colours of values in pictures.
    pub(super) palette: Option<Vec<WrittenStyle>>,
}

/// The built-in themes, then the user's own.
pub fn names() -> Vec<String> {
    let files = folder().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let own = files.filter_map(|file| Some(file.path().file_stem()?.to_str()?.to_owned()));
    let own = own.filter(|name| own_file(name).is_some()).sorted();
    BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own).unique().collect()
}

fn folder() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.config_dir().join("essence").join("themes"))
}

fn own_file(name: &str) -> Option<PathBuf> {
    let folder = folder()?;
    let candidates = ["yaml", "yml"].map(|extension| folder.join(format!("{name}.{extension}")));
    candidates.into_iter().find(|path| path.is_file())
}

impl Theme {
    pub(super) fn built_in(name: &str) -> Option<Self> {
        let (_, yaml) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        serde_yaml::from_str(yaml).ok()
    }

    /// The user's theme of that name, else the built-in one, else the file at that path.
    pub(super) fn named(name: &str) -> Result<Self, String> {
        let path = match (own_file(name), Self::built_in(name)) {
            (Some(path), _) => path,
            (None, Some(theme)) => return Ok(theme),
            (None, None) if PathBuf::from(name).is_file() => name.into(),
            (None, None) => {
                let unknown = Diagnostic::error(format!("there is no theme called `{name}`"));
                let unknown = unknown.help(format!("the themes are {}", names().join(", ")));
                return Err(unknown.to_text(&Sources::default()));
            }
        };
        let yaml = read_file(&path).map_err(|fault| fault.to_text(&Sources::default()))?;
        Self::read(&path.display().to_string(), &yaml)
    }

    pub(super) fn read(file_name: &str, yaml: &str) -> Result<Self, String> {
        let yaml = &plain_yaml(&indented_by_spaces(yaml));
        let report = |message: &str, offset: usize| {
            let mut sources = Sources::default();
            let rest = yaml.get(offset..).and_then(|rest| rest.lines().next()).unwrap_or("");
            let span = Span::new(sources.add(file_name, yaml), offset..offset + rest.len());
            Diagnostic::error("this theme cannot be read").at(span, message).to_text(&sources)
        };
        let own: Self = serde_yaml::from_str(yaml).map_err(|error| {
            let message = error.to_string();
            let message = message.split(" at line ").next().unwrap_or_default();
            report(message, error.location().map_or(0, |place| place.index().min(yaml.len())))
        })?;
        let mut theme =
            Self::built_in(own.extends.as_deref().unwrap_or("dark")).ok_or_else(|| {
                let known = BUILT_IN.iter().map(|(name, _)| name).join(", ");
                report(
                    &format!("a theme extends one of {known}"),
                    yaml.find("extends").unwrap_or(0),
                )
            })?;
        theme.text.extend(own.text);
        theme.screen.extend(own.screen);
        theme.palette = own.palette.or(theme.palette);
        Ok(theme)
    }

    /// The theme in the colours that a terminal has. Where it has no tint to mark something with,
    /// `monochrome` says how to mark it instead.
    pub(super) fn fitted(mut self, depth: Depth, monochrome: &Theme) -> Self {
        if depth == Depth::None {
            return monochrome.clone();
        }
        let base = self.screen.remove(&Surface::Base).unwrap_or_default();
        // A board with no shade is still in colour.
        for (shaded, plain) in SHADED.into_iter().filter(|_| depth == Depth::Basic) {
            if self.text.get(&shaded).is_some_and(WrittenStyle::is_tinted) {
                self.text.insert(shaded, self.text.get(&plain).copied().unwrap_or_default());
            }
        }
        self.palette.iter_mut().flatten().for_each(|style| style.0 = depth.fit(style.0));
        fit(&mut self.text, depth, &monochrome.text);
        fit(&mut self.screen, depth, &monochrome.screen);
        self.screen.insert(Surface::Base, WrittenStyle(depth.fit(base.0)));
        self
    }
}

fn fit<Key: Eq + Hash>(
    styles: &mut HashMap<Key, WrittenStyle>,
    depth: Depth,
    monochrome: &HashMap<Key, WrittenStyle>,
) {
    for (key, style) in styles {
        *style = match depth {
            Depth::Basic if style.is_tinted() => monochrome.get(key).copied().unwrap_or_default(),
            _ => WrittenStyle(depth.fit(style.0)),
        };
    }
}

/// A theme has one level of indentation, so a tab stands for whatever the other lines have.
fn indented_by_spaces(yaml: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let has_tab = |line: &str| line[..indent(line)].contains('\t');
    let is_entry = |line: &&str| line.trim_start().starts_with(char::is_alphabetic);
    let spaced = yaml.lines().filter(is_entry).filter(|line| !has_tab(line));
    let usual = " ".repeat(spaced.map(indent).find(|spaces| *spaces > 0).unwrap_or(2));
    let line =
        |line| if has_tab(line) { usual.clone() + line.trim_start() } else { line.to_owned() };
    yaml.lines().map(line).join("\n")
}
