//! Plays the built-in lessons, and lessons that a lecturer might write.

use serde_yaml::Value;

use crate::harness::{Desk, Run, assert_has};

const PAIRS: &str = r#"
title: Pairs
steps:
  - spec: "find s : set (size 2) of int(1..3)"
    say: There are three pairs.
    task:
      ask: Keep those with 1.
      check: {every: 1 in s, solutions: 2}
      hint: Use `in`.
      answer: such that 1 in s
      then: Two are left.
  - say: Each has a sum.
    task: {ask: What is the larger?, check: {equals: 4}, answer: 4}
"#;

fn play(lesson: &str, lines: &str) -> Run {
    Desk::with(&[("mine.yaml", lesson)]).pipe("learn mine.yaml", lines)
}

/// The number and the steps of each built-in lesson, read from its copy.
fn built_in(desk: &Desk) -> Vec<(usize, Vec<Value>)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/demos/lessons");
    let count = desk.run("learn").ok().lines().count();
    assert_eq!(count, std::fs::read_dir(folder).unwrap().count());
    let steps = |number| {
        let file = desk.run(&format!("learn {number} --copy")).ok();
        let lesson: Value = serde_yaml::from_str(&desk.read(file.trim())).unwrap();
        (number, lesson["steps"].as_sequence().unwrap().clone())
    };
    (1..=count).map(steps).collect()
}

#[test]
fn a_student_who_types_the_answers_passes_every_step() {
    let desk = Desk::with(&[]);
    for (number, steps) in built_in(&desk) {
        let typed = |step: &Value| match &step["task"]["answer"] {
            Value::Number(answer) => format!("{answer}\n:learn next\n"),
            answer => format!("{}\n:learn next\n", answer.as_str().unwrap()),
        };
        let out = desk
            .pipe(&format!("learn {number}"), &steps.iter().map(typed).collect::<String>())
            .ok();
        assert_eq!(out.matches("\nDone.").count(), steps.len(), "{out}");
        assert_has(&out, &["That is the end of"]);
        assert_eq!(desk.run("learn").ok().matches("(done)").count(), number);
    }
}

#[test]
fn no_step_is_passed_by_doing_nothing() {
    let desk = Desk::with(&[]);
    for (number, steps) in built_in(&desk) {
        let out =
            desk.pipe(&format!("learn {number}"), &"true\n:learn next\n".repeat(steps.len())).ok();
        assert!(!out.contains("\nDone."), "{out}");
        assert_has(&out, &["That is the end of"]);
    }
}

#[test]
fn any_constraint_with_the_right_solutions_passes() {
    assert_has(&play(PAIRS, "such that min(s) < 2\n").ok(), &["Done. Two are left."]);
}

#[test]
fn a_wrong_attempt_is_told_what_is_wrong() {
    let lines = "such that 2 in s\n:undo\nsuch that sum(s) = 3\nsuch that false\n:learn hint\n";
    let out = play(PAIRS, lines).ok();
    assert_has(&out, &["still allows s = {2, 3}", "only 1 solution", "no solution", "Use in."]);
    assert!(!out.contains("Done."));
    assert_has(&play(PAIRS, ":learn next\n5\n").ok(), &["Not yet: that is another value"]);
}

#[test]
fn moving_about_puts_each_step_in_its_own_state() {
    let lines = "such that false\n:learn next\n:count\n:learn back\n:count\n:learn answer\n";
    let out = play(PAIRS, lines).ok();
    let counts: Vec<_> = out.lines().filter(|line| line.ends_with(" solutions.")).collect();
    assert_eq!(counts, ["2 solutions.", "3 solutions."]);
    assert_has(&out, &["such that 1 in s", "Done. Two are left."]);
}

#[test]
fn opening_another_spec_leaves_the_lesson_unless_that_is_the_task() {
    assert_has(&play(PAIRS, ":demo sudoku\n:learn next\n").refused(), &["no lesson is under way"]);
    let lesson = "title: T\nsteps:\n- say: S\n  task: {ask: A, check: {solutions: 1}, answer: ':demo sudoku'}";
    assert_has(&play(lesson, ":demo sudoku\n").ok(), &["Done."]);
}

#[test]
fn a_step_may_start_with_no_spec_and_have_the_student_write_one() {
    let lesson = "
title: From nothing
steps:
  - say: A question.
    task: {ask: Add 1 and 2., check: {equals: 1 + 2}, answer: 3}
  - say: A spec.
    task:
      ask: Find a true `b`.
      check: {every: b, solutions: 1}
      answer: ['find b : bool', such that b]
";
    let out = play(lesson, "3\n:learn next\nfind a : int(1)\n:learn answer\n").ok();
    assert_eq!(out.matches("Done.").count(), 2, "{out}");
}

#[test]
fn a_mistake_in_a_lesson_is_reported_at_its_place() {
    let broken = |from, to| play(&PAIRS.replace(from, to), ":learn answer\n").refused();
    assert_has(&broken("hint:", "hnit:"), &["unknown field `hnit`", "mine.yaml:9:7"]);
    assert_has(&broken("{equals: 4}", "{}"), &["step 2 checks nothing"]);
    assert_has(&broken("of int", "of itn"), &["itn", "step 1 of the lesson"]);
    assert_has(&broken("every: 1 in s", "every: 1 in t"), &["`t`", "step 1 of the lesson"]);
    assert_has(&broken("solutions: 2", "solutions: 1"), &["own answer does not pass"]);
}

#[test]
fn a_lesson_cannot_write_files() {
    for line in [":save x.essence", ":w x.essence"] {
        let lesson = PAIRS.replace("such that 1 in s", &format!("\"{line}\""));
        assert_has(&play(&lesson, "").refused(), &["a lesson may not run `:save`"]);
    }
}

#[test]
fn the_example_in_the_manual_plays() {
    let manual = include_str!("../../docs/lessons.md");
    let example = manual.split("```yaml\n").nth(1).unwrap().split("```").next().unwrap();
    let out = play(example, &":learn answer\n:learn next\n".repeat(2)).ok();
    assert_eq!(out.matches("\nDone.").count(), 2, "{out}");
}
