//! `essence check`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use essence_lang::eval::{Verdict, verify};
use essence_lang::params::read_solution;
use essence_sat::Pipeline;

use super::Exit;
use super::console::{self, Output};
use super::input::{self, Input};
use crate::text;

const EXAMPLES: &str = "\
Examples:
  essence check sonet.essence
  essence check sonet.essence five.yaml
  essence check sonet.essence five.yaml --solution answer.yaml";

/// Look for mistakes in a spec, its parameters or a solution
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// A claimed solution, in Essence, YAML, JSON, CSV or TSV
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    solution: Option<PathBuf>,
}

impl Check {
    pub fn run(&self, pipeline: &mut Pipeline) -> Exit {
        let solution = self.solution.as_ref().map(|path| input::read(path, &mut pipeline.sources));
        let has_parameters = !self.input.params.is_empty() || !self.input.values.is_empty();
        let verdict = if let Some(file) = solution.transpose()? {
            let instance = self.input.instance(pipeline)?;
            let solution =
                read_solution(&instance, &mut pipeline.sources, file, &pipeline.control)?;
            match verify(&instance, &solution, &pipeline.control)? {
                Verdict::Broken(faults) => return Err(faults.into()),
                Verdict::Valid { objective } => {
                    match text::objective(&instance, objective.as_ref()) {
                        Some(objective) => {
                            format!("the solution is valid, with objective {objective}")
                        }
                        None => "the solution is valid".to_owned(),
                    }
                }
            }
        } else if has_parameters {
            self.input.instance(pipeline)?;
            "the spec and its parameters are valid".to_owned()
        } else {
            let spec = self.input.load(pipeline)?;
            if pipeline.missing(spec.clone())?.is_empty() {
                pipeline.bind(spec)?;
                console::warn(pipeline);
            }
            "the spec is valid".to_owned()
        };
        Output::open().print(&format!("ok: {verdict}\n"))?;
        Ok(ExitCode::SUCCESS)
    }
}
