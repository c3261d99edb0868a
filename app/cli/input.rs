//! The spec and parameters that a subcommand is given, and their loading.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueHint};
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::params::{Format, Parameters, Separator};
use essence_lang::source::{self, FileId, Sources};
use essence_lang::spec::Spec;
use essence_sat::Pipeline;

use super::options::{assignment, seconds};
use super::{console, signals};
use crate::picture;
use crate::repl::MOST_BYTES;

#[derive(Args, Clone)]
pub struct Input {
    /// The specification, in Essence or Essence', or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub spec: PathBuf,
    /// Its parameters, in any number of Essence, YAML, JSON, CSV or TSV files
    #[arg(value_hint = ValueHint::FilePath)]
    pub params: Vec<PathBuf>,
    /// Give a parameter a value, which wins over the file's
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub values: Vec<(String, String)>,
    /// Stop after so long, whatever the stage
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

impl Input {
    /// Reads the files into the pipeline, and checks the spec. From then on, it stops at the time
    /// limit and at Ctrl-C.
    pub fn load(&self, pipeline: &mut Pipeline) -> Result<Arc<Spec>, Halt> {
        let control = Control::watching(signals::stop_flag());
        pipeline.control = self.time_limit.map_or(control.clone(), |limit| control.within(limit));
        let input = self.clone();
        pipeline.advance(move |Pipeline { sources, files, parameters, .. }| {
            files.push(read(&input.spec, sources)?);
            let data = input.params.iter().map(|path| read(path, sources));
            *parameters = Parameters::in_files(data.collect::<Result<_, _>>()?);
            input.values.iter().for_each(|(name, value)| parameters.set(sources, name, value));
            Ok(())
        })?;
        let name = pipeline.sources.name(pipeline.files[0]);
        let is_data = Format::of_name(name).is_some() || Separator::of_name(name).is_some();
        let spec = pipeline.check().map_err(|error| match error.halt {
            Halt::Failed(mut errors) if is_data => {
                errors.remove(0).help("name the spec first, then its parameters").into()
            }
            halt => halt,
        })?;
        pipeline.warnings.extend(picture::warnings(&pipeline.sources, &pipeline.files, &spec));
        console::warn(pipeline);
        Ok(spec)
    }

    pub fn instance(&self, pipeline: &mut Pipeline) -> Result<Arc<Instance>, Halt> {
        let spec = self.load(pipeline)?;
        Ok(pipeline.bind(spec).inspect(|_| console::warn(pipeline))?)
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path, sources: &mut Sources) -> Result<FileId, Diagnostic> {
    read_with_bytes(path, sources).map(|(file, _)| file)
}

pub fn read_with_bytes(
    path: &Path,
    sources: &mut Sources,
) -> Result<(FileId, Vec<u8>), Diagnostic> {
    let (name, bytes) = match is_standard_input(path) {
        true => ("<stdin>".into(), read_standard_input()?),
        false => (path.display().to_string(), source::read_bytes(path)?),
    };
    Ok((sources.add(name, source::decode(&bytes)), bytes))
}

fn read_standard_input() -> Result<Vec<u8>, Diagnostic> {
    let refusal = |why: &str| Diagnostic::error(format!("cannot read standard input: {why}"));
    let mut bytes = vec![];
    match io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes) {
        Err(error) => Err(refusal(&error.kind().to_string())),
        Ok(length) if length as u64 > MOST_BYTES => Err(refusal("it is larger than 64 MB")),
        Ok(_) => Ok(bytes),
    }
}
