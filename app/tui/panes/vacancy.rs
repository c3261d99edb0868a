//! What a pane with no rows says instead: why it has none, and what to do.

use itertools::Itertools;

use super::Id::{self, *};
use crate::text::{Line, Role};
use crate::workbench::Snapshot;

pub(in crate::tui) fn vacancy(id: Id, snapshot: &Snapshot) -> Line {
    let stages = &snapshot.stages;
    let missing = stages.missing.iter().map(|id| &*stages.spec.declaration(*id).name);
    let missing = missing.collect_vec().join(", ");
    let is_enter_taken = snapshot.lesson.as_ref().is_some_and(|page| page.passed);
    let sentence = match id {
        Spec => {
            "Nothing is loaded. Press `Ctrl-O` for a demo, `:load` a file, or type a first \
             statement, such as `find s : set (size 2) of int(1..4)`."
        }
        Ast => "The spec's syntax tree comes here, with every type.",
        Refinement | Flat | Clauses | Solution if !missing.is_empty() => {
            &format!("Waiting for {missing}. Use `:params FILE` or `:set NAME VALUE`.")
        }
        Refinement => "The Essence' model of the spec comes here.",
        Flat if stages.translation.is_some() => "`:flat` unrolls this model.",
        Flat => "The constraints come here once their quantifiers are unrolled.",
        Clauses if stages.translation.is_some() => "This model needs no clauses.",
        Clauses => "The clauses that the SAT solver is given come here.",
        Solution if is_enter_taken => "`:next` finds the first solution.",
        Solution if stages.translation.is_some() => "Press `Enter` for the first solution.",
        Solution => "Solutions come here.",
        Solver if snapshot.answers.story.is_some() => {
            "Nothing is forced. `:assume EXPR` decides something."
        }
        Solver => "`:trace` watches the next search, and `:assume EXPR` leads one.",
        Representations => "This spec leaves no representation to choose.",
        Steps => "There is no constraint to refine.",
        Demos => "Nothing matches.",
        Cells => "The spec has no decision variable.",
        Lesson | Diff | Models | Comparison | Help | Log => "",
    };
    Line::prose(Role::Muted, sentence)
}
