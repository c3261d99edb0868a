//! All that the user has given us. Everything else can be made again from it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::refine::Choice;
use essence_lang::source::read_file;
use itertools::Itertools;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    pub spec: Option<Source>,
    /// What has been typed after it, oldest first.
    pub statements: Vec<Arc<str>>,
    pub params: Vec<Source>,
    /// Each parameter that has been set, with the text of its value. Later ones win.
    pub values: Vec<(String, String)>,
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
    /// Where it can be read again.
    pub path: Option<PathBuf>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self::kept_at(path, &read_file(path)?))
    }

    pub fn built_in(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.into(), path: None }
    }

    pub(super) fn kept_at(path: &Path, text: &str) -> Self {
        let name = path.display().to_string();
        Self { name, text: text.into(), path: path.is_file().then(|| path.to_owned()) }
    }

    /// Its name without its folders.
    pub fn short_name(&self) -> &str {
        self.name.rsplit(std::path::is_separator).next().unwrap_or_default()
    }
}

impl Document {
    pub fn read(spec: Option<&Path>, params: &[PathBuf]) -> Result<Self, Diagnostic> {
        let (spec, params) =
            (spec.map(Source::read).transpose()?, params.iter().map(|it| Source::read(it)));
        Ok(Self { spec, params: params.try_collect()?, ..Self::default() })
    }

    /// The spec as it now stands, as one file.
    pub fn text(&self) -> String {
        let parts = self.spec.iter().map(|spec| &spec.text).chain(&self.statements);
        let ended = |part: &Arc<str>| format!("{}\n", part.strip_suffix('\n').unwrap_or(part));
        parts.filter(|part| !part.is_empty()).map(ended).collect()
    }

    /// `sonet.essence · five.yaml`
    pub fn title(&self) -> String {
        let spec = self.spec.as_ref().map_or("new spec", Source::short_name);
        [spec].into_iter().chain(self.params.iter().map(Source::short_name)).join(" · ")
    }
}
