//! Watching refinement at the prompt: steps, cells, and changes of model.

use crate::harness::{Desk, assert_has};

fn session(lines: &str) -> String {
    Desk::with(&[]).pipe("", lines).ok()
}

/// The lines with one space between words.
fn squeezed(out: &str) -> Vec<String> {
    out.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn every_step_can_be_typed_back() {
    for demo in ["sonet", "golomb-ruler"] {
        let steps = session(&format!(":demo {demo}\n:steps 1\n"));
        let rows = steps.lines().filter_map(|line| line.trim().strip_prefix("after "));
        let typed: Vec<_> = rows.map(|row| row.replace(['«', '»'], "") + "\n").collect();
        let out = session(&format!(":demo {demo}\n:next\n{}", typed.concat()));
        assert!(typed.len() >= 3 && out.ends_with(&"true\n".repeat(typed.len())), "{out}");
    }
}

#[test]
fn a_find_has_steps_from_the_outside_in() {
    let out = session(":demo sonet\n:steps network\n");
    assert_has(&out, &["1. mset as explicit: ", "2. slots are sorted: ", "3. set as occurrence: "]);
    assert_has(
        &out,
        &[
            "find network_Explicit : matrix indexed by [int(1..nrings)] of set (maxSize capacity) of Nodes",
            "network_Explicit[slot] .<= network_Explicit[slot + 1]",
            "|network_Explicit[slot]| <= capacity",
        ],
    );
    let pinned = session("find s : set (maxSize 2) of int(1..99)\n:repr s marker\n:steps s\n");
    assert_has(
        &pinned,
        &["unused cells are pinned: Cells that are not in use could hold anything"],
    );
}

#[test]
fn a_value_is_shown_beside_its_cells_in_any_model() {
    let out = session(
        "find s : set (maxSize 3) of set (maxSize 2) of int(1..3) such that s = {{1, 3}, {2}}
         :next\n:repr s marker\n:repr s.member occurrence\n:cells\ns_Marker[2]\ns_Marker_Size + 1\n",
    );
    let lines = squeezed(&out);
    for line in [
        "s_Marker_Size = 2",
        "[1, ..] T · T holds {1, 3}",
        "[2, ..] · T · holds {2}",
        "[3, ..] (·) (·) (·)",
    ] {
        assert!(lines.iter().any(|it| it == line), "{line}\n{out}");
    }
    assert!(out.ends_with("{2}\n3\n"), "{out}");
}

#[test]
fn undo_takes_back_a_change_of_model_and_diff_shows_it() {
    let out = session(":demo sonet\n:repr network.member marker\n:diff\n:undo\n:model\n");
    assert_has(
        &out,
        &["Before, model 1", "network: explicit of marker", "+ $ network: unused cells are pinned"],
    );
    assert_has(
        &out,
        &["Took back the change of model", "Model 1  network: explicit of occurrence"],
    );
}

#[test]
fn a_model_has_one_size() {
    let out = session(
        ":demo sonet\n:best\n:models\n:compare 1 4\n:repr network.member\n:model 4\n:model 1\n",
    );
    let lines = squeezed(&out);
    for number in [1, 4] {
        let chosen =
            lines.iter().rfind(|line| line.starts_with(&format!("Model {number} "))).unwrap();
        let (summary, size) = chosen[8..].split_once(" (").unwrap();
        let [variables, _, clauses, _] = size.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{size}")
        };
        let inner = summary.rsplit(' ').next().unwrap();
        for shown in [
            format!("{number} {summary} ({clauses} clauses)"),
            format!("{number} {variables} {clauses} "),
            format!("{inner} {clauses} clauses"),
        ] {
            assert!(
                lines.iter().any(|line| line.trim_start_matches("* ").starts_with(&shown)),
                "{shown}\n{out}"
            );
        }
    }
    assert_eq!(out.matches("✓ fastest").count(), 1, "{out}");
    assert_has(&out, &["(estimated "]);
}

#[test]
fn a_statement_cannot_name_a_models_variable_and_says_why() {
    let run = Desk::with(&[]).pipe("", ":demo golomb-ruler\nsuch that Ticks_Explicit[1] = 0\n");
    assert_has(&run.err, &["a statement must hold in every model"]);
}
