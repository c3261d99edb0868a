//! Which panes there are.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tui) enum Id {
    Spec,
    Ast,
    Refinement,
    Flat,
    Clauses,
    Solution,
    Solver,
    Lesson,
    Steps,
    Cells,
    Diff,
    Representations,
    Models,
    Comparison,
    Help,
    Demos,
    Log,
}

use Id::*;

use crate::workbench::View;

impl Id {
    pub(in crate::tui) const STAGES: [Id; 7] =
        [Spec, Ast, Refinement, Flat, Clauses, Solution, Solver];
    pub(in crate::tui) const ALL: [Id; 17] = [
        Spec,
        Ast,
        Refinement,
        Flat,
        Clauses,
        Solution,
        Solver,
        Lesson,
        Steps,
        Cells,
        Diff,
        Representations,
        Models,
        Comparison,
        Help,
        Demos,
        Log,
    ];

    pub(in crate::tui) fn of(view: View) -> Self {
        match view {
            View::Spec => Spec,
            View::Ast => Ast,
            View::Refinement => Refinement,
            View::Flat => Flat,
            View::Clauses => Clauses,
            View::Solution => Solution,
            View::Steps => Steps,
            View::Cells => Cells,
            View::Diff => Diff,
            View::Representations => Representations,
            View::Models => Models,
            View::Demos => Demos,
            View::Solver => Solver,
        }
    }

    /// Whether it opens over the others, until it is closed.
    pub(in crate::tui) fn is_popup(self) -> bool {
        !Self::STAGES.contains(&self) && self != Lesson
    }

    /// Whether it is only read, so that keys scroll it and it has no cursor.
    pub(in crate::tui) fn is_prose(self) -> bool {
        matches!(self, Lesson | Diff | Help | Log)
    }

    pub(in crate::tui) fn title(self) -> String {
        match self {
            Ast => "AST".to_owned(),
            Demos => "Demos and lessons".to_owned(),
            _ => format!("{self:?}"),
        }
    }
}
