//! The spec and parameters that a subcommand is given, and their loading.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueHint};
use essence_lang::check::check_spec;
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::params::{self, Format, Parameters};
use essence_lang::source::{self, FileId, Sources};
use essence_lang::spec::Spec;

use super::options::{assignment, seconds};
use super::{console, signals};
use crate::repl::MOST_BYTES;
use crate::system::background::abandonable;

#[derive(Args, Clone)]
pub struct Input {
    /// The specification, in Essence or Essence', or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub spec: PathBuf,
    /// Its parameters, in Essence, YAML or JSON
    #[arg(value_hint = ValueHint::FilePath)]
    pub params: Option<PathBuf>,
    /// Give a parameter a value, which wins over the file's
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub values: Vec<(String, String)>,
    /// Stop after so long, whatever the stage
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

/// A checked spec, and parameters that have yet to be read against it.
#[derive(Clone)]
pub struct Loaded {
    pub spec: Arc<Spec>,
    pub parameters: Parameters,
    /// Stops at the time limit and at Ctrl-C.
    pub control: Control,
}

impl Input {
    pub fn load(&self, sources: &mut Sources) -> Result<Loaded, Halt> {
        let control = Control::watching(signals::stop_flag());
        let control = self.time_limit.map_or(control.clone(), |limit| control.within(limit));
        let (input, mut parameters) = (self.clone(), Parameters::default());
        let (spec, parameters) = stoppable(&control, sources, move |sources| {
            let file = read(&input.spec, sources)?;
            parameters.files.extend(input.params.map(|path| read(&path, sources)).transpose()?);
            input.values.iter().for_each(|(name, value)| parameters.set(sources, name, value));
            let (spec, warnings) = check_spec(sources, &[file]).map_err(|errors| {
                let is_data = Format::of_name(sources.name(file)).is_some();
                let advice =
                    |error: Diagnostic| error.help("name the spec first, then its parameters");
                if is_data { errors.into_iter().take(1).map(advice).collect() } else { errors }
            })?;
            console::diagnose(&warnings, sources);
            Ok((Arc::new(spec), parameters))
        })?;
        Ok(Loaded { spec, parameters, control })
    }
}

impl Loaded {
    pub fn instantiate(&self, sources: &mut Sources) -> Result<Arc<Instance>, Halt> {
        let Self { spec, parameters, control } = self.clone();
        let (instance, warnings) = stoppable(&self.control, sources, move |sources| {
            params::instantiate(spec, &parameters, sources, &control)
        })?;
        console::diagnose(&warnings, sources);
        Ok(Arc::new(instance))
    }
}

/// For reading and parsing, which do not look at the control themselves.
fn stoppable<T: Send + 'static>(
    control: &Control,
    sources: &mut Sources,
    work: impl FnOnce(&mut Sources) -> Result<T, Halt> + Send + 'static,
) -> Result<T, Halt> {
    let mut copy = sources.clone();
    let (result, copy) = abandonable(control, move || (work(&mut copy), copy))?;
    *sources = copy;
    result
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path, sources: &mut Sources) -> Result<FileId, Diagnostic> {
    Ok(match is_standard_input(path) {
        true => sources.add("<stdin>", read_standard_input()?),
        false => sources.add(path.display().to_string(), source::read_file(path)?),
    })
}

fn read_standard_input() -> Result<String, Diagnostic> {
    let refusal = |why: &str| Diagnostic::error(format!("cannot read standard input: {why}"));
    let mut bytes = vec![];
    match io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes) {
        Err(error) => Err(refusal(&error.kind().to_string())),
        Ok(length) if length as u64 > MOST_BYTES => Err(refusal("it is larger than 64 MB")),
        Ok(_) => Ok(source::decode(&bytes)),
    }
}
