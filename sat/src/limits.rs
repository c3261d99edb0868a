//! The refusals of a translation that would be too large.

use essence_lang::control::Halt;
use essence_lang::diagnostic::{Diagnostic, Limit};
use essence_lang::source::Span;

fn placed(error: Diagnostic, span: Span, label: &str) -> Diagnostic {
    if span.is_empty() { error } else { error.at(span, label) }
}

fn over_budget(limit: Limit, span: Span, label: &str, max_clauses: usize) -> Halt {
    placed(limit.error(), span, label)
        .note(format!("the budget is {max_clauses} clauses"))
        .help("try smaller parameters or another model, or raise the budget with --max-clauses")
        .into()
}

pub(crate) fn too_many_clauses(span: Span, max_clauses: usize) -> Halt {
    over_budget(Limit::Clauses, span, "this needs the most", max_clauses)
}

pub(crate) fn too_many_cells(span: Span, max_clauses: usize) -> Halt {
    over_budget(Limit::Cells, span, "this needs too many", max_clauses)
}

pub(crate) fn too_many_terms(span: Span, max_clauses: usize) -> Halt {
    over_budget(Limit::Unrolling, span, "this has too many cases", max_clauses)
}

pub(crate) fn overflow(span: Span) -> Diagnostic {
    placed(Limit::Overflow.error(), span, "the result of this may not fit")
        .note("integers lie between -2**63 and 2**63 - 1")
        .help("give the variables in it smaller domains")
}
