//! A modeller's whole job: tables in and out, what to give up, and different answers.

use itertools::Itertools;

use crate::harness::{Desk, assert_has, distinct, solutions};
use crate::manual::blocks;

#[test]
fn the_worked_example_runs_as_the_manual_says() {
    let page = include_str!("../../docs/tables.md");
    let [spec, ward, staff, typed, commands] =
        ["essence", "yaml", "csv", "prompt", "sh"].map(|it| blocks(page, it)[0]);
    let desk = Desk::with(&[("rota.essence", spec), ("ward.yaml", ward), ("staff.csv", staff)]);
    let said = desk.pipe("repl rota.essence ward.yaml staff.csv", typed).ok();
    assert_has(&said, &["d = 2", "Give up 1 case. That is proved", "Saved the solution"]);
    let rota = desk.read("rota.csv");
    assert!(rota.starts_with("rota,1,2,3\nAnn,off,"), "{rota}");

    let run = |line: &str| desk.run(line.strip_prefix("essence ").unwrap());
    let (solve, check) = commands.lines().collect_tuple().unwrap();
    assert_has(&run(check).refused(), &["d = 2"]);
    desk.write("staff.csv", &staff.replace("1;2", "1").replace("Bo,2", "Bo,"));
    run(check).ok();
    let three = run(solve);
    assert_has(&three.err, &["differs"]);
    assert_eq!(three.ok().matches("rota,1,2,3").count(), 3);
}

#[test]
fn relaxing_names_lines_as_the_spec_pane_does() {
    let desk = Desk::with(&[("s.essence", "find x : int(1..3)\nsuch that x > 3\n")]);
    let run = desk
        .pipe("repl s.essence", "such that x < 1\n:relax 3\n:relax 2 3\n:relax 1\n:why\n:why next");
    assert_has(&run.out, &["even without those", "Give up 2 cases", "There is another reason"]);
    assert_has(&run.err, &["no constraint on line 1", "start on lines 2, 3"]);
}

const FLAGS: &str = "find m : matrix indexed by [int(1..24)] of bool";

#[test]
fn a_different_solution_is_far_from_all_before_it() {
    let desk =
        Desk::with(&[("s.essence", FLAGS), ("t.essence", "find s : set (size 5) of int(1..500)")]);
    let said = desk.pipe("repl s.essence", &":different\n".repeat(4)).ok();
    assert_has(
        &said,
        &["one before in 24 places", "2 before in at least 12", "3 before in at least 12"],
    );
    assert_has(
        &desk.run("solve t.essence --diverse -n 3").err,
        &["in 10 places", "2 before in at least 10"],
    );
}

#[test]
fn every_order_has_each_solution_once() {
    let spec = "find f : function (injective) int(1..3) --> int(1..4)";
    for goal in ["", "maximising |f|"] {
        let desk = Desk::with(&[("s.essence", &format!("{spec} {goal}"))]);
        let list =
            |options| solutions(&desk.run(&format!("solve s.essence -n all {options}")).ok());
        let orders = ["", "--seed 1", "--seed 2", "--diverse", "--diverse --seed 1"].map(list);
        assert!(
            orders.iter().all_unique() && orders.iter().map(|it| distinct(it.clone())).all_equal()
        );
        assert_eq!(list("--seed 1"), orders[1]);
    }
    let lines = format!("{spec}\n:seed 5\n{}:next 100", ":different\n:next\n".repeat(5));
    assert_eq!(distinct(solutions(&Desk::with(&[]).pipe("repl", &lines).ok())).len(), 73);
}

#[test]
fn only_counts_over_the_chosen_variables_and_shortens_the_blocking_clause() {
    let desk = Desk::with(&[("s.essence", "find a : bool find x, y : int(1..3) such that x < y")]);
    assert_has(&desk.run("solve s.essence --count --only a,x").ok(), &["solutions: 4\n"]);
    assert_has(&desk.run("solve s.essence --only z").refused(), &["no decision variable `z`"]);
    let said = desk.pipe("repl s.essence", ":only a\n:count\n:only\n:count").ok();
    assert_has(&said, &["\n2 solutions", "\n6 solutions"]);
    let said = desk.pipe("repl s.essence --only a", ":next\n:clauses").ok();
    let blocking = said.rsplit_once("blocking").unwrap().1;
    assert!(blocking.contains("a ≠") && !blocking.contains('∨'), "{said}");
}
