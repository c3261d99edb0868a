//! Graphs and trees: their known numbers, their parameters, and what the prompt says of them.

use crate::harness::{Desk, assert_has, script};

fn count(spec: &str, options: &str) -> String {
    let output =
        Desk::with(&[("s.essence", spec)]).run(&format!("solve s.essence --count {options}")).ok();
    output.lines().find_map(|line| line.strip_prefix("$ solutions: ")).unwrap().into()
}

#[test]
fn small_graphs_come_in_their_known_numbers() {
    assert_eq!(count("find g : graph of int(1..5) such that connected(g)", ""), "728");
    assert_eq!(count("find g : graph of int(1..5) such that !connected(g)", ""), "296");
    assert_eq!(count("find g : graph of int(1..5) such that acyclic(g)", ""), "291");
    assert_eq!(count("find g : tree of int(1..5)", ""), "125");
    assert_eq!(count("find g : digraph of int(1..4) such that acyclic(g)", ""), "543");
    let unlabelled = |n| format!("letting V be new type of size {n} find g : tree of V");
    assert_eq!(count(&unlabelled(7), "--up-to-symmetry"), "11");
    assert_eq!(count(&unlabelled(8), "--up-to-symmetry"), "23");
}

/// A ring of nine vertices has nine spanning trees, and with itself ten connected subgraphs.
const RING: &str = "letting V be domain int(1..9) letting ring be {{v, v % 9 + 1} | v : V}\n";

#[test]
fn each_large_graph_is_one_solution_wherever_it_stands() {
    for (rest, solutions) in [
        ("find g : graph of V such that g subsetEq ring, connected(g)", "10"),
        ("find g : graph of V such that g subsetEq ring, !connected(g)", "502"),
        ("find g : graph of V such that g subsetEq ring, connected(g) = acyclic(g)", "9"),
        ("find s : set of V such that connected(ring, s)", "74"),
        ("find t : tree of V such that t subsetEq ring", "9"),
        ("find ts : set (size 2) of tree of V such that forAll t in ts . t subsetEq ring", "36"),
        (
            "find ts : sequence (maxSize 1) of tree of V such that forAll (_, t) in ts . t subsetEq ring",
            "10",
        ),
        (
            "find f : function bool --> tree of V such that forAll (_, t) in f . t subsetEq ring",
            "100",
        ),
        (
            "find c : variant {a : bool, t : tree of V} such that active(c, t) -> c[t] subsetEq ring",
            "11",
        ),
        (
            "find x : V such that exists t : tree of V . t subsetEq ring /\\ degree(t, x) + degree(t, 1) = 2",
            "3",
        ),
        ("find g : graph of V such that g subsetEq ring, !(g in `tree of V`)", "503"),
    ] {
        assert_eq!(count(&format!("{RING}{rest}"), ""), solutions, "{rest}");
    }
}

#[test]
fn a_given_tree_must_be_one() {
    let spec = "given t : tree of int(1..4) find leaf : int(1..4) such that degree(t, leaf) = 1";
    let desk = Desk::with(&[
        ("s.essence", spec),
        ("star.yaml", "t: [[1, 2], [1, 3], [1, 4]]"),
        ("star.param", "letting t be {{1, 2}, {1, 3}, {1, 4}}"),
        ("t.csv", "from,to\n1,2\n3,1\n1,4\n"),
        ("cycle.yaml", "t: [[1, 2], [1, 3], [2, 3]]"),
        ("short.yaml", "t: [[1, 2], [1, 3]]"),
    ]);
    for file in ["star.yaml", "star.param", "t.csv"] {
        assert_has(&desk.run(&format!("solve s.essence {file} --count")).ok(), &["solutions: 3"]);
    }
    assert_has(&desk.run("solve s.essence cycle.yaml").refused(), &["form a cycle"]);
    assert_has(&desk.run("solve s.essence short.yaml").refused(), &["do not join"]);
}

#[test]
fn a_large_graph_can_be_tested_for_being_a_tree() {
    let ring = RING.replace('9', "30");
    let rest = "find g : graph of V such that g subsetEq ring, g in `tree of V`";
    assert_eq!(count(&format!("{ring}{rest}"), ""), "30");
}

#[test]
fn a_broken_constraint_shows_its_graph_and_not_its_definition() {
    let spec = "find g : graph of int(1..3) such that connected(g)";
    let desk = Desk::with(&[("s.essence", spec), ("bad.yaml", "g: [[1, 2]]")]);
    let error = desk.run("check s.essence --solution bad.yaml").err;
    assert_has(&error, &["g = {{1, 2}}"]);
    assert!(!error.contains("forAll"), "{error}");
}

#[test]
fn the_prompt_explains_them_by_name() {
    let lines = format!(
        "{RING}find g : graph of V\nsuch that connected(g)\n:steps\n:help connected\n:help tree"
    );
    let expected =
        ["evidence for paths", "«connected(g)»", "parent_hidden", "Paths join", "no cycle"];
    assert_has(&script(&lines).ok(), &expected);
}

#[test]
fn a_conflict_names_no_local_of_the_evidence() {
    let spec = format!(
        "{RING}find g : graph of V such that g subsetEq ring - {{{{1, 2}}, {{2, 3}}}},
         forAll v : V . reachable(g, 1, v)"
    );
    let replies = Desk::with(&[("s.essence", &spec)]).pipe("repl s.essence", ":why").ok();
    assert_has(&replies, &["reachable(g, 1, v)"]);
    assert!(!replies.contains("v = 3") && !replies.contains("u = "), "{replies}");
}

#[test]
fn conjure_is_given_none_of_the_words() {
    let spec = "given n : int(1..) letting T be domain tree of int(1..n)
        given known : T find ts : set of T, d : digraph of bool
        such that acyclic(d), forAll t in ts . degree(t - known, 1) = |neighbours(d, true)|";
    let text = Desk::with(&[("s.essence", spec)]).run("fmt --ascii --stdout s.essence").ok();
    for word in ["tree", "graph", "connected", "acyclic", "degree", "neighbours"] {
        assert!(!text.contains(word), "{text}");
    }
}

#[test]
fn a_refusal_survives_an_objective_that_is_a_tuple() {
    let spec = "find g : set (maxSize 2) of set (size 2) of set of int(1..5)
        such that acyclic(g) minimising (|g|, (2, [1, 2]))";
    let desk = Desk::with(&[("spec.essence", spec)]);
    assert_has(&desk.run("solve spec.essence").refused(), &["too large to refine"]);
}
