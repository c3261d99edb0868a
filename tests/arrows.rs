//! Holds the source to the order that docs/architecture.md gives its folders.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

const PAGE: &str = include_str!("../docs/architecture.md");

/// Each module of the crate, with the number of its row in the page's table.
fn rows(heading: &str) -> HashMap<&'static str, usize> {
    let section = PAGE.split(heading).nth(1).unwrap().split("\n#").next().unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix("| ")?.split(" | ").next());
    let names = |(row, cell): (_, &'static str)| {
        cell.split('`').skip(1).step_by(2).map(move |it| (it, row))
    };
    cells.enumerate().flat_map(names).collect()
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "testing") => vec![],
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => {
            [path].into_iter().filter(|it| it.extension().is_some_and(|it| it == "rs")).collect()
        }
    }
}

/// The first names of the paths at the start of the text, which may be a list in braces.
fn first_names(text: &str) -> Vec<&str> {
    let list = text.strip_prefix('{').map(|list| list.split(';').next().unwrap());
    let paths = list.map_or(vec![text], |list| list.split(',').collect());
    let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_';
    paths.iter().filter_map(|path| path.trim_start().split(is_end).next()).collect()
}

fn check(heading: &str, folder: &str, root: &str) {
    let (rows, folder) = (rows(heading), Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let root = fs::read_to_string(folder.join(root)).unwrap();
    let exports = root.split("use ").filter_map(|rest| rest.split_once("::"));
    let mut homes: HashMap<_, _> = exports
        .flat_map(|(module, names)| first_names(names).into_iter().map(move |name| (name, module)))
        .collect();
    homes.extend(rows.keys().map(|module| (*module, *module)));
    let mut faults = vec![];
    for file in sources(folder.clone()) {
        let top = file.strip_prefix(&folder).unwrap().iter().next().unwrap().to_str().unwrap();
        let module = top.trim_end_matches(".rs");
        let Some(own) = rows.get(module) else {
            assert!(matches!(module, "lib" | "main" | "build"), "the page lacks `{module}`");
            continue;
        };
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        // A link in a comment imports nothing.
        let code: String =
            code.split_inclusive('\n').filter(|it| !it.trim_start().starts_with("//")).collect();
        for name in code.split("crate::").skip(1).flat_map(first_names) {
            if homes.get(name).and_then(|home| rows.get(home)).is_some_and(|row| row > own) {
                faults.push(format!("{} imports {name}", file.display()));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn no_folder_imports_one_that_is_listed_after_it() {
    check("### `lang`", "lang/src", "lib.rs");
    check("### `sat`", "sat/src", "lib.rs");
    check("### `app`", "app", "main.rs");
}
