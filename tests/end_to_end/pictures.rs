//! `$ draw`, `:draw` and SVG files.

use crate::harness::{Desk, assert_has, script};
use crate::manual::blocks;

const SHOP: &str = r#"letting Job be new type enum {"<cut> & trim", paint}
letting length be [3, 2; Job]
find start : matrix indexed by [Job] of int(0..2)
such that start[paint] + 2 <= start["<cut> & trim"]
$ draw gantt(start, length)
"#;

#[test]
fn the_command_line_and_the_prompt_save_the_same_picture() {
    let desk = Desk::with(&[("shop.essence", SHOP)]);
    let run = desk.run("solve shop.essence --format svg");
    assert_has(&run.err, &["$ status: satisfiable"]);
    let svg = run.ok();
    assert!(svg.starts_with("<svg xmlns=") && svg.ends_with("</svg>\n"), "{svg}");
    assert_has(&svg, &["&lt;cut&gt; &amp; trim", ">paint</text>"]);
    assert_has(
        &desk.pipe("repl shop.essence", ":next\n:save Shop.SVG\n").ok(),
        &["Saved the picture"],
    );
    assert_eq!(desk.read("Shop.SVG"), svg);
    assert_has(
        &desk.pipe("repl shop.essence", ":save early.svg\n").refused(),
        &["no current solution"],
    );
}

#[test]
fn several_solutions_share_one_file_and_none_leave_it_empty() {
    let desk =
        Desk::with(&[("a", "find s : set of int(1..9)"), ("b", "find x : bool such that x, !x")]);
    let run = desk.run("solve a -n all --format svg");
    assert_has(&run.err, &["stopped at 200 solutions", "satisfiable"]);
    assert_eq!((run.out.matches("<svg").count(), run.out.matches(">solution<").count()), (1, 200));
    assert_eq!(desk.run("solve b --format svg").ok(), "");
}

#[test]
fn a_faulty_comment_warns_and_stops_nothing() {
    let desk = Desk::with(&[("shop.essence", &SHOP.replace("start, length)", "start, lenght)"))]);
    for command in ["check", "solve", "repl"] {
        let run = desk.pipe(&format!("{command} shop.essence"), ":next\n");
        assert_has(
            &run.err,
            &["warning: this picture cannot be drawn", "shop.essence:5:21", "`length`"],
        );
        run.ok();
    }
}

#[test]
fn a_choice_at_the_prompt_lasts_until_another_spec_and_a_typed_comment_is_saved() {
    let desk = Desk::with(&[("shop.essence", SHOP)]);
    let mut talk = desk.talk("repl shop.essence");
    assert_has(&talk.say(":next"), &["letting start be", "$   start : gantt(start, length)"]);
    assert_has(&talk.say(":draw bars(start)"), &["$   start : bars(start)"]);
    assert_has(
        &talk.say(":draw bars(nothing)\nsuch that start[paint] = 0\n:next"),
        &["bars(start)"],
    );
    assert!(!talk.say(":draw off").contains("start :"));
    assert_has(
        &talk.say(":load shop.essence\n:draw"),
        &["boxes(x, y,", "Now: gantt(start, length)"],
    );
    talk.say("$ draw bars(length)\n:save");
    assert_eq!(desk.read("shop.essence"), format!("{SHOP}$ draw bars(length)\n"));
}

#[test]
fn every_demo_has_the_picture_that_it_asks_for() {
    let listing = Desk::with(&[]).run("demos").ok();
    let names = listing.lines().filter_map(|row| row.split(' ').next());
    let run = script(
        &names.map(|name| format!(":demo {name}\n:next\n:solution svg\n")).collect::<String>(),
    );
    assert_eq!(run.err, "");
    assert!(!run.out.contains("cannot be drawn") && !run.out.contains("No room"), "{}", run.out);
    assert_has(&run.out, &["graph(edges, colours)", "grid(grid, clues)", "boxes(corner"]);
}

#[test]
fn the_manual_has_a_comment_that_draws() {
    let spec = blocks(include_str!("../../docs/pictures.md"), "essence")[0];
    let out = Desk::with(&[("a", spec)]).pipe("repl a", ":next\n").ok();
    assert_has(&out, &["gantt(start, days)", "pour │"]);
}
