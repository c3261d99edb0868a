//! `essence fmt`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::format::{Notation, format};
use essence_lang::source::{Encoded, Sources, encode_like};

use super::console::{self, Output};
use super::{Exit, input};
use crate::system::atomic;
use crate::text::{Line, Role};

const EXAMPLES: &str = "\
Examples:
  essence fmt *.essence
  essence fmt --check *.essence
  essence fmt --ascii --stdout paper.essence > for-conjure.essence";

/// Format specs in place, keeping their comments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Fmt {
    /// The specs, or - to go from standard input to standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Spell operators as Conjure does
    #[arg(long, conflicts_with = "unicode")]
    ascii: bool,
    /// Spell operators as the paper does
    #[arg(long)]
    unicode: bool,
    /// Print the result, and change no file
    #[arg(long, conflicts_with = "check")]
    stdout: bool,
    /// Change no file, and fail if any is not formatted
    #[arg(long)]
    check: bool,
}

impl Fmt {
    /// A file with errors is left as it is, and the others are still formatted.
    pub fn run(&self, sources: &mut Sources) -> Exit {
        let faults = self.files.iter().filter_map(|path| self.format(path, sources).err());
        let faults: Vec<_> = faults.flatten().collect();
        if faults.is_empty() { Ok(ExitCode::SUCCESS) } else { Err(faults.into()) }
    }

    fn format(&self, path: &Path, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
        let notation = match (self.ascii, self.unicode) {
            (true, _) => Notation::Ascii,
            (_, true) => Notation::Unicode,
            _ => Notation::AsWritten,
        };
        let (file, old) = input::read_with_bytes(path, sources).map_err(|fault| vec![fault])?;
        let formatted = format(sources, file, notation)?;
        let is_stream = input::is_standard_input(path) || !path.is_file();
        let Encoded { bytes, is_mixed, .. } = encode_like(&old, &formatted);
        let done = if is_mixed && !self.check {
            let error = Diagnostic::error(format!("{} is not in Unicode", sources.name(file)));
            Err(error.note("its encoding may lack the new symbols").help("save it as UTF-8 first"))
        } else if !self.check && (self.stdout || is_stream) {
            Output::open().print_encoded(&formatted, &bytes)
        } else if formatted == sources.text(file) {
            Ok(())
        } else if self.check {
            Err(Diagnostic::error(format!("{} is not formatted", sources.name(file))))
        } else {
            let line = Line::new(Role::Muted, format!("formatted {}", path.display()));
            atomic::write(path, bytes).map(|()| console::remark(&line))
        };
        done.map_err(|fault| vec![fault])
    }
}
