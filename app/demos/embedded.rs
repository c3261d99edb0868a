//! The files of `demos/` as the binary holds them, and copies of them on disk.

use std::fs;
use std::path::{Path, PathBuf};

use essence_lang::diagnostic::Diagnostic;
use include_dir::{Dir, include_dir};

use crate::system::atomic;

pub static ROOT: Dir = include_dir!("$CARGO_MANIFEST_DIR/demos");

#[derive(Clone, Copy, Debug)]
pub struct File {
    /// Without its folder: `sonet.essence`.
    pub name: &'static str,
    pub text: &'static str,
}

impl File {
    pub fn of(file: &'static include_dir::File) -> Option<Self> {
        Some(Self { name: file.path().file_name()?.to_str()?, text: file.contents_utf8()? })
    }

    pub(super) fn within(folder: &'static Dir, name: &str) -> Option<Self> {
        Self::of(folder.get_file(folder.path().join(name))?)
    }
}

/// Writes the files into `folder`, and returns their paths. If that would replace anything with
/// different text, it writes none of them.
pub fn copy_out(files: &[File], folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let paths: Vec<_> = files.iter().map(|file| folder.join(file.name)).collect();
    for (file, path) in files.iter().zip(&paths) {
        if path.exists() && fs::read_to_string(path).ok().as_deref() != Some(file.text) {
            let error = format!("{} already exists and differs", path.display());
            return Err(Diagnostic::error(error).help("name another folder"));
        }
    }
    atomic::make_folder(folder)?;
    files.iter().zip(&paths).try_for_each(|(file, path)| atomic::write(path, file.text))?;
    Ok(paths)
}
