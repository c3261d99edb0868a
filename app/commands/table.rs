//! Every command, in the order that help lists them.

use essence_sat::ExportFormat;

use super::Argument::*;
use super::{
    Command, Section, cells, clauses, compare, diff, draw, editing, examples, export, expression,
    files, forced, front, help, parameters, passes, refinement, relax, solution, solver, spec,
    stages, stepping, steps, variety, why,
};

pub const SECTIONS: &[Section] = &[
    Section { title: "The spec and its parameters", commands: SPEC },
    Section { title: "Solutions", commands: SOLUTIONS },
    Section { title: "Explanations", commands: EXPLANATIONS },
    Section { title: "The solver", commands: SOLVER },
    Section { title: "Stages", commands: STAGES },
    Section { title: "Models", commands: MODELS },
    Section { title: "Demos and lessons", commands: EXAMPLES },
    Section { title: "The workbench", commands: WORKBENCH },
];

const SPEC: &[Command] = &[
    Command {
        name: "load",
        usage: "SPEC [PARAMS...]",
        arguments: &[Path, Path, Path, Path],
        summary: "Start again on a spec",
        details: "Its files are followed: saving one from any editor reloads it. Put a name with \
                  spaces in quotes.",
        run: files::load,
    },
    Command {
        name: "params",
        usage: "[FILE...]",
        arguments: &[Path, Path, Path],
        summary: "Load parameters, or show them",
        details: "A file may be Essence, YAML, JSON, CSV or TSV. Values from `:set` stay only where \
                  it has none. If several files were loaded, so do those with other parameters.",
        run: parameters::params,
    },
    Command {
        name: "set",
        usage: "NAME VALUE",
        arguments: &[Parameter, Expression],
        summary: "Give a parameter a value",
        details: "The value is YAML or Essence, as in `:set n 8` or `:set s {1, 2}`. It wins \
                  over the file.",
        run: parameters::set,
    },
    Command {
        name: "undo",
        usage: "",
        arguments: &[],
        summary: "Take back the last change",
        details: "Constraints come out of the live solver, which keeps what it has learnt.",
        run: spec::undo,
    },
    Command {
        name: "redo",
        usage: "",
        arguments: &[],
        summary: "Put back what was taken back",
        details: "It works until the next change.",
        run: editing::redo,
    },
    Command {
        name: "change",
        usage: "LINE [TEXT]",
        arguments: &[Number, Expression],
        summary: "Rewrite the constraint or declaration on a line",
        details: "With no TEXT, the old one is put at the prompt for you to edit. Lines are those \
                  of `:spec`. The file is untouched until you `:save`.",
        run: editing::change,
    },
    Command {
        name: "off",
        usage: "LINE",
        arguments: &[Number],
        summary: "Switch a line off",
        details: "Each constraint or declaration that touches the line becomes a comment.",
        run: editing::off,
    },
    Command {
        name: "on",
        usage: "LINE",
        arguments: &[Number],
        summary: "Switch a line on again",
        details: "That works after a save too.",
        run: editing::on,
    },
    Command {
        name: "drop",
        usage: "LINE",
        arguments: &[Number],
        summary: "Remove what is on a line",
        details: "Each constraint or declaration that touches the line goes. `:undo` brings it back.",
        run: editing::drop,
    },
    Command {
        name: "pin",
        usage: "[NAME...|EXPR]",
        arguments: &[Expression],
        summary: "Keep variables at their current values",
        details: "It adds a constraint for each that is named, or for all. `:pin f(1)` keeps \
                  just that entry, and any other expression will do. `:undo` takes them back.",
        run: spec::pin,
    },
    Command {
        name: "edit",
        usage: "[params]",
        arguments: &[OneOf(&["params"])],
        summary: "Open the spec in your editor",
        details: "That is the one in VISUAL or EDITOR. Typed statements stay after the file's \
                  own. `:edit params` opens the parameters, and `:edit FILE` one of several.",
        run: files::edit,
    },
    Command {
        name: "reload",
        usage: "",
        arguments: &[],
        summary: "Read the files again",
        details: "Typed statements and `:set` values stay. If a file has errors, the last good \
                  state is kept.",
        run: files::reload,
    },
    Command {
        name: "save",
        usage: "[FILE]",
        arguments: &[Path],
        summary: "Write the spec as it now stands",
        details: "A name that ends in .yaml, .json or .param gets the parameters instead, and \
                  one that ends in .csv, .solution, solution.yaml or solution.json gets the \
                  current solution, and one in .svg its picture. It asks before \
                  it replaces a file of yours.",
        run: files::save,
    },
    Command {
        name: "export",
        usage: "FORMAT FILE",
        arguments: &[OneOf(&ExportFormat::NAMES), Path],
        summary: "Write the model for another solver",
        details: "FORMAT is eprime, dimacs, pmc, minizinc, minion or eclipse. It may be left out \
                  if FILE ends in .eprime, .cnf, .pmc, .mzn, .minion or .ecl.",
        run: export::export,
    },
    Command {
        name: "new",
        usage: "",
        arguments: &[],
        summary: "Start again from nothing",
        details: "",
        run: files::new,
    },
    Command {
        name: "recover",
        usage: "",
        arguments: &[],
        summary: "Bring back unsaved statements",
        details: "Each statement is kept in a draft as you type it. This loads the newest draft \
                  that was left behind, and each time after that an older one.",
        run: files::recover,
    },
];

const SOLUTIONS: &[Command] = &[
    Command {
        name: "next",
        usage: "[N]",
        arguments: &[Number],
        summary: "Show the next solution, or the next N",
        details: "So does Enter on an empty line. With an objective, the steps are the \
                  improvements, then the proof, then the other optimal solutions.",
        run: stepping::next,
    },
    Command {
        name: "prev",
        usage: "[N]",
        arguments: &[Number],
        summary: "Go back one solution, or N",
        details: "",
        run: stepping::previous,
    },
    Command {
        name: "go",
        usage: "N",
        arguments: &[Number],
        summary: "Go to solution N",
        details: "",
        run: stepping::go,
    },
    Command {
        name: "all",
        usage: "",
        arguments: &[],
        summary: "Show every solution",
        details: "With an objective, every optimal one.",
        run: stepping::all,
    },
    Command {
        name: "count",
        usage: "",
        arguments: &[],
        summary: "Count the solutions",
        details: "With an objective, the optimal ones. The stepping stays where it was.",
        run: stepping::count,
    },
    Command {
        name: "best",
        usage: "",
        arguments: &[],
        summary: "Find the best solution, and prove it",
        details: "If you stop it, you get the best so far.",
        run: stepping::best,
    },
    Command {
        name: "different",
        usage: "",
        arguments: &[],
        summary: "Show a solution far from those seen",
        details: "It says in how many entries or members that differs from the nearest. With an \
                  objective, it is another optimal one.",
        run: variety::different,
    },
    Command {
        name: "only",
        usage: "[NAME...]",
        arguments: &[Expression],
        summary: "List and count over these variables alone",
        details: "Solutions that agree on them count as one. With no name, all variables count.",
        run: variety::only,
    },
    Command {
        name: "seed",
        usage: "[N]",
        arguments: &[Number],
        summary: "Start again, in another order",
        details: "A seed gives the same order on every run. 0 is the usual one.",
        run: variety::seed,
    },
    Command {
        name: "reset",
        usage: "",
        arguments: &[],
        summary: "Go back before the first solution",
        details: "",
        run: stepping::reset,
    },
    Command {
        name: "solution",
        usage: "[FORMAT]",
        arguments: &[OneOf(&["yaml", "json", "csv", "svg"])],
        summary: "Write the current solution as text",
        details: "FORMAT is `yaml`, `json`, `csv` or `svg`. With none, it is Essence.",
        run: solution::write,
    },
    Command {
        name: "draw",
        usage: "[KIND(ARGUMENTS)]",
        arguments: &[
            OneOf(&["gantt", "graph", "map", "boxes", "grid", "bars", "auto", "off"]),
            Expression,
        ],
        summary: "Choose a picture, or list the kinds",
        details: "The arguments are Essence expressions, as in `:draw gantt(start, length, machine)` \
                  or `:draw graph(edges, cycle: walk)`. A spec has the same after `$ draw`. \
                  `:draw off` draws each variable by its type, and `:draw auto` goes back.",
        run: draw::draw,
    },
];

const EXPLANATIONS: &[Command] = &[
    Command {
        name: "why",
        usage: "[next|not EXPR]",
        arguments: &[Expression],
        summary: "Explain why there is no solution",
        details: "It gives constraints and domain attributes that conflict, none of which can be \
                  left out. `:why not EXPR` does the same for solutions where EXPR holds, or \
                  shows one. `:why next` goes on to another conflict.",
        run: why::why,
    },
    Command {
        name: "relax",
        usage: "[LINE...]",
        arguments: &[Number],
        summary: "Find the fewest cases to give up",
        details: "A case is one binding of a constraint's outer `forAll`s. With LINEs, only those \
                  constraints may give way. It shows a solution that keeps all the rest, which \
                  `:save` can write. If you stop it, you get the best so far.",
        run: relax::relax,
    },
    Command {
        name: "forced",
        usage: "",
        arguments: &[],
        summary: "Show what all solutions share",
        details: "It goes down to members and entries. Once the optimum is proved, only optimal \
                  solutions count.",
        run: forced::forced,
    },
];

const SOLVER: &[Command] = &[
    Command {
        name: "trace",
        usage: "[N|all]",
        arguments: &[OneOf(&["all"])],
        summary: "Watch the search for the next solution",
        details: "It shows each decision, what that forces and by which line, and each conflict, \
                  learnt clause and jump back. `:next` then shows the solution. The line REPL \
                  prints the first N lines, and by default 40.",
        run: solver::trace,
    },
    Command {
        name: "assume",
        usage: "[EXPR|none]",
        arguments: &[Expression],
        summary: "Decide something, and see what that forces",
        details: "Decisions add up, and last when the model changes: `:assume` alone shows them \
                  again. `:undo` takes back the last, and `:assume none` all. They do not change \
                  the solutions.",
        run: solver::assume,
    },
];

const STAGES: &[Command] = &[
    Command {
        name: "spec",
        usage: "",
        arguments: &[],
        summary: "Show the spec",
        details: "",
        run: stages::spec,
    },
    Command {
        name: "ast",
        usage: "",
        arguments: &[],
        summary: "Show its tree, with types",
        details: "",
        run: stages::ast,
    },
    Command {
        name: "type",
        usage: "EXPR",
        arguments: &[Expression],
        summary: "Show the type of an expression",
        details: "",
        run: expression::show_type,
    },
    Command {
        name: "refine",
        usage: "",
        arguments: &[],
        summary: "Show the Essence' model",
        details: "",
        run: stages::refine,
    },
    Command {
        name: "steps",
        usage: "[N|NAME]",
        arguments: &[Expression],
        summary: "Show refinement, step by step",
        details: "With N, of that constraint alone; the objective comes after the last. With NAME, \
                  of that variable. Each step is true Essence, and you can type it back.",
        run: steps::steps,
    },
    Command {
        name: "cells",
        usage: "[NAME]",
        arguments: &[Expression],
        summary: "Show the solution beside the cells that hold it",
        details: "`T` is true and `·` is false. An expression may name these variables too.",
        run: cells::cells,
    },
    Command {
        name: "flat",
        usage: "[LINE|all]",
        arguments: &[OneOf(&["all"])],
        summary: "Show the unrolled constraints, pass by pass",
        details: "Under each pass, `−` marks a constraint that it takes away and `+` one that it \
                  puts in. `:flat 7` keeps to line 7.",
        run: passes::flat,
    },
    Command {
        name: "without",
        usage: "[PASS...]",
        arguments: &[Pass; 6],
        summary: "List the passes, or leave some out",
        details: "The passes simplify the constraints or aid the search, and never change the \
                  solutions. `:without all` leaves CaDiCaL on clauses, and `:without none` \
                  brings them back.",
        run: passes::without,
    },
    Command {
        name: "clauses",
        usage: "[WHICH]",
        arguments: &[OneOf(&["all", "costs", "dimacs"])],
        summary: "Show the clauses, by origin",
        details: "`:clauses 7` keeps to line 7, and `:clauses /TEXT` to those that mention TEXT. \
                  Add `dimacs` for numbers and `all` for no limit. `:clauses costs` counts them \
                  by line.",
        run: clauses::clauses,
    },
    Command {
        name: "stats",
        usage: "",
        arguments: &[],
        summary: "Show sizes and times",
        details: "",
        run: stages::statistics,
    },
];

const MODELS: &[Command] = &[
    Command {
        name: "repr",
        usage: "[NAME REPRESENTATION]",
        arguments: &[Level, Representation],
        summary: "List representations, or choose one",
        details: "`:repr NAME` explains those of one level. Two joined by + are channelled, as \
                  in `:repr s occurrence+explicit`.",
        run: refinement::representation,
    },
    Command {
        name: "models",
        usage: "[all]",
        arguments: &[OneOf(&["all"])],
        summary: "List the numbered models",
        details: "",
        run: refinement::models,
    },
    Command {
        name: "model",
        usage: "[K]",
        arguments: &[Number],
        summary: "Choose model K, or describe this one",
        details: "Model 1 is the default. The solutions are the same in each, but not their \
                  order.",
        run: refinement::model,
    },
    Command {
        name: "diff",
        usage: "",
        arguments: &[],
        summary: "Set the previous model beside this one",
        details: "Between them, `−` marks what has gone, `+` what is new and `~` what has changed.",
        run: diff::diff,
    },
    Command {
        name: "compare",
        usage: "[K...] [TIME]",
        arguments: &[Number],
        summary: "Race models against each other",
        details: "Each looks for one solution or the optimum. `:compare 1 4 9 30s` gives those \
                  three 30 seconds each. The default is six models and 5 seconds.",
        run: compare::compare,
    },
    Command {
        name: "symmetry",
        usage: "[keep|break]",
        arguments: &[OneOf(&["keep", "break"])],
        summary: "Count renamings apart, or as one",
        details: "With `break`, solutions that differ only by renaming the members of unnamed \
                  types come once.",
        run: refinement::symmetry,
    },
];

const EXAMPLES: &[Command] = &[
    Command {
        name: "demo",
        usage: "[NAME [INSTANCE]]",
        arguments: &[Demo, OneOf(&["small", "large", "impossible"])],
        summary: "Browse the built-in problems, or open one",
        details: "Part of a name will do, as will a CSPLib number. `:edit` changes a copy of the \
                  spec, and `:save FILE` keeps it.",
        run: examples::demo,
    },
    Command {
        name: "learn",
        usage: "[LESSON]",
        arguments: &[Lesson],
        summary: "List the lessons, or start one",
        details: "Give a number, a name or a lesson file. Within a lesson, `:learn hint` helps, \
                  `:learn answer` does the task, and `:learn again` restarts the step. \
                  `:learn next`, `:learn back` and `:learn stop` move about.",
        run: examples::learn,
    },
];

const WORKBENCH: &[Command] = &[
    Command {
        name: "limit",
        usage: "[SECONDS|off]",
        arguments: &[OneOf(&["off"])],
        summary: "Set a time limit for each line",
        details: "",
        run: front::time_limit,
    },
    Command {
        name: "theme",
        usage: "[NAME]",
        arguments: &[Theme],
        summary: "Choose the colours, or list the themes",
        details: "",
        run: front::theme,
    },
    Command {
        name: "pictures",
        usage: "on|off",
        arguments: &[OneOf(&["on", "off"])],
        summary: "Draw solutions in the line REPL, or not",
        details: "Without pictures every reply is plain text, which suits a screen reader.",
        run: solution::pictures,
    },
    Command {
        name: "tui",
        usage: "",
        arguments: &[],
        summary: "Switch to the full screen",
        details: "",
        run: front::full_screen,
    },
    Command {
        name: "line",
        usage: "",
        arguments: &[],
        summary: "Switch to the line REPL",
        details: "",
        run: front::line,
    },
    Command {
        name: "help",
        usage: "[TOPIC]",
        arguments: &[Topic],
        summary: "Show this, or more on a topic",
        details: "",
        run: help::help,
    },
    Command {
        name: "quit",
        usage: "",
        arguments: &[],
        summary: "Leave",
        details: "Statements that you have not saved are kept for `:recover`.",
        run: front::quit,
    },
];
