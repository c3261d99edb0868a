//! `essence models`.

use std::process::ExitCode;

use clap::Args;
use essence_lang::refine::Catalogue;
use essence_sat::Pipeline;

use super::Exit;
use super::console::{self, Output};
use super::input::Input;
use crate::text::{self, Line, Role};

const EXAMPLES: &str = "\
Examples:
  essence models golfers.essence small.yaml
  essence solve golfers.essence small.yaml --model 7";

/// List the ways to refine a spec. Model 1 is the default
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Models {
    #[command(flatten)]
    input: Input,
}

impl Models {
    pub fn run(&self, pipeline: &mut Pipeline) -> Exit {
        let mut catalogue = Catalogue::new(&self.input.instance(pipeline)?, &pipeline.control)?;
        let mut output = Output::open();
        while let Some(model) = catalogue.next(&pipeline.control)? {
            let size = text::counted(model.estimate as usize, "clause");
            output
                .print(&format!("{:<3} {}  (estimated {size})\n", model.number, model.summary))?;
            if output.is_closed {
                return Ok(ExitCode::SUCCESS);
            }
        }
        if catalogue.is_capped() {
            let more = "There are more models than are numbered. `--repr` reaches them all.";
            console::remark(&Line::prose(Role::Muted, more));
        }
        Ok(ExitCode::SUCCESS)
    }
}
