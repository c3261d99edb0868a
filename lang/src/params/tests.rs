use insta::assert_snapshot;
use itertools::Itertools;

use super::{Format, Parameters, read_solution, write_parameters};
use crate::control::Control;
use crate::instance::Instance;
use crate::source::Sources;
use crate::testing::{bind, instance, shown};

fn load(spec: &str, name: &str, text: &str) -> Result<(Instance, String), String> {
    let (mut sources, mut parameters) = (Sources::default(), Parameters::default());
    parameters.files.push(sources.add(name, text));
    bind(&mut sources, spec, &parameters)
}

/// The value of the last parameter in Essence, having checked that every format gives it back.
fn read(spec: &str, text: &str) -> String {
    let instance = load(spec, "values", text).unwrap_or_else(|error| panic!("{error}")).0;
    let essence = write_parameters(&instance, Format::Essence);
    for format in [Format::Essence, Format::Yaml, Format::Json] {
        let written = write_parameters(&instance, format);
        let again = load(spec, "values", &written).unwrap_or_else(|error| panic!("{error}")).0;
        assert_eq!(write_parameters(&again, Format::Essence), essence, "{written}");
    }
    essence.trim_end().rsplit_once(" be ").unwrap().1.to_string()
}

fn refusal(spec: &str, text: &str) -> String {
    load(spec, "values", text).map(|loaded| loaded.1).expect_err(text)
}

#[test]
fn yaml_is_read_against_the_declared_domain() {
    for (domain, yaml, value) in [
        ("int", "-007", "-7"),
        ("int", "-9223372036854775808", "(-9223372036854775807 - 1)"),
        ("int", "6.00", "6"),
        ("bool", "yes", "true"),
        ("set of int", "[3, 1, 3]", "{1, 3}"),
        ("set of int", "!!set {3, 1}", "{1, 3}"),
        ("set of int", "\"{1, 2} union {5}\"", "{1, 2, 5}"),
        ("set of (int, int)", "{(1, 2), (3, 4)}", "{(1, 2), (3, 4)}"),
        ("mset of int", "[3, 1, 3]", "mset(1, 3, 3)"),
        ("sequence of int", "[3, 1]", "sequence(3, 1)"),
        ("sequence of int", "{2: 1, 1: 3}", "sequence(3, 1)"),
        ("sequence of int", "{0: 3, 10: 5, 2: 1}", "sequence(3, 1, 5)"),
        ("(int, bool)", "[3, true]", "(3, true)"),
        ("record {w : int, h : int}", "{w: 1, h: 2}", "record {h = 2, w = 1}"),
        ("variant {none, some : int}", "{some: 3}", "variant {some = 3}"),
        ("variant {none, some : int}", "{none: }", "variant {none = 0}"),
        ("function int --> int", "{2: 6, 1: 5}", "function(1 --> 5, 2 --> 6)"),
        ("function bool --> int", "[[true, 6]]", "function(true --> 6)"),
        ("function (total) int(0..1) --> int", "[5, 6]", "function(0 --> 5, 1 --> 6)"),
        ("function (int, int) --> int", "[[[1, 2], 3]]", "function((1, 2) --> 3)"),
        ("relation of (int * int)", "[[1, 2]]", "relation((1, 2))"),
        ("partition from int(1..3)", "[[3, 1], [2]]", "partition({1, 3}, {2})"),
        ("permutation of int(1..4)", "[[3, 1, 2]]", "permutation((1, 2, 3))"),
        ("matrix [int(0..1)] of int", "[7, 8]", "[7, 8; int(0..1)]"),
        ("matrix [int(0..1)] of int", "{1: 8, 0: 7}", "[7, 8; int(0..1)]"),
        ("matrix [int(4..)] of int", "[7, 8]", "[7, 8; int(4..5)]"),
        ("matrix [int(0..)] of int", "'[7, 8]'", "[7, 8; int(0..1)]"),
        ("matrix [int(0..)] of int", "{1: 7, 2: 8}", "[7, 8; int(1..2)]"),
        ("matrix [int(1..0)] of int", "[]", "[]"),
    ] {
        assert_eq!(read(&format!("given x : {domain}"), &format!("x: {yaml}")), value);
    }
}

#[test]
fn an_open_domain_ends_at_the_values_supplied() {
    for (domain, fits, has_a_gap) in [
        ("function (total) int(1..) --> int", "{1: 5, 2: 6}", "{2: 6}"),
        ("function (total) int --> int", "{4: 5, 5: 6}", "{4: 5, 6: 6}"),
        ("function (total) int(..0) --> int", "{}", "{-1: 5}"),
        ("function (total) int(0..) --> int", "[5, 6]", "{1: 5}"),
        (
            "function (total) (int, bool) --> int",
            "[[[3, false], 1], [[3, true], 1]]",
            "[[[3, true], 1]]",
        ),
        ("function (bijective) int --> int(0..)", "{7: 1, 9: 0}", "{7: 2, 9: 0}"),
        ("sequence (surjective) of int(1..)", "[2, 1, 2]", "[3, 1]"),
        ("relation (reflexive) of (int * int)", "[[1, 1], [1, 2], [2, 2]]", "[[1, 1], [1, 2]]"),
    ] {
        let spec = format!("given x : {domain}");
        read(&spec, &format!("x: {fits}"));
        assert!(refusal(&spec, &format!("x: {has_a_gap}")).starts_with("error"), "{domain}");
    }
}

#[test]
fn members_that_look_like_other_values_stay_names() {
    let spec = "given E new type enum given x : sequence of E";
    let members = "[no, null, 1e3, true, 12, foo bar, find, é]";
    assert_eq!(
        read(spec, &format!("E: {members}\nx: {members}")),
        r#"sequence(no, null, "1e3", "true", "12", "foo bar", "find", é)"#
    );
}

#[test]
fn a_name_is_refused_or_else_read_back_from_every_format() {
    let spec = "given E new type enum given x : set of E";
    let file = |odd| {
        let members = format!("\"a {odd} {odd}\", \"b − c\"");
        format!("letting E be new type enum {{{members}}} letting x be toSet([e | e : E])")
    };
    for control in ['\0', '\t', '\u{7f}', '\u{85}'] {
        assert!(refusal(spec, &file(control)).contains("holds a control character"));
    }
    for odd in "\\#:'−‘„\u{a0}\u{200b}\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}🥪".chars() {
        assert!(read(spec, &file(odd)).starts_with("{\"a "));
    }
}

#[test]
fn typography_in_a_name_means_the_same_in_data_as_in_a_spec() {
    let spec = "given E new type enum letting D be new type enum {\"O’Neil Jr\", ﬁre}
        given x’ : record {ﬁrst : set of E, rest : set of D}";
    let yaml = "E: [d’Arc]\nx’: {ﬁrst: [d'Arc], rest: [O’Neil Jr, ﬁre]}";
    assert_eq!(read(spec, yaml), "record {first = {d'Arc}, rest = {\"O'Neil Jr\", fire}}");
}

#[test]
fn every_way_of_writing_a_file_gives_the_same_value() {
    let spec = "given E new type enum given f : function E --> matrix [int(1..2)] of int";
    for text in [
        "E: [a, b]\nf: {a: [-1, 2], b: [-1, 2]}",
        "%YAML 1.2\n---\n# note\nE:\n- a\n- b\nf:\n  a: &row [-1, 2] # note\n  b: *row\n...\n",
        "E:\t[a, b]\nf:\n\ta: [-1, 2]\n\tb: [-1, 2]",
        "E:\u{a0}[“a”, ‘b’]\nf: {a: [−1, 2], b: [–1,\u{2009}2]}",
        "base: &base {a: [-1, 2], b: [0, 0]}\nE: [a, b]\nf: {<<: *base, b: [-1, 2]}",
        r#"{"E":["a","b"],"f":{"a":{"1":-1,"2":"2"},"b":[-1,2]}}"#,
        r#"[{"E": ["a", "b"], "f": [["a", [-1, 2]], ["b", [-1, 2]]], "\ud83d\ude00": 1}]"#,
        "language Essence 1.3\nletting E be new type enum {a, b}\nletting row be [-1, 2]\n\
         letting f be function(a --> row, b --> [-1, 1 + 1; int(1..2)])",
    ] {
        let expected = "function(a --> [-1, 2; int(1..2)], b --> [-1, 2; int(1..2)])";
        assert_eq!(read(spec, text), expected, "{text}");
    }
}

#[test]
fn a_matrix_gives_a_value_to_an_undeclared_bound() {
    let spec = "language ESSENCE' 1.0 given w : matrix indexed by [int(1..n)] of int where n = 3";
    assert_eq!(read(spec, "w: [4, 5, 6]"), "[4, 5, 6; int(1..3)]");
}

#[test]
fn an_override_wins_over_the_file() {
    let (mut sources, mut parameters) = (Sources::default(), Parameters::default());
    parameters.files.push(sources.add("values.yaml", "n: 1\ns: []\nm: [0, 0]"));
    for (name, value) in [("n", "2"), ("n", "2 ** 3"), ("s", "{1, n}"), ("m", "[n, -1]")] {
        parameters.set(&mut sources, name, value);
    }
    let spec = "given n : int, s : set of int, m : matrix [int(0..1)] of int";
    let instance = bind(&mut sources, spec, &parameters).unwrap().0;
    assert_eq!(write_parameters(&instance, Format::Yaml), "n: 8\ns: [1, 8]\nm: [8, -1]\n");
}

#[test]
fn faults_are_shown_at_their_place() {
    let grid = "given grid : matrix [int(1..2), int(1..2)] of int(0..9)";
    let people = "given P new type enum given age : function (total) P --> int";
    let errors = [
        refusal(grid, "grid:\n  - [1, 2]\n  - [3, 12]"),
        refusal(grid, "grid:\n  - [1, 2]\n  - [3]"),
        refusal(grid, "grid: [[1, 2], [3, 4.5]]"),
        refusal(grid, "grid: [[1, 2], [3, 4]"),
        refusal(grid, "letting grid be [[1, 2], [3, 12]]"),
        refusal(grid, "gird: []"),
        refusal(people, "P: [alan, ian]\nage: {alan: 1, iain: 2}"),
        refusal(people, "P: [alan, ian]\nage: {alan: 1, alan: 2}"),
        refusal(people, "P: [alan, ian]\nage: {alan: 1}"),
        refusal("given n : int", "n: 1\nn: 2"),
        refusal("given n : int", "n: 99999999999999999999"),
        refusal("given n, k : int where k < n", "n: 2\nk: 3"),
    ];
    assert_snapshot!(errors.join("\n"));
}

#[test]
fn an_item_that_is_indented_too_far_is_not_subtracted() {
    let spec = "given x : set of int";
    for text in ["x:\n  - 1\n    - 2\n  - 5", "x:\n- 5 # note\n\n- 1\n  - 2\n  - 3"] {
        assert!(refusal(spec, text).contains("indented further"), "{text}");
    }
    assert_eq!(read(spec, "x:\n  - 1 - 2\n  - 5 - 1\n    + 3\n  - \"9\n    - 1\""), "{-1, 7, 8}");
}

#[test]
fn a_large_relation_is_checked_for_its_properties() {
    let pairs = |keep: fn(&(i64, i64)) -> bool| {
        let pairs = (1..=150).cartesian_product(1..=150).filter(keep);
        format!("r: [{}]", pairs.map(|(x, y)| format!("[{x}, {y}]")).join(", "))
    };
    let has = |property: &str, text: String| {
        load(&format!("given r : relation ({property}) of (int * int)"), "r.yaml", &text).is_ok()
    };
    assert!(has("transitive", pairs(|(x, y)| y % x == 0)));
    assert!(!has("transitive", pairs(|&(x, y)| y % x == 0 && (x, y) != (2, 140))));
    assert!(has("Euclidean", pairs(|(x, y)| x % 70 == y % 70)));
    assert!(!has("Euclidean", pairs(|(x, y)| y % x == 0)));
}

#[test]
fn files_past_a_limit_are_refused() {
    let spec = "given x : set of int";
    assert!(refusal(spec, &format!("x: {}", "[".repeat(100_000))).contains("nested more than"));
    assert!(refusal(spec, &format!("x:\n{}1", "- ".repeat(300))).contains("nested more than"));
    let doubled = (1..60).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1));
    let bomb = format!("a0: &a0 [{}]\n{}", "1, ".repeat(1000), doubled.collect::<String>());
    assert!(refusal(spec, &bomb).contains("aliases make this too large"));
}

#[test]
fn a_solution_needs_a_value_in_its_domain_for_every_variable() {
    let instance = instance("find x, y : int(1..3)");
    let read = |text: &str| {
        let mut sources = Sources::default();
        let file = sources.add("answer", text);
        let read = read_solution(&instance, &mut sources, file, &Control::default());
        read.map(|solution| solution.0.len()).map_err(|halt| shown(&sources, halt))
    };
    assert_eq!(read("$ solution 1\nletting x be 1\nletting y be 2\n$ status: complete"), Ok(2));
    assert!(read("x: 1").unwrap_err().contains("answer has no value for `y`"));
    assert!(read("x: 1\ny: 4").unwrap_err().contains("4 is not in int(1..3)"));
}

#[test]
fn an_alias_means_the_latest_anchor_of_its_name() {
    let spec = "given x : sequence of int";
    assert_eq!(
        read(spec, "x: [&a 1, &a 2, &b 3, *a, &a 4, *b, *a]"),
        "sequence(1, 2, 3, 2, 4, 3, 4)"
    );
    let decoys = "a: &n 0\nb: &n 1 # &n\nc: 'é &n'\nd: &m 5\nx: [*n, *m]";
    assert_eq!(read(spec, decoys), "sequence(1, 5)");
    assert!(refusal(spec, "a: &n 0\nb: &n 1\nx: [*n, 2.5]").contains("values:3:9"));
    assert!(refusal(spec, "a: &n 0\nb: &n 1\nx: [*m]").contains("unknown anchor"));
}

#[test]
fn a_merge_keeps_every_key_or_is_refused() {
    let spec = "given f : function (int, int) --> int";
    let merged = read(spec, "f: {<<: [{[1, 2]: 3, [2, 2]: 4}, {[1, 2]: 9}], [2, 2]: 1}");
    assert_eq!(merged, "function((1, 2) --> 3, (2, 2) --> 1)");
    assert!(refusal(spec, "f: {<<: [1, 2]}").contains("merges a mapping"));
    assert!(refusal(spec, "f: {<<: {[1, 2]: 3, [1, 2]: 4}}").contains("twice"));
    let spec = "given E new type enum given f : function E --> set of int";
    assert_eq!(read(spec, "E: ['<<']\nf: {'<<': [1]}"), "function(\"<<\" --> {1})");
}

#[test]
fn numbers_and_truths_are_read_as_yaml_writes_them() {
    let numbers = "x: [1e3, 1e+16, 1.25E2, 1200e-2, 0x1F, -0x1f, 0o10, 0b11, 1_000, +4, 0e9, 9.007199254740993e15]";
    assert_eq!(
        read("given x : sequence of int", numbers),
        "sequence(1000, 10000000000000000, 125, 12, 31, -31, 8, 3, 1000, 4, 0, 9007199254740993)"
    );
    for (text, fault) in [("1e19", "64 bits"), ("1e999999", "64 bits"), ("15e-1", "an integer")] {
        assert!(refusal("given x : int", &format!("x: {text}")).contains(fault), "{text}");
    }
    assert_eq!(read("given x : sequence of bool", "x: [on, OFF]"), "sequence(true, false)");
    assert_eq!(read("given off, x : bool", "off: true\nx: off"), "true");
}

#[test]
fn what_is_read_as_arithmetic_by_mistake_is_warned_of() {
    let warnings = |text: &str| load("given x : set of int", "values.yaml", text).unwrap().1;
    for (text, said) in [
        ("x: [2024-01-05]", "`2024-01-05` is read as 2018"),
        ("x: ['05/01/2024']", "like a date"),
        ("x: [1-3]", "like a range"),
        ("x: [1, 2\n  -3]", "a comma may be missing"),
    ] {
        assert!(warnings(text).contains(said), "{text}");
    }
    assert_eq!(warnings("x: [1 - 3, -3, 2*3, 2 * -3, 1e-0]"), "");
}

#[test]
fn the_cause_is_named_for_tabs_among_spaces_and_for_python_objects() {
    let spec = "given f : function int --> int";
    assert!(refusal(spec, "f:\n    1: 2\n\t3: 4").contains("indented with tabs and spaces"));
    assert_eq!(load(spec, "f.yaml", "f: {1: 2,\n    3: 4,\n\t5: 6}").unwrap().1, "");
    let ordered = "f: !!python/object/apply:collections.OrderedDict\n- - [1, 2]\n  - [3, 4]";
    assert!(refusal(spec, ordered).contains("safe_dump"));
    let range = "s: !!python/object/apply:builtins.range [0, 5, 1]";
    assert!(load("given s : set of int", "s.yaml", range).unwrap().1.contains("Python object"));
}

#[test]
fn a_parameter_file_may_tune_savile_rows_search() {
    let text = "language ESSENCE' 1.0\nletting n = 4\nbranching on [x, y]\nheuristic sdf";
    assert_eq!(read("given n : int", text), "4");
}

#[test]
fn a_large_matrix_has_a_row_on_each_line() {
    let spec = "given m : matrix [int(1..2), int(1..30)] of int";
    let row = format!("[{}]", (1..=30).join(", "));
    let instance = load(spec, "m.yaml", &format!("m: [{row}, {row}]")).unwrap().0;
    assert_eq!(write_parameters(&instance, Format::Yaml), format!("m:\n  - {row}\n  - {row}\n"));
}

#[test]
fn a_revised_file_changes_only_what_was_set() {
    let revised = |name: &str, text: &str, set: &[(&str, &str)]| {
        let (mut sources, mut parameters) = (Sources::default(), Parameters::default());
        parameters.files.push(sources.add(name, text));
        set.iter().for_each(|(name, value)| parameters.set(&mut sources, name, value));
        let spec = "given n, m : int given s : set of int";
        let instance = bind(&mut sources, spec, &parameters).unwrap().0;
        let control = Control::default();
        parameters.revised(parameters.files[0], &instance, &sources, &control).unwrap().unwrap()
    };
    assert_eq!(
        revised(
            "p.yaml",
            "# “size”\nn:   4 # small\nm: n * 2\ns:\n- 1\n- 2\n\n# end\nold: 1",
            &[("n", "5"), ("s", "{3}")]
        ),
        "# “size”\nn:   5 # small\nm: n * 2\ns: [3]\n\n# end\nold: 1\n"
    );
    assert_eq!(
        revised("p.yaml", "n: &a 4\nm: *a", &[("n", "5"), ("s", "[]")]),
        "n: &a 5\nm: 4\ns: []\n"
    );
    assert_eq!(
        revised("p.json", "{\n  \"s\":[1],\n  \"n\": 4\n}\n", &[("s", "[2]"), ("m", "n + 1")]),
        "{\n  \"s\":[2],\n  \"n\": 4, \"m\": 5\n}\n"
    );
    assert_eq!(
        revised(
            "p.param",
            "letting n = 4 $ small\nletting m be n * 2\n",
            &[("n", "5"), ("s", "{1}")]
        ),
        "letting n = 5 $ small\nletting m be n * 2\nletting s be {1}\n"
    );
}
