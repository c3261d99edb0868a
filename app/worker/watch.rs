//! Tells when the user's files may have changed.
//!
//! It watches their folders, since many editors save by replacing the file. Where watching fails,
//! the files are still looked at before each line.

use std::collections::BTreeSet;
use std::path::{self, PathBuf};
use std::sync::Arc;

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

pub(super) struct Watch {
    on_change: Arc<dyn Fn() + Send + Sync>,
    files: BTreeSet<PathBuf>,
    watcher: Option<RecommendedWatcher>,
}

impl Watch {
    pub(super) fn new(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_change: Arc::new(on_change), files: BTreeSet::new(), watcher: None }
    }

    pub(super) fn follow(&mut self, paths: Vec<PathBuf>) {
        let names = paths.iter().flat_map(|path| [path::absolute(path), path.canonicalize()]);
        let files: BTreeSet<_> = names.flatten().collect();
        if files != self.files {
            self.files = files;
            self.watcher = self.start();
        }
    }

    fn start(&self) -> Option<RecommendedWatcher> {
        let names: Vec<_> =
            self.files.iter().filter_map(|it| Some(it.file_name()?.to_owned())).collect();
        let is_ours = move |path: &PathBuf| names.iter().any(|name| path.ends_with(name));
        let on_change = self.on_change.clone();
        let listener = move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(&is_ours))
            {
                on_change();
            }
        };
        let mut watcher = notify::recommended_watcher(listener).ok()?;
        for folder in self.files.iter().filter_map(|file| file.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive).ok();
        }
        Some(watcher)
    }
}
