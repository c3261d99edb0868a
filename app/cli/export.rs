//! `essence export`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, ValueHint};
use essence_sat::{ExportFormat, Pipeline};

use super::Exit;
use super::console::{self, Output};
use super::input::{self, Input};
use super::options::Refinement;
use crate::system::atomic;

const EXAMPLES: &str = "\
Examples:
  essence export sonet.essence five.yaml --to eprime
  essence export golomb.essence --set n=8 -o golomb.mzn
  essence export queens.essence --set n=8 --to dimacs | cadical

An export has the spec's solutions, one to one. With --up-to-symmetry it rules out many renamings
of each, but perhaps not all.";

/// Write the model for another solver
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Export {
    #[command(flatten)]
    input: Input,
    /// The format [default: by the extension of FILE]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = targets())]
    #[arg(required_unless_present = "output")]
    to: Option<ExportFormat>,
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    refinement: Refinement,
}

impl Export {
    pub fn run(&self, pipeline: &mut Pipeline) -> Exit {
        let file = self.output.as_deref().filter(|path| !input::is_standard_input(path));
        let Some(target) = self.to.or_else(|| ExportFormat::of_file(file?)) else {
            let message = format!(
                "the file's name gives no format: add --to with one of {}\n",
                ExportFormat::NAMES.join(", ")
            );
            clap::Error::raw(ErrorKind::MissingRequiredArgument, message).exit()
        };
        if let Some(file) = file {
            atomic::spare(
                file,
                [&self.input.spec].into_iter().chain(&self.input.params).map(PathBuf::as_path),
            )?;
        }
        self.refinement.apply(pipeline);
        let instance = self.input.instance(pipeline)?;
        let text = pipeline.export_as(pipeline.refine(instance)?, target)?;
        console::warn(pipeline);
        match file {
            Some(file) => atomic::write(file, &text)?,
            None => Output::open().print(&text)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn targets() -> impl TypedValueParser<Value = ExportFormat> {
    let names = ExportFormat::NAMES.into_iter().zip(ExportFormat::EXTENSIONS);
    PossibleValuesParser::new(
        names.map(|(name, extension)| PossibleValue::new(name).alias(extension)),
    )
    .try_map(|name| ExportFormat::named(&name).ok_or("there is no such format"))
}
