//! The examples in the README and the manual. The language page's are in `language.rs`.

use crate::harness::{Desk, assert_has};

const README: &str = include_str!("../../README.md");

pub(crate) fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_readme_solves_its_ruler_as_it_says() {
    let (command, shown) = blocks(README, "console")[0].split_once('\n').unwrap();
    let desk = Desk::with(&[("ruler.essence", blocks(README, "essence")[0]), ("shown", shown)]);
    let output = desk.run(command.strip_prefix("$ essence ").unwrap()).ok();
    // A ruler's mirror image is as good, so the solver may find either.
    let remarks =
        |text: &str| text.lines().filter(|line| line.starts_with('$')).collect::<String>();
    assert_eq!(remarks(&output), remarks(shown));
    desk.run("check ruler.essence --set n=3 --solution shown").ok();

    let typed = "such that 7 in ticks\n:best\nmax(ticks) - min(ticks)\n:undo\n:steps\n";
    assert_has(&desk.pipe("repl ruler.essence --set n=5", typed).ok(), &["\n11\n", "subsets"]);
}

#[test]
fn every_page_that_the_readme_lists_exists_and_every_page_is_listed() {
    let docs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let mut present: Vec<_> =
        docs.map(|page| page.unwrap().file_name().into_string().unwrap()).collect();
    let mut linked: Vec<_> =
        README.split("](docs/").skip(1).map(|rest| rest.split(')').next().unwrap()).collect();
    present.sort();
    linked.sort();
    linked.dedup();
    assert_eq!(present, linked);
}

#[test]
fn the_formats_page_gives_parameters_that_fit_its_spec() {
    let page = include_str!("../../docs/formats.md");
    let (essence, yaml) = (blocks(page, "essence"), blocks(page, "yaml"));
    let desk =
        Desk::with(&[("spec.essence", essence[0]), ("a.yaml", yaml[0]), ("b.param", essence[1])]);
    for file in ["a.yaml", "b.param"] {
        let output =
            desk.pipe(&format!("repl spec.essence {file}"), "capacity + weight(tent)\n").ok();
        assert_eq!(output.lines().last(), Some("10"));
    }
}

#[test]
fn the_commands_page_has_a_script_that_runs() {
    let page = include_str!("../../docs/commands.md");
    let (script, rest) = page.split_once("<<'END'\n").unwrap().1.split_once("END\n```").unwrap();
    assert_eq!(Desk::with(&[]).pipe("repl", script).ok(), blocks(rest, "")[0]);
}
