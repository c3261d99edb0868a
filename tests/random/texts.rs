//! Checks that what the product writes means what it was written from.

use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::format::{Notation, format};
use essence_lang::instance::Solution;
use essence_lang::model::Model;
use essence_lang::params::{Format, read_solution, write_solution};
use essence_lang::refine::{Choice, refine, steps};
use essence_lang::source::{FileId, Sources};
use essence_sat::{Options, Search, Wanted};

use crate::oracle::{self, Answers, Fault, Loaded};
use crate::samples;

pub(crate) fn solution_reads_back(loaded: &Loaded, solution: &Solution) -> Result<(), Fault> {
    for format in [Format::Essence, Format::Yaml, Format::Json] {
        let mut sources = loaded.sources.clone();
        let text = write_solution(&loaded.instance, solution, format);
        let file = sources.add("written", &text);
        let read = read_solution(&loaded.instance, &mut sources, file, &Control::default());
        if read.as_ref() != Ok(solution) {
            let read = read.map_err(|halt| Fault::of(&halt, &sources));
            return Err(Fault::Wrong(format!("{format:?} does not read back\n{text}{read:?}")));
        }
    }
    Ok(())
}

pub(crate) fn formatting_keeps_meaning(
    loaded: &Loaded,
    assignments: &[Solution],
    answers: &Answers,
    control: &Control,
) -> Result<(), Fault> {
    for notation in [Notation::Ascii, Notation::Unicode] {
        let text = format(&loaded.sources, FileId::default(), notation)
            .map_err(|errors| Fault::of(&errors.into(), &loaded.sources))?;
        let formatted = oracle::load(&text)?.instance;
        let again = oracle::answers(&formatted, assignments, control);
        if again.map_err(|halt| Fault::of(&halt, &loaded.sources))? != *answers {
            return Err(Fault::Wrong(format!("formatting changes the meaning\n{text}")));
        }
    }
    Ok(())
}

/// The exported Essence' must have as many solutions, or optimal ones, as the spec.
pub(crate) fn export_reads_back(
    model: &Model,
    expected: usize,
    sources: &Sources,
    control: &Control,
) -> Result<(), Fault> {
    let text = model.essence_prime(false, control).map_err(|halt| Fault::of(&halt, sources))?;
    let exported =
        oracle::load(&text).map_err(|fault| fault.noting(&format!("in the export\n{text}")))?;
    let options = Options { wanted: Wanted::Many, ..samples::options() };
    let count = refine(&exported.instance, &Choice::default(), control).and_then(|model| {
        let count = Search::new(Arc::new(model), options, control)?.count(control, &mut |_| {});
        count.halt.map_or(Ok(count.solutions), Err)
    });
    match count.map_err(|halt| Fault::of(&halt, &exported.sources).noting("in the export"))? {
        count if count == expected as u64 => Ok(()),
        count => Err(Fault::Wrong(format!(
            "the export has other solutions\n{count} for {expected}\n{text}"
        ))),
    }
}

/// Renders what the panes show, none of which may fail.
pub(crate) fn show(model: &Model, sources: &Sources, control: &Control) -> Result<(), Halt> {
    model.listing();
    (0..model.cell_count().min(50)).for_each(|cell| drop(model.cell_name(cell)));
    (0..model.instance.spec.constraints.len())
        .try_for_each(|constraint| steps(model, constraint, sources, control).map(drop))
}
