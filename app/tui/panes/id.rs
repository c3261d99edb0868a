//! Which panes there are.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Id {
    Spec,
    Ast,
    Refinement,
    Flat,
    Clauses,
    Solution,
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

impl Id {
    pub(in crate::tui) const STAGES: [Id; 6] = [Spec, Ast, Refinement, Flat, Clauses, Solution];
    pub(in crate::tui) const ALL: [Id; 16] = [
        Spec,
        Ast,
        Refinement,
        Flat,
        Clauses,
        Solution,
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
