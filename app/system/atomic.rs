//! Writes a file all at once: after any failure, the old file stands. Only a file whose owner or
//! other names a new one could not have is written in place.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use essence_lang::diagnostic::Diagnostic;

/// More than this many links in a row are taken for a loop.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_with(path, |file| file.write_all(text.as_ref()))
}

/// With any folders that it is in.
pub fn make_folder(path: &Path) -> Result<(), Diagnostic> {
    let refusal = |why| Diagnostic::error(format!("cannot make {}: {why}", path.display()));
    fs::create_dir_all(path).map_err(|error| refusal(error.kind()))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other || one.canonicalize().is_ok_and(|one| other.canonicalize().ok() == Some(one))
}

/// Refuses a `path` that is one of the files that the output is made from.
pub fn spare<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Diagnostic> {
    if inputs.into_iter().any(|input| is_same_file(input, path)) {
        let error = Diagnostic::error(format!("this would overwrite the input {}", path.display()));
        return Err(error.help("choose another name"));
    }
    Ok(())
}

/// The file is replaced only if `fill` succeeds.
fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    replace(path, fill).map_err(|error| {
        let reason = match error.kind() {
            io::ErrorKind::NotFound => "there is no such folder".to_owned(),
            io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
            io::ErrorKind::StorageFull => "the disk is full".to_owned(),
            io::ErrorKind::Other => error.to_string(),
            kind => kind.to_string(),
        };
        Diagnostic::error(format!("cannot write {}: {reason}", path.display()))
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill_and_flush = |file: &fs::File| {
        let mut buffered = BufWriter::new(file);
        fill(&mut buffered)?;
        buffered.flush()
    };
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // Renaming would get round a file's being read-only, and would destroy a device or pipe.
        let file = OpenOptions::new().write(true).open(path)?;
        if !old.is_file() {
            return fill_and_flush(&file);
        }
    }
    let target = behind_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    let new = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
    if let Some(old) = old {
        if !can_stand_for(new.as_file(), &old) {
            // The copy shows that there is room, and is removed before that room is needed.
            fill_and_flush(new.as_file())?;
            let bytes = fs::read(new.path())?;
            drop(new);
            let mut file = OpenOptions::new().write(true).open(target)?;
            file.write_all(&bytes)?;
            return file.set_len(bytes.len() as u64).and_then(|()| file.sync_all());
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    fill_and_flush(new.as_file())?;
    new.as_file().sync_all()?;
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Gives the new file the old one's owner. False if it cannot, or if the old one has other names.
#[cfg(unix)]
fn can_stand_for(new: &fs::File, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let is_alike = new.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1 && (is_alike || fchown(new, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn can_stand_for(_: &fs::File, _: &fs::Metadata) -> bool {
    true
}

fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("spec.essence");
        write(&path, "old").unwrap();
        let failure = write_with(&path, |file| {
            file.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failure.unwrap_err().message.ends_with("spec.essence: the disk is full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("file", &link).unwrap();
        write(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);

        // Only the superuser can give a file away, and then it must stay so.
        let other = folder.path().join("other");
        std::os::unix::fs::chown(&file, Some(4321), Some(4321)).ok();
        let owner = || fs::metadata(&file).map(|it| (it.uid(), it.gid())).unwrap();
        let before = owner();
        write(&file, "newer").unwrap();
        assert_eq!(owner(), before);
        fs::hard_link(&file, &other).unwrap();
        write(&file, "last").unwrap();
        assert_eq!(fs::read_to_string(other).unwrap(), "last");
    }
}
