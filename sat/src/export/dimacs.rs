//! Writes the clauses in the DIMACS format, under comments that name the variables.

use std::fmt::Write;
use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;
use essence_lang::print::harmless;
use itertools::Itertools;

use super::Export;
use crate::simplify::passes;
use crate::{Literal, Options, Search, Tuning, Wanted};

const LINES_BETWEEN_POLLS: usize = 1 << 14;
const VARIABLES_ON_A_LINE: usize = 16;

/// How the file names the variables that solutions are counted over. Ganak refuses one with both.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Projection {
    /// `c ind`, as ApproxMC and CryptoMiniSat read it.
    Independent,
    /// `c p show`, as in the model counting competition.
    Shown,
}

pub(super) fn write(
    export: &Export,
    projection: Projection,
    model: &Arc<Model>,
    tuning: &Tuning,
    control: &Control,
) -> Result<String, Halt> {
    let mut model = Model::clone(model);
    model.symmetry_is_sound &= export.break_symmetry;
    let options = Options {
        // Asking for one solution would let the translation drop others, or guess at the optimum.
        wanted: Wanted::Many,
        up_to_symmetry: export.break_symmetry,
        max_clauses: export.max_clauses,
        solver: None,
    };
    let without = [&tuning.without[..], &[&passes::PROPAGATORS]].concat();
    let tuning = Tuning { without, ..Tuning::default() };
    let search = Search::tuned(Arc::new(model), options, tuning, control)?;
    let formula = search.formula();
    let mut text = String::from(if projection == Projection::Shown { "c t pmc\n" } else { "" });
    let mut comment =
        |remark: &str| text.extend(["c ", &harmless(remark).replace('\n', " "), "\n"]);

    if projection == Projection::Independent {
        comment(
            "Each solution is one assignment to the variables on the `ind` lines, and any to the rest.",
        );
        for variables in &search.deciding_variables().chunks(VARIABLES_ON_A_LINE) {
            comment(&format!("ind {} 0", variables.format(" ")));
        }
    }
    for note in formula.notes() {
        comment(&format!("Simplified: {}", note.text));
    }
    for variable in 1..=formula.variable_count() {
        if variable.is_multiple_of(LINES_BETWEEN_POLLS) {
            control.check()?;
        }
        let literal = Literal::new(variable as i32, false);
        let meaning = formula.definition(literal).unwrap_or_else(|| formula.literal_name(literal));
        comment(&format!("{variable} {meaning}"));
    }
    writeln!(text, "p cnf {} {}", formula.variable_count(), formula.clause_count()).ok();
    if projection == Projection::Shown {
        writeln!(text, "c p show {}", search.deciding_variables().chain([0]).format(" ")).ok();
    }
    for index in 0..formula.clause_count() {
        if index.is_multiple_of(LINES_BETWEEN_POLLS) {
            control.check()?;
        }
        for literal in formula.clause(index) {
            write!(text, "{} ", literal.dimacs()).ok();
        }
        text += "0\n";
    }
    Ok(text)
}
