//! Remembers which built-in lessons have been done, from one run to the next.

use std::path::PathBuf;

use etcetera::BaseStrategy;

use crate::system::atomic;

/// It holds an empty file for each.
fn folder() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("essence/lessons-done"))
}

pub(super) fn is_done(name: &str) -> bool {
    folder().is_some_and(|folder| folder.join(name).exists())
}

/// A lesson works without a home folder too, so a failure is passed over.
pub(super) fn mark_done(name: &str) {
    if let Some(folder) = folder() {
        atomic::make_folder(&folder).and_then(|()| atomic::write(&folder.join(name), "")).ok();
    }
}
