//! `:flat`, `:without` and `--without`.

use crate::harness::{Desk, assert_has};

const APART: &str = "find x : matrix indexed by [int(1..4)] of int(1..4)
such that forAll i, j : int(1..4), i < j . x[i] != x[j]
such that x[1] + x[2] <= 3
";

fn typed(lines: &str) -> crate::harness::Run {
    Desk::with(&[("a.essence", APART)]).pipe("repl a.essence", lines)
}

#[test]
fn the_flat_view_shows_each_case_and_what_a_pass_makes_of_them() {
    let out = typed("such that x[3] > 3\n:flat\n").ok();
    let (unrolled, passes) = out.split_once("\ncliques").unwrap();
    assert_has(unrolled, &["8 flat constraints", "x[2] ≠ x[4]   for i = 2, j = 4", "x[3] > 3"]);
    assert_has(passes, &["takes away 6, puts in 1", "− x[1] ≠ x[2]", "+ allDiff(x["]);
    assert_has(passes, &["narrowing  not needed for so easy a model", "+ x[1] ≤ 2"]);
    assert!(!typed(":flat 3\n").ok().contains("x[4]"));
}

#[test]
fn a_pass_that_is_left_out_changes_the_clauses_and_not_the_solutions() {
    let [with, without] = ["none", "cliques"].map(|passes| {
        typed(&format!(":without {passes}\n:count\n:clauses\n:flat\n:without\n")).ok()
    });
    assert_has(&with, &["4 solutions", "gathered", "cliques  takes away"]);
    assert_has(&without, &["4 solutions", "Without cliques"]);
    assert!(!without.contains("gathered") && !without.contains("cliques  takes away"));
    assert!(without.lines().any(|line| line.starts_with("cliques") && line.contains(" off ")));
    assert_has(&typed(":without cliqes\n").refused(), &["did you mean `cliques`"]);
}

#[test]
fn the_command_line_takes_passes_threads_and_a_seed() {
    let desk = Desk::with(&[("a.essence", APART)]);
    let count =
        |options: &str| desk.run(&format!("solve a.essence --count --stats {options}")).ok();
    let clauses =
        |out: &str| out.lines().find(|it| it.starts_with("$ clauses")).unwrap().to_owned();
    let [usual, bare] =
        ["--without merging,cover --seed 7", "--without all --threads 1"].map(count);
    assert_has(&usual, &["$ solutions: 4"]);
    assert_has(&bare, &["$ solutions: 4"]);
    assert_ne!(clauses(&usual), clauses(&bare));
}

#[test]
fn a_new_command_takes_no_short_form_from_an_old_one() {
    assert_eq!(typed(":f\n:as\n").ok(), typed(":forced\n:ast\n").ok());
}
