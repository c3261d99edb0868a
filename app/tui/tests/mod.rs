//! Presses keys, and reads the frames.

mod user;

use crossterm::event::{Event as Input, MouseButton, MouseEventKind};
use itertools::Itertools;

use super::keys::{self, BINDINGS};
use user::{User, key_named};

/// It has one solution, so no frame depends on the order in which the solver finds them.
const SPEC: &str = "find s : set of int(1..4)
such that
    1 ∈ s,
    ∀ i : int(1..3) . i ∈ s ↔ ¬(i + 1 ∈ s)
";
const CONFLICT: &str = "find s : set of int(1..3)
such that ∀ i : int(1..3) . i ∈ s
such that 1 ∈ s ∨ 3 ∈ s
such that ¬(2 ∈ s)
";

#[test]
fn a_small_terminal_has_tabs() {
    insta::assert_snapshot!(User::opening(SPEC, (80, 24)).press("Enter").timeless());
}

#[test]
fn a_selected_line_is_marked_in_every_pane() {
    insta::assert_snapshot!(User::opening(SPEC, (120, 34)).press("Enter Tab 1 G").timeless());
}

#[test]
fn a_conflict_is_marked_in_the_source() {
    insta::assert_snapshot!(User::opening(CONFLICT, (80, 24)).press("Enter :why Enter").timeless());
}

#[test]
fn a_step_shows_its_rule_with_before_and_after() {
    insta::assert_snapshot!(User::opening(SPEC, (80, 24)).press("Tab G s →").timeless());
}

#[test]
fn a_step_is_in_view_with_the_formula_that_it_starts_from() {
    let golomb = "find Ticks : set (size 5) of int(0..32)
        such that ∀ p, q : set (size 2) of int ⊆ Ticks . p ≠ q → max(p) − min(p) ≠ max(q) − min(q)";
    let mut user = User::opening(golomb, (100, 30));
    user.press(":steps Space 1 Enter");
    for direction in ["→", "→", "→", "→", "←", "←", "←"] {
        let frame = user.press(direction).frame();
        let (above, below) = frame.split_once("┃›").unwrap();
        assert!(above.contains("forAll p") && below.contains("Ticks_Explicit[q1]"), "{frame}");
    }
}

#[test]
fn the_cells_follow_the_stepping_and_a_change_of_model_keeps_the_solution() {
    let mut user = User::opening("find s : set of int(1..3) such that 3 in s", (100, 30));
    assert!(user.press("Enter :cells Enter").frame().contains("s_Occurrence"));
    assert!(user.press("→").frame().contains("solution 2 ┓"), "{}", user.frame());
    let frame = user.press(":repr Space s Space marker Enter").frame();
    assert!(
        frame.contains("the same solution") && frame.contains("from before the change"),
        "{frame}"
    );
    let frame = user.press(":diff Enter").frame();
    assert!(
        frame.contains("s: occurrence") && frame.contains("+ $ s: slots are sorted"),
        "{frame}"
    );
    assert!(user.press("u").frame().contains("set → occurrence"));
}

#[test]
fn a_search_is_stepped_through_beside_its_partial_solution() {
    let queens = "find q : function (total, injective) int(1..4) --> int(1..4)
such that forAll a, b : int(1..4), a < b . |q(a) - q(b)| != b - a";
    let mut user = User::opening(queens, (100, 30));
    assert_eq!(user.press(":assume Space q(1)=1 Enter").selected(), "|q(a) - q(b)| != b - a");
    insta::assert_snapshot!(user.frame());
    assert!(user.press(":trace Enter ]").frame().contains("›   conflict"));
    assert!(user.press("n").frame().contains("blocking clause  q ≠ function("));
}

#[test]
fn an_empty_workbench_says_how_to_begin() {
    insta::assert_snapshot!(User::opening("", (80, 24)).timeless());
}

#[test]
fn arrows_and_clicks_select_pieces_of_a_line() {
    let mut user = User::opening(SPEC, (120, 34));
    assert_eq!(user.press("Tab j j").selected(), "1 ∈ s,");
    assert_eq!(user.press("→").selected(), "1 ∈ s");
    assert_eq!(user.press("→").selected(), "1");
    assert_eq!(user.click("+ 1 ∈ s").selected(), "i + 1");
}

#[test]
fn a_clause_found_by_search_leads_back_to_its_source() {
    let mut user = User::opening(SPEC, (120, 34));
    user.press("Tab 4 / i Space = Space 3 Enter");
    assert!(SPEC.lines().last().unwrap().contains(user.selected()));
    assert!(user.frame().contains("▌ 4 "));
    assert!(user.press("/ nowhere").frame().contains("Nothing was found"), "{}", user.frame());
}

#[test]
fn a_folded_node_hides_its_children() {
    let mut user = User::opening(SPEC, (80, 24));
    assert!(user.press("Tab 2 z g").frame().contains("▾ set"));
    assert!(!user.press("Space").frame().contains("▾ set"));
}

#[test]
fn the_picker_changes_the_representation() {
    let mut user = User::opening(SPEC, (80, 24));
    let has_flags = |user: &User| user.screen.snapshot.model().unwrap().summary().contains("flags");
    assert!(!has_flags(&user));
    assert!(has_flags(user.press("Tab r / flags Enter Enter")));
}

#[test]
fn the_prompt_completes_edits_and_recalls() {
    let mut user = User::opening(SPEC, (80, 24));
    let mut typed = |keys| user.press(keys).screen.prompt.editor.text().to_owned();
    assert_eq!(typed(":ref Tab"), ":refine");
    assert_eq!(typed("Enter 1 Space \\in Space {1} Home |s|="), "|s|=1 ∈ {1}");
    assert_eq!(typed("Ctrl-K Ctrl-Y Ctrl-W Ctrl-W"), "|s|=1 ");
    assert_eq!(typed("↑"), ":refine");
    assert_eq!(typed("↓"), "|s|=1 ");
    assert_eq!(typed("Ctrl-C Ctrl-R fin"), ":refine");
}

#[test]
fn one_control_c_only_clears_the_line() {
    let mut user = User::opening(SPEC, (80, 24));
    assert!(!user.press("such Ctrl-C").frame().contains("› such"));
    assert!(user.press("Ctrl-C").frame().contains("again to quit"));
    assert!(user.press("Ctrl-Y").frame().contains("› such"));
}

#[test]
fn an_unfinished_line_asks_for_the_rest() {
    assert!(
        User::opening(SPEC, (80, 24)).press("1 + Enter").frame().contains("the rest, or Enter")
    );
}

#[test]
fn a_line_shows_the_values_of_its_parameters() {
    let mut user = User::opening("given low, high : int\nfind x : int(low..high)", (80, 24));
    user.press(":set Space low Space 2 Enter :set Space high Space 7 Enter");
    assert!(user.frame().contains("given low, high : int   low = 2, high = 7"));
    user.size = (40, 24);
    assert!(user.frame().contains("given low, high : int   = 2, 7"));
}

#[test]
fn the_cursor_stays_in_view_when_its_pane_shrinks() {
    let mut user = User::opening(SPEC, (120, 34));
    user.press("Ctrl-O ↓ ↓ ↓ ↓ ↓ ↓ ↓").size = (120, 10);
    assert!(user.frame().contains("›Lesson 8"));
}

#[test]
fn a_group_of_clauses_is_headed_by_its_whole_constraint() {
    let mut user = User::opening("find rain, wet : bool such that rain -> wet", (80, 24));
    assert!(user.press(":clauses Enter").frame().contains("│ rain -> wet  "));
}

#[test]
fn the_plot_goes_beside_a_narrow_picture() {
    let spec = "find s : set of (int(1..4), int(1..4)) maximising |s|";
    let frame = User::opening(spec, (80, 24)).press(":best Enter").frame();
    assert!(frame.contains("objective over time"), "{frame}");
    assert!(frame.contains("objective 16 · optimal"), "{frame}");
}

#[test]
fn a_reply_of_a_few_lines_moves_no_pane() {
    let mut user = User::opening(SPEC, (100, 28));
    assert!(user.frame().contains("╭ Clauses "));
    let frame = user.press(":nxet Enter").frame();
    assert!(frame.contains("did you mean") && frame.contains("╭ Clauses "), "{frame}");
}

#[test]
fn every_binding_names_a_key_that_exists_and_is_not_hidden_within_its_scope() {
    let bound =
        BINDINGS.iter().flat_map(|binding| binding.keys.iter().map(|key| (binding.scope, key)));
    for (scope, (name, action)) in bound {
        assert_eq!(keys::action(&[scope], key_named(name).unwrap()), Some(*action), "{name}");
    }
}

#[test]
fn no_keys_clicks_or_sizes_break_it() {
    let names = BINDINGS
        .iter()
        .flat_map(|binding| binding.keys)
        .map(|(name, _)| key_named(name).unwrap())
        .collect_vec();
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut user = User::opening(
            [SPEC, CONFLICT, "", "given n : int find 名前 : int(1..n)"][seed as usize % 4],
            (80, 24),
        );
        for _ in 0..500 {
            let (column, row) = (random.u16(..=user.size.0), random.u16(..=user.size.1));
            match random.u8(..20) {
                0 => user.size = (random.u16(..130), random.u16(..40)),
                1 | 2 => user.mouse(MouseEventKind::Down(MouseButton::Left), column, row),
                3 => user.mouse(MouseEventKind::ScrollDown, column, row),
                // Random letters could spell a command that writes a file.
                _ if user.screen.active().is_none()
                    && user.screen.prompt.editor.text().starts_with(':') =>
                {
                    user.press("Ctrl-C");
                }
                _ => user.send(Input::Key(names[random.usize(..names.len())])),
            }
        }
        user.size = (80, 24);
        assert!(
            user.press("Esc Esc Esc F1 g").frame().contains("At an empty prompt"),
            "seed {seed}"
        );
    }
}

#[test]
fn panes_can_be_hidden_and_a_wide_grid_keeps_a_line_for_each_row() {
    let rota = "letting Shift be new type enum {off, early, late, night}
        find rota : matrix [int(101..130), int(1..14)] of Shift
        such that forAll p : int(101..130) . rota[p, 1] = night /\\ rota[p, 2] = early";
    let mut user = User::opening(rota, (150, 44));
    let frame = user.press("Enter Tab M").frame();
    assert!(frame.contains("130 │") && frame.contains("n = night"), "{frame}");
    assert!(!frame.contains("Clauses") && !frame.contains("AST"), "{frame}");
    let frame = user.press("4 1 x").frame();
    assert!(frame.contains(" Clauses ") && !frame.contains(" Spec "), "{frame}");
    assert!(user.press("M").frame().contains(" AST "));
}

#[test]
fn small_pictures_stand_side_by_side_under_the_objective() {
    let spec =
        "find p : set (size 1) of int(1..3) find q : set (size 1) of int(1..4) minimising max(p)";
    let frame = User::opening(spec, (80, 24)).press(":best Enter").frame();
    assert!(frame.lines().next().unwrap().contains("objective 1"), "{frame}");
    assert!(
        frame.lines().any(|it| it.contains("p : set of int ") && it.contains("q : set of int ")),
        "{frame}"
    );
}

#[test]
fn a_very_wide_grid_scrolls_under_its_headings() {
    let spec = "find m : matrix [int(101..103), int(1..40)] of bool";
    let mut user = User::opening(spec, (80, 24));
    let frame = user.press("Enter Tab 5").frame();
    assert!(
        frame.contains("columns 1 to 22 of 40") && frame.matches("103 │").count() == 1,
        "{frame}"
    );
    let frame = user.press("> > > > >").frame();
    assert!(frame.contains("39 40") && frame.contains("101 │"), "{frame}");
    assert!(user.press("<").frame().contains("columns 12 to 33 of 40"));
}

#[test]
fn a_graph_fits_a_small_terminal_and_stays_still_under_a_longer_reply() {
    let spec = "find s : set of int(1..9) such that s = {4}
        $ draw graph({{i, i % 9 + 1} | i : int(1..9)}, s)";
    let mut user = User::opening(spec, (80, 24));
    let row = |frame: String| frame.lines().find(|it| it.contains("[4]")).map(str::to_owned);
    let frame = user.press("Enter").frame();
    assert!(frame.contains("[ ] s  4"), "{frame}");
    assert_eq!(row(user.press(":nxet Enter").frame()), row(frame));
}
