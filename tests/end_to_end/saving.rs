//! No way of saving or leaving costs the user their work.

use crate::harness::{Desk, assert_has};

const SPEC: &str = "given n : int\nfind x : int(n)\n";

#[test]
fn a_parameter_file_with_unloaded_edits_is_not_overwritten() {
    let desk = Desk::with(&[("s.essence", SPEC), ("p.yaml", "n: 1")]);
    let mut repl = desk.talk("repl s.essence p.yaml");
    assert_has(&repl.say(":set n 2\n:save p.yaml"), &["Saved the parameters"]);
    assert_eq!(desk.read("p.yaml"), "n: 2\n");
    desk.write("p.yaml", "n: [half done");
    repl.say(":save ./p.yaml");
    assert_has(&desk.read("errors"), &["p.yaml has edits that are not loaded"]);
    assert_eq!(desk.read("p.yaml"), "n: [half done");
}

#[test]
fn the_spec_is_not_saved_over_its_parameters() {
    let desk = Desk::with(&[("s.essence", SPEC), ("one.txt", "n: 1")]);
    let errors = desk.pipe("repl s.essence one.txt", ":save one.txt").refused();
    assert_has(&errors, &["overwrite the input one.txt"]);
    assert_eq!(desk.read("one.txt"), "n: 1");
}

#[test]
fn a_file_that_is_called_solution_gets_the_solution() {
    let desk = Desk::with(&[("s.essence", SPEC)]);
    desk.pipe("repl s.essence --set n=4", ":next\n:save solution.yaml").ok();
    assert_eq!(desk.read("solution.yaml"), "x: 4\n");
}

#[test]
fn recovering_again_goes_to_an_older_draft_and_then_round() {
    let desk = Desk::with(&[]);
    desk.pipe("repl", "find a : bool\n:new\nfind b : bool\n:new\nfind c : bool").ok();
    let output = desk.pipe("repl", &":recover\n:spec\n".repeat(4)).ok();
    let names: String =
        output.lines().filter_map(|it| it.strip_prefix("find ")?.get(..1)).collect();
    assert_eq!(names, "cbac");
}

const COLOURS: &str = "given E new type enum\nfind e : E\n";

#[test]
fn a_statement_that_needs_the_parameters_is_recovered_and_breaks_no_file() {
    let desk = Desk::with(&[("s.essence", COLOURS), ("p.yaml", "E: [red, green]")]);
    let errors = desk.pipe("repl s.essence p.yaml", "such that e = red\n:save").refused();
    assert_has(&errors, &["s.essence would no longer load"]);
    assert_eq!(desk.read("s.essence"), COLOURS);
    let run = desk.pipe("repl", ":recover\n:count\n:save copy.essence\n:undo\n:count");
    assert_has(&run.err, &["will not load by itself"]);
    assert_has(&run.ok(), &["\n1 solution.", "\n2 solutions."]);
    assert_eq!(desk.read("copy.essence"), format!("{COLOURS}such that e = red\n"));
}

#[cfg(unix)]
#[test]
fn a_statement_that_needs_the_parameters_outlasts_the_editor() {
    let desk = Desk::with(&[("editor.sh", "echo 'find b : bool' >> \"$1\"")]);
    let lines = format!("{COLOURS}:set E [red, green, blue]\nsuch that e != red\n:edit\n:count");
    let run = crate::harness::feed(desk.command("repl").env("EDITOR", "sh editor.sh"), &lines);
    assert_has(&run.ok(), &["4 solutions."]);
}

#[test]
fn a_script_that_replaces_a_file_keeps_the_old_one_and_says_where() {
    for line in [":save staff.csv", ":export dimacs staff.csv"] {
        let desk = Desk::with(&[("s.essence", SPEC), ("staff.csv", "mine")]);
        let run = desk
            .pipe("repl s.essence --set n=1", &format!(":next\n{line}\n:set n 2\n:next\n{line}"));
        let copies: Vec<_> = run.err.lines().filter_map(|it| it.split_once("kept as ")).collect();
        assert_eq!(copies.len(), 1, "{run:?}");
        assert_has(copies[0].1, &["drafts"]);
        assert_eq!(std::fs::read_to_string(copies[0].1).unwrap(), "mine");
        assert_ne!(desk.read("staff.csv"), "mine");
        run.ok();
    }
}

#[test]
fn saving_changes_only_what_changed_and_keeps_the_bytes() {
    let desk = Desk::with(&[("b.csv", "k,1")]);
    let file =
        |comment: &[u8], rest: &str| [comment, b" \xf7\xe8\xf1\r\n", rest.as_bytes()].concat();
    let spec = "given n, m, k : int\r\nfind x : int(m)\r\n";
    std::fs::write(desk.path("s.essence"), file(b"$", spec)).unwrap();
    std::fs::write(desk.path("p.yaml"), file(b"#", "n: 4 # size\r\nm: n * 2\r\nold: 1\r\n"))
        .unwrap();
    let lines = ":set n 5\n:set k 2\n:save p.yaml\nsuch that x > 0\n:save copy.essence\n:save";
    desk.pipe("repl s.essence p.yaml b.csv", lines).ok();
    let read = |name| std::fs::read(desk.path(name)).unwrap();
    assert_eq!(read("p.yaml"), file(b"#", "n: 5 # size\r\nm: n * 2\r\nold: 1\r\n"));
    assert_eq!(read("s.essence"), file(b"$", &format!("{spec}such that x > 0\r\n")));
    assert_eq!(read("copy.essence"), read("s.essence"));
}

#[test]
fn saving_the_parameters_says_how_to_save_the_solution() {
    let run = Desk::with(&[("s.essence", SPEC)])
        .pipe("repl s.essence --set n=4", ":next\n:save result.json");
    assert_has(&run.err, &["not the solution", ":save result.solution.json"]);
}

#[test]
fn a_table_of_parameters_is_followed_kept_and_never_saved_over() {
    let files = [
        ("s.essence", "given n, k : int find x : int(n + k)"),
        ("a.yaml", "n: 1"),
        ("b.yaml", "n: 2"),
    ];
    let desk = Desk::with(&files);
    desk.write("k.csv", "10");
    let mut repl = desk.talk("repl s.essence a.yaml k.csv");
    assert_has(&repl.say(":next\n:save k.csv"), &["x be 11"]);
    assert_has(&desk.read("errors"), &["overwrite the input k.csv"]);
    desk.write("k.csv", "20");
    assert_has(&repl.say(":next"), &["x be 21"]);
    assert_has(&repl.say(":params b.yaml\n:next"), &["x be 22"]);
    assert_has(
        &desk.run("solve s.essence a.yaml b.yaml k.csv").refused(),
        &["`n` is given a value twice"],
    );
}

#[test]
fn an_empty_spec_is_called_so() {
    let desk = Desk::with(&[("s.essence", "$ to do\n")]);
    for command in ["solve", "check", "repl"] {
        assert_has(&desk.run(&format!("{command} s.essence")).err, &["s.essence is empty"]);
    }
}

#[test]
fn the_export_for_counters_shows_the_variables_that_dimacs_calls_independent() {
    let desk = Desk::with(&[("s.essence", "find a, b, c : bool such that a /\\ b \\/ c")]);
    let [plain, counting] =
        ["dimacs", "pmc"].map(|to| desk.run(&format!("export s.essence --to {to}")).ok());
    assert_has(&plain, &["c ind 1 2 3 0\n"]);
    let (before, after) = counting.split_once("p cnf").unwrap();
    assert!(
        before.starts_with("c t pmc\n") && after.contains("\nc p show 1 2 3 0\n"),
        "{counting}"
    );
    assert!(!plain.contains("show") && !counting.contains("c ind"));
}
