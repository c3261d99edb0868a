//! Every key, in one table that feeds the keyboard, the key bar and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::editor::Edit;
use super::panes::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Runs a command as if it had been typed.
    Run(&'static str),
    /// Goes to the prompt with the start of a command.
    Begin(&'static str),
    Show(Id),
    Cycle(isize),
    Move(isize),
    Page(isize),
    First,
    Last,
    Left,
    Right,
    /// Enter on a row.
    Choose,
    /// A pane's other way of showing its rows.
    Toggle,
    /// To the next or the previous row that stands out.
    Leap(isize),
    Pin,
    /// Runs this command on the selected line of the spec.
    OnLine(&'static str),
    Explain,
    Search,
    Seek(isize),
    Zoom,
    Hide,
    Layout,
    Play,
    Theme,
    Back,
    Interrupt,
    Suspend,
    Quit,
    Submit,
    Complete(isize),
    Recall,
    Edit(Edit),
}

/// Where a key works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Anywhere,
    EmptyPrompt,
    Prompt,
    /// The panes of the stages, and the lesson.
    Panes,
    /// Those, and whatever opens over them.
    Lists,
    Only(Id),
}

pub(super) struct Binding {
    pub(super) scope: Scope,
    /// Each key's name, with what it does. The key bar shows the first.
    pub(super) keys: &'static [(&'static str, Action)],
    pub(super) help: &'static str,
    /// Its words in the key bar, or nothing if only the help has it.
    pub(super) hint: &'static str,
}

const fn bind(
    scope: Scope,
    keys: &'static [(&'static str, Action)],
    hint: &'static str,
    help: &'static str,
) -> Binding {
    Binding { scope, keys, help, hint }
}

use Action as A;
use Scope::{Anywhere, EmptyPrompt, Lists, Only, Panes, Prompt};

/// Within a scope, in the order of the key bar.
#[rustfmt::skip]
pub(super) const BINDINGS: &[Binding] = &[
    bind(EmptyPrompt, &[("Enter", A::Submit)], "next solution", "the next solution"),
    bind(EmptyPrompt, &[("Tab", A::Cycle(1)), ("Shift-Tab", A::Cycle(-1))], "panes", "go to the panes"),
    bind(EmptyPrompt, &[(":", A::Begin(":"))], "commands", "list the commands"),
    bind(EmptyPrompt, &[("?", A::Show(Id::Help))], "help", "this help"),
    bind(EmptyPrompt, &[("Ctrl-D", A::Quit)], "", "quit"),

    bind(Anywhere, &[("Ctrl-O", A::Show(Id::Demos))], "demos", "open a demo or a lesson"),
    bind(Anywhere, &[("Esc", A::Back), ("Ctrl-C", A::Interrupt)], "", "stop the work in hand"),
    bind(Anywhere, &[("F1", A::Explain)], "", "explain the word at the cursor, or show this help"),
    bind(Anywhere, &[("F2", A::Layout)], "", "the layout for modelling, or for teaching"),
    bind(Anywhere, &[("Ctrl-Z", A::Suspend)], "", "go to the shell, until fg"),
    bind(Anywhere, &[("Ctrl-Q", A::Quit)], "quit", "quit"),

    bind(Panes, &[("Enter", A::Submit), ("n", A::Run(":next"))], "next", "the next solution"),
    bind(Panes, &[("Tab", A::Cycle(1)), ("Shift-Tab", A::Cycle(-1))], "pane", "the next or the previous pane"),
    bind(Panes, &[("1", A::Show(Id::Spec)), ("2", A::Show(Id::Ast)), ("3", A::Show(Id::Refinement)), ("4", A::Show(Id::Clauses)), ("5", A::Show(Id::Solution)), ("6", A::Show(Id::Flat)), ("7", A::Show(Id::Solver))], "", "go straight to a pane"),
    bind(Panes, &[("z", A::Zoom)], "zoom", "give the pane the whole screen"),
    bind(Panes, &[("M", A::Layout)], "", "the layout for modelling, or for teaching"),
    bind(Panes, &[("x", A::Hide)], "", "hide the pane"),
    bind(Panes, &[("p", A::Run(":prev"))], "", "the previous solution"),
    bind(Panes, &[("#", A::Begin(":go "))], "", "go to a solution by its number"),
    bind(Panes, &[("a", A::Play)], "", "play the solutions, until a key is pressed"),
    bind(Panes, &[("b", A::Run(":best"))], "", "the best solution"),
    bind(Panes, &[("0", A::Run(":reset"))], "", "start the solutions again"),
    bind(Panes, &[("w", A::Run(":why"))], "", "why is there no solution?"),
    bind(Panes, &[("f", A::Run(":forced"))], "", "what do all solutions share?"),
    bind(Panes, &[("S", A::Run(":trace"))], "", "watch the search for the next solution"),
    bind(Panes, &[("u", A::Run(":undo")), ("U", A::Run(":redo"))], "", "take back the last change, or put it back"),
    bind(Panes, &[("r", A::Run(":repr")), ("m", A::Run(":models")), ("c", A::Run(":compare")), ("s", A::Run(":steps"))], "", "representations, models, comparison, steps"),
    bind(Panes, &[("v", A::Run(":cells"))], "", "the solution beside the cells that hold it"),
    bind(Panes, &[("D", A::Run(":diff"))], "", "the previous model beside this one"),
    bind(Panes, &[("e", A::Run(":edit"))], "", "edit the spec"),
    bind(Panes, &[("L", A::Show(Id::Log))], "", "the log of all replies"),
    bind(Panes, &[("T", A::Theme)], "", "the next theme"),
    bind(Panes, &[("Esc", A::Back), ("q", A::Back)], "prompt", "return to the prompt"),

    bind(Lists, &[("↓", A::Move(1)), ("↑", A::Move(-1)), ("j", A::Move(1)), ("k", A::Move(-1))], "", "move down or up"),
    bind(Lists, &[("l", A::Right), ("h", A::Left)], "", "the same as → and ←"),
    bind(Lists, &[("PgDn", A::Page(1)), ("PgUp", A::Page(-1))], "", "move by a page"),
    bind(Lists, &[("Home", A::First), ("End", A::Last), ("g", A::First), ("G", A::Last)], "", "go to either end"),
    bind(Lists, &[("/", A::Search)], "", "search"),
    bind(Lists, &[(".", A::Seek(1)), (",", A::Seek(-1))], "", "the next or the previous row that was found or linked"),
    bind(Lists, &[(":", A::Begin(":"))], "", "type a command"),
    bind(Lists, &[("Esc", A::Back), ("q", A::Back)], "close", "close what is open"),
    bind(Lists, &[("?", A::Show(Id::Help))], "help", "this help"),

    bind(Only(Id::Spec), &[("→", A::Right), ("←", A::Left)], "narrow", "select a smaller or a larger piece of the line"),
    bind(Only(Id::Spec), &[("s", A::Run(":steps"))], "steps", "refine the selected constraint, rule by rule"),
    bind(Only(Id::Spec), &[("e", A::Run(":edit"))], "edit", "open the spec in your editor"),
    bind(Only(Id::Spec), &[("i", A::OnLine("change"))], "", "change this line at the prompt"),
    bind(Only(Id::Spec), &[("Space", A::Toggle)], "", "switch this line off or on"),
    bind(Only(Id::Spec), &[("d", A::OnLine("drop"))], "", "drop this line"),
    bind(Only(Id::Ast), &[("Space", A::Toggle), ("←", A::Left), ("→", A::Right)], "fold", "fold or unfold a node"),
    bind(Only(Id::Refinement), &[("r", A::Run(":repr"))], "representation", "choose a representation"),
    bind(Only(Id::Refinement), &[("s", A::Run(":steps"))], "steps", "refine the selected constraint, rule by rule"),
    bind(Only(Id::Refinement), &[("c", A::Run(":compare"))], "compare", "compare the models"),
    bind(Only(Id::Refinement), &[("Space", A::Toggle)], "", "fold or unfold the parameters"),
    bind(Only(Id::Flat), &[("→", A::Right), ("←", A::Left)], "pass", "the next or the previous pass"),
    bind(Only(Id::Clauses), &[("d", A::Toggle)], "DIMACS", "show names or DIMACS numbers"),
    bind(Only(Id::Clauses), &[("/", A::Search)], "search", "search the clauses"),
    bind(Only(Id::Clauses), &[("→", A::Right), ("←", A::Left)], "group", "the next or the previous group"),
    bind(Only(Id::Solution), &[("→", A::Run(":next")), ("←", A::Run(":prev"))], "step", "the next or the previous solution"),
    bind(Only(Id::Solution), &[("a", A::Play)], "play", "play the solutions"),
    bind(Only(Id::Solution), &[("=", A::Pin)], "pin", "keep this variable's value from now on"),
    bind(Only(Id::Solution), &[("v", A::Run(":cells"))], "cells", "see the cells that hold the solution"),
    bind(Only(Id::Solution), &[("t", A::Toggle)], "text", "show pictures or text"),
    bind(Only(Id::Solution), &[(">", A::Leap(1)), ("<", A::Leap(-1))], "", "scroll a wide grid sideways"),
    bind(Only(Id::Solver), &[("→", A::Right), ("←", A::Left), ("Enter", A::Right), ("Space", A::Right)], "step", "the next or the previous moment of the search"),
    bind(Only(Id::Solver), &[("]", A::Leap(1)), ("[", A::Leap(-1))], "conflict", "the next or the previous conflict"),
    bind(Only(Id::Solver), &[("n", A::Run(":next"))], "solution", "the solution that the search found"),
    bind(Only(Id::Steps), &[("→", A::Right), ("←", A::Left), ("Enter", A::Right), ("Space", A::Right)], "next step", "the next or the previous step"),
    bind(Only(Id::Cells), &[("→", A::Run(":next\n:cells")), ("←", A::Run(":prev\n:cells"))], "step", "the next or the previous solution"),
    bind(Only(Id::Cells), &[("r", A::Run(":repr"))], "representation", "choose a representation"),
    bind(Only(Id::Diff), &[("u", A::Run(":undo"))], "undo", "take the change back"),
    bind(Only(Id::Representations), &[("Enter", A::Choose)], "use it", "use this representation"),
    bind(Only(Id::Models), &[("Enter", A::Choose)], "use it", "use this model"),
    bind(Only(Id::Comparison), &[("Enter", A::Choose)], "use it", "use this model"),
    bind(Only(Id::Demos), &[("Enter", A::Choose)], "open", "open the demo or lesson; type to search"),
    bind(Only(Id::Demos), &[("→", A::Right), ("←", A::Left)], "instance", "another instance of the demo"),

    bind(Prompt, &[("Enter", A::Submit)], "run", "run the line, or go on to another if it is unfinished"),
    bind(Prompt, &[("Tab", A::Complete(1)), ("Shift-Tab", A::Complete(-1))], "complete", "complete a command, name, path or \\symbol"),
    bind(Prompt, &[("↑", A::Move(-1)), ("↓", A::Move(1)), ("Ctrl-P", A::Move(-1)), ("Ctrl-N", A::Move(1))], "history", "earlier and later lines"),
    bind(Prompt, &[("Ctrl-R", A::Recall)], "search", "search the history"),
    bind(Prompt, &[("Alt-Enter", A::Edit(Edit::NewLine))], "new line", "start another line"),
    bind(Prompt, &[("Ctrl-J", A::Submit)], "", "the same as Enter"),
    bind(Prompt, &[("PgUp", A::Show(Id::Log))], "", "the log of all replies"),
    bind(Prompt, &[("←", A::Edit(Edit::Left)), ("→", A::Edit(Edit::Right)), ("Ctrl-B", A::Edit(Edit::Left)), ("Ctrl-F", A::Edit(Edit::Right))], "", "move by a character"),
    bind(Prompt, &[("Ctrl-←", A::Edit(Edit::WordLeft)), ("Ctrl-→", A::Edit(Edit::WordRight)), ("Alt-b", A::Edit(Edit::WordLeft)), ("Alt-f", A::Edit(Edit::WordRight))], "", "move by a word"),
    bind(Prompt, &[("Home", A::Edit(Edit::Start)), ("End", A::Edit(Edit::End)), ("Ctrl-A", A::Edit(Edit::Start)), ("Ctrl-E", A::Edit(Edit::End))], "", "go to either end of the line"),
    bind(Prompt, &[("Backspace", A::Edit(Edit::Backspace)), ("Delete", A::Edit(Edit::Delete)), ("Ctrl-H", A::Edit(Edit::Backspace)), ("Ctrl-D", A::Edit(Edit::Delete))], "", "delete a character"),
    bind(Prompt, &[("Ctrl-W", A::Edit(Edit::CutWord)), ("Ctrl-U", A::Edit(Edit::CutStart)), ("Ctrl-K", A::Edit(Edit::CutEnd))], "", "cut a word, or to either end"),
    bind(Prompt, &[("Ctrl-Y", A::Edit(Edit::Paste))], "", "put back what was cut or cleared"),
];

/// The bindings in force, those of the first scope first.
pub(super) fn within(scopes: &[Scope]) -> impl Iterator<Item = &'static Binding> {
    scopes.iter().flat_map(|scope| BINDINGS.iter().filter(move |binding| binding.scope == *scope))
}

pub(super) fn action(scopes: &[Scope], key: KeyEvent) -> Option<Action> {
    let pressed = name(key)?;
    let mut keys = within(scopes).flat_map(|binding| binding.keys);
    keys.find(|(name, _)| *name == pressed).map(|(_, action)| *action)
}

/// The letter that a key types, if it types one. Some systems report AltGr as Ctrl with Alt.
pub(super) fn letter(key: KeyEvent) -> Option<char> {
    let [control, alt] =
        [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|held| key.modifiers.contains(held));
    key.code.as_char().filter(|_| control == alt)
}

pub(super) fn name(key: KeyEvent) -> Option<String> {
    let held = match key.modifiers {
        _ if letter(key).is_some() => "",
        held if held.contains(KeyModifiers::CONTROL) => "Ctrl-",
        held if held.contains(KeyModifiers::ALT) => "Alt-",
        _ => "",
    };
    let own = match key.code {
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(letter) if held == "Ctrl-" => &letter.to_uppercase().to_string(),
        KeyCode::Char(letter) => &letter.to_string(),
        KeyCode::F(number) => &format!("F{number}"),
        KeyCode::Enter => "Enter",
        KeyCode::Tab => "Tab",
        KeyCode::BackTab => "Shift-Tab",
        KeyCode::Esc => "Esc",
        KeyCode::Backspace => "Backspace",
        KeyCode::Delete => "Delete",
        KeyCode::Up => "↑",
        KeyCode::Down => "↓",
        KeyCode::Left => "←",
        KeyCode::Right => "→",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::PageUp => "PgUp",
        KeyCode::PageDown => "PgDn",
        _ => return None,
    };
    Some(format!("{held}{own}"))
}
