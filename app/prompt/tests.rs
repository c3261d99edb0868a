use std::sync::Arc;

use essence_lang::check::check_spec;

use super::*;
use crate::theme::{Depth, Look};
use crate::workbench::Snapshot;

/// What the text becomes with each candidate.
fn completed(typed: &str) -> Vec<String> {
    let mut snapshot = Snapshot::new(Look::new("dark", Depth::None, false).unwrap());
    let stages = &mut snapshot.stages;
    let spec = "given width : int letting C be new type enum {wine, \"ice tea\"} find window : C";
    let file = stages.sources.add("spec", spec);
    stages.spec = Arc::new(check_spec(&stages.sources, &[file]).unwrap().0);
    let found = complete(typed, &snapshot);
    found.candidates.iter().map(|it| format!("{}{}", &typed[..found.start], it.text)).collect()
}

#[test]
fn commands_arguments_names_keywords_and_symbols_complete() {
    assert_eq!(completed(":ref"), [":refine"]);
    assert_eq!(completed(":set wi"), [":set width"]);
    assert_eq!(completed(":theme pro"), [":theme projector"]);
    assert_eq!(completed("1 + win"), ["1 + window", "1 + wine"]);
    assert_eq!(completed(":why not 1 = wid"), [":why not 1 = width"]);
    assert_eq!(completed("window = ic"), ["window = \"ice tea\""]);
    assert_eq!(completed("window = \"ice t"), ["window = \"ice tea\""]);
    assert_eq!(completed(":help allD"), [":help allDiff"]);
    assert_eq!(completed("lett"), ["letting"]);
    assert_eq!(completed("é \\fora"), ["é ∀"]);
    assert_eq!(completed("x \\in"), ["x ∈"]);
}

#[test]
fn a_path_with_a_space_completes_in_quotes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my spec.essence"), "").unwrap();
    let folder = folder.path().display();
    assert_eq!(
        completed(&format!(":load {folder}/m")),
        [format!(":load \"{folder}/my spec.essence\"")]
    );
}

#[test]
fn symbols_are_expanded_only_in_essence() {
    assert_eq!(expand_symbols("\\forall x \\in s . a /\\in \\/ b"), "∀ x ∈ s . a /\\in \\/ b");
    assert_eq!(expand_symbols(":load specs\\in"), ":load specs\\in");
}

#[test]
fn history_outlives_a_run_and_can_be_searched() {
    let folder = tempfile::tempdir().unwrap();
    let open = || History::kept_in(Some(folder.path().join("history")));
    ["such that\n  a", ":next", " "].into_iter().for_each(|line| open().add(line));
    assert_eq!(open().get(0), Some(":next"));
    assert_eq!(
        open().search("that", 0).and_then(|age| open().get(age).map(String::from)).unwrap(),
        "such that\n  a"
    );
}
