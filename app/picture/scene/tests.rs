use std::sync::Arc;

use essence_lang::check::check_spec;
use essence_lang::control::Control;
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Parameters, instantiate, read_solution};
use essence_lang::source::{FileId, Sources};
use itertools::{Itertools, iproduct};

use super::{Figure, KINDS};
use crate::picture::{Choice, Page, Plan, Room, View, warnings};
use crate::text::{Text, fit};
use crate::theme::{Depth, Look};

const SPEC: &str = "letting Tool be new type enum {saw, drill}
letting V be domain int(1..4)
letting edges be {{1, 2}, {2, 3}, {3, 4}, {1, 4}, {1, 3}}
letting tool be [saw, drill, saw, drill]
letting size be function(1 --> 3, 2 --> 2, 3 --> 1, 4 --> 2)
letting at be function(1 --> (0, 0), 2 --> (0, 4), 3 --> (8, 4), 4 --> (8, 0))
letting clues be [[1, 0], [0, 0]]
find start : function (total) V --> int(0..9)
find corner : function (total) V --> record {x : int(0..9), y : int(0..9)}
find teams : partition from V
find walk : sequence (maxSize 4) of V
find some : set of V
find square : matrix indexed by [int(1..2), int(1..2)] of int(1..2)
";
const SOLUTION: &str = "letting start be function(1 --> 0, 2 --> 3, 3 --> 2, 4 --> 5)
letting corner be function(1 --> record {x = 0, y = 0}, 2 --> record {x = 3, y = 0},
    3 --> record {x = 3, y = 2}, 4 --> record {x = 5, y = 1})
letting teams be partition({1, 3}, {2, 4})
letting walk be sequence(1, 2, 3)
letting some be {2, 4}
letting square be [[1, 2], [2, 1]]";

const GALLERY: [&str; 12] = [
    "gantt(start, size, tool)",
    "gantt([(2 * v, 3) | v : V])",
    "boxes(corner, size, frame: (8, 4))",
    "bars(teams, size, 5)",
    "bars(walk, size, colour: tool)",
    "bars([start(v) - 2 | v : V])",
    "map(at, cycle: walk)",
    "map(at, edges, teams, some)",
    "graph({(1, v) | v <- some}, vertices: [v | v : V])",
    "graph({(tool[v], v) | v <- some})",
    "grid(square, clues)",
    "grid([[v in some | v : V], [v > 2 | v : V]], rows: [[1, 1], [2]], columns: [[0], [1], [1], [1, 1]])",
];

struct Case {
    sources: Sources,
    file: FileId,
    instance: Instance,
}

impl Case {
    fn new(spec: &str, values: &[(&str, &str)]) -> Self {
        let (mut sources, mut parameters) = (Sources::default(), Parameters::default());
        let file = sources.add("spec", spec);
        values.iter().for_each(|(name, value)| parameters.set(&mut sources, name, value));
        let spec = Arc::new(check_spec(&sources, &[file]).unwrap().0);
        let instance = instantiate(spec, &parameters, &mut sources, &Control::default()).unwrap().0;
        Self { sources, file, instance }
    }

    fn solution(&self, text: &str) -> Solution {
        let mut sources = self.sources.clone();
        let file = sources.add("solution", text);
        read_solution(&self.instance, &mut sources, file, &Control::default()).unwrap()
    }

    fn plan(&self, request: &str) -> Plan {
        Plan::typed(request, self.file, &self.instance).unwrap()
    }

    /// The scenes alone.
    fn drawn(
        &self,
        plan: &Plan,
        solution: &Solution,
        previous: Option<&Solution>,
        room: Room,
    ) -> Text {
        let attempts = &plan.attempts(&self.instance, solution, previous);
        let view = View { instance: &self.instance, solution, previous, attempts };
        view.scenes(room).0.into_iter().flat_map(|it| [it.title, it.body.text].concat()).collect()
    }
}

fn written(text: &Text) -> String {
    text.iter().map(|line| line.to_string().trim_end().to_owned()).join("\n")
}

#[test]
fn each_kind_reads_without_colour() {
    let case = Case::new(SPEC, &[]);
    let (solution, room) = (case.solution(SOLUTION), Room { height: 7, ..Room::plain(60) });
    let drawn = GALLERY.map(|it| written(&case.drawn(&case.plan(it), &solution, None, room)));
    insta::assert_snapshot!(drawn.join("\n\n"));
}

#[test]
fn a_scene_keeps_to_its_room_in_ascii_too() {
    let (case, look) = (Case::new(SPEC, &[]), Look::new("dark", Depth::None, true).unwrap());
    let solution = case.solution(SOLUTION);
    for plan in GALLERY.map(|it| case.plan(it)) {
        for (width, height, has_colour) in iproduct!(10..70, [0, 3, 11], [false, true]) {
            let room = Room { height, has_colour, ..Room::new(width, &look) };
            let text = case.drawn(&plan, &solution, None, room);
            let spelt = text.iter().map(|line| look.spell_line(line)).collect_vec();
            let all = written(&spelt);
            assert!(fit::widest(&spelt) <= width, "in {width} columns:\n{all}");
            assert!(all.is_ascii(), "{all}");
        }
    }
}

#[test]
fn only_what_changed_is_marked_and_vertices_stay_where_they_were() {
    let case = Case::new(SPEC, &[]);
    let before = case.solution(SOLUTION);
    let now = SOLUTION.replace("4 --> 5)", "4 --> 6)").replace("{2, 4}\n", "{1, 2, 4}\n");
    let now = case.solution(&now.replace("sequence(1, 2, 3)", "sequence(1, 2, 3, 4)"));
    for request in ["gantt(start, size, tool)", "graph(edges, some)", "graph(edges, walk)"] {
        let plan = case.plan(request);
        let marks = |previous| {
            written(&case.drawn(&plan, &now, previous, Room::plain(60))).matches('◆').count()
        };
        assert_eq!([None, Some(&now), Some(&before)].map(marks), [0, 0, 1], "{request}");
    }
    let places = |solution| {
        let attempts =
            case.plan("graph(edges, walk, some)").attempts(&case.instance, solution, None);
        let Ok(Figure::Network(network)) = attempts[0].scene.as_ref().map(|it| &it.figure) else {
            panic!()
        };
        network.vertices.iter().map(|it| (it.name.clone(), it.at)).collect_vec()
    };
    assert_eq!(places(&before), places(&now));
}

#[test]
fn a_faulty_comment_is_a_warning_at_its_fault() {
    let faults = [
        ("gant(start, size)", "gant", "did you mean `gantt`"),
        ("gantt", "gantt", "needs arguments"),
        ("gantt(start)", "gantt(start)", "`length` is missing"),
        ("gantt(start, sise)", "sise", "sise"),
        ("gantt(start,\n$   tool)", "tool", "integers for `length`"),
        ("gantt(start, size", "gantt(start, size", "not closed"),
        ("gantt(start, size) é", "é", "nothing may follow"),
        ("gantt(start, size, lane: tool)", "lane: tool", "no argument `lane`"),
        ("gantt(start, size, row: tool, row: size)", "size", "twice"),
        ("graph(some)", "some", "expected edges"),
        ("graph(edges, {saw})", "{saw}", "pairs of int"),
        ("map(size)", "map(size)", "`y` is missing"),
        ("boxes(corner, size, frame: tool)", "tool", "(width, height)"),
        ("grid(some)", "some", "rows and columns"),
        ("bars(tool)", "tool", "a `size`"),
    ];
    let found = |comment: &str| {
        let Case { sources, file, instance } =
            Case::new(&format!("{SPEC}$ draw {comment}\r\n"), &[]);
        let told = |it: &essence_lang::diagnostic::Diagnostic| {
            (sources.slice(it.labels[0].span).to_owned(), it.to_text(&sources))
        };
        warnings(&sources, &[file], &instance.spec).iter().map(told).collect_vec()
    };
    for (comment, place, words) in faults {
        let [(found, text)] = &found(comment)[..] else { panic!("{comment}") };
        assert!(found == place && text.starts_with("warning") && text.contains(words), "{text}");
    }
    for comment in GALLERY.into_iter().chain([
        "lots (at random)",
        "a graph",
        "graph paper",
        "bars (start) $ why",
    ]) {
        assert_eq!(found(comment), [], "{comment}");
    }
}

#[test]
fn values_that_do_not_suit_are_explained() {
    let case = Case::new(SPEC, &[]);
    for (request, words) in [
        ("gantt(start, [1, 2])", "has 2 entries, but `start` has 4"),
        ("gantt(start, function(1 --> 2))", "has no value for 2"),
        ("gantt(start, -1)", "is negative for 1"),
        ("bars([walk(9)])", "is undefined"),
        ("map(at, {7})", "7 is in `{7}`, but has no place"),
        ("graph({{1, 2, 3}})", "no pair"),
    ] {
        let attempts = case.plan(request).attempts(&case.instance, &case.solution(SOLUTION), None);
        assert!(attempts[0].fault().is_some_and(|it| it.contains(words)), "{request}");
    }
}

#[test]
fn types_choose_a_scene_and_names_do_not() {
    const GRAPH: (&str, &str) = ("set of set (size 2) of V", "[[1, 2], [2, 3]]");
    const TABLE: &str = "matrix indexed by [V, V] of int(0..9)";
    const GRID: (&str, &str) =
        ("matrix indexed by [V, V] of V", "[[1, 2, 3], [2, 3, 1], [3, 1, 2]]");
    const SPLIT: (&str, &str) = ("partition from V", "partition({1, 3}, {2})");
    const PATH: &str = "sequence (maxSize 3) of V";
    let cases = [
        (GRAPH, SPLIT, "graph"),
        (GRAPH, ("set of V", "{2}"), "graph"),
        (GRAPH, ("set of W", "{2}"), ""),
        (GRAPH, ("function V --> bool", "function(1 --> true)"), "graph"),
        (GRAPH, ("function V --> int(0..99)", "function(1 --> 7)"), ""),
        (GRAPH, (PATH, "sequence(3, 2, 1)"), "graph"),
        (GRAPH, (PATH, "sequence(1, 3)"), ""),
        (("relation of (V * V)", "[[1, 2]]"), SPLIT, "graph"),
        (("relation of (V * W)", "[[1, 2]]"), SPLIT, ""),
        (("int", "1"), ("set of set (size 2) of V", "{{1, 3}}"), "graph"),
        (("int", "1"), ("set of (V, V)", "{(1, 3)}"), ""),
        (("function V --> int", "{1: 4, 2: 5, 3: 6}"), SPLIT, "bars"),
        ((TABLE, "[[0, 3, 4], [3, 0, 5], [4, 5, 0]]"), (PATH, "sequence(1, 3)"), "map"),
        ((TABLE, "[[0, 3, 4], [9, 0, 5], [4, 5, 0]]"), (PATH, "sequence(1, 3)"), ""),
        ((TABLE, "[[1, 0, 0], [0, 3, 0], [0, 0, 0]]"), GRID, "grid"),
        ((TABLE, "[[1, 7, 8], [0, 3, 0], [0, 0, 0]]"), GRID, ""),
    ];
    for (((given, data), (find, value), kind), [a, b]) in
        iproduct!(cases, [["edges", "colour"], ["p", "q"]])
    {
        let spec = format!(
            "letting V be domain int(1..3) letting W be domain int(1..3) given {a} : {given} find {b} : {find}"
        );
        let case = Case::new(&spec, &[(a, data)]);
        let plan = Plan::new(&case.sources, &[case.file], &case.instance, &Choice::Auto);
        let attempts =
            plan.attempts(&case.instance, &case.solution(&format!("letting {b} be {value}")), None);
        assert_eq!(attempts.first().map_or("", |it| it.kind), kind, "{spec}");
    }
}

#[test]
fn no_arguments_break_a_picture() {
    let exprs = [
        "start",
        "corner",
        "teams",
        "walk",
        "some",
        "square",
        "edges",
        "tool",
        "size",
        "at",
        "{}",
        "[]",
        "0",
        "saw",
        "[0, 0, 0, 0]",
        "[-9223372036854775807, 9223372036854775807, 0, 1]",
        "[[]]",
        "[{}]",
        "{(1, 1)}",
        "{(saw, 2)}",
        "[(1, 2, 3)]",
        "[({1}, 2)]",
        "[[0, 0, 0], [0, 0, 0], [0, 0, 0]]",
        "function()",
        "function({1} --> 2)",
        "function((1, 2) --> drill)",
        "permutation((1, 2))",
        "{sequence(), walk}",
        "[9223372036854775807]",
        "relation((1, 2, 3, 4))",
        "cycle: walk",
        "depot: 1",
        "arrows: size",
        "rows: tool",
        "frame: 0",
        "frame: (-5, -5)",
        "limit: -3",
        "vertices: {}",
    ];
    let (case, mut random, mut count) = (Case::new(SPEC, &[]), fastrand::Rng::with_seed(1), 0);
    let solution = case.solution(SOLUTION);
    for (kind, first, more) in iproduct!(&KINDS, exprs, [0, 1, 1, 1, 1, 2, 2, 2, 2, 3]) {
        let rest = (0..more).map(|_| exprs[random.usize(..exprs.len())]);
        let request = format!("{}({})", kind.name, [first].into_iter().chain(rest).join(", "));
        let Ok(plan) = Plan::typed(&request, case.file, &case.instance) else { continue };
        let text = case.drawn(&plan, &solution, Some(&solution), Room::plain(50));
        let mut page = Page::default();
        page.add(&plan, &case.instance, &solution, None, None);
        let svg = page.finished();
        assert!(fit::widest(&text) <= 50, "{request}\n{}", written(&text));
        assert!(
            !svg.contains("NaN") && !svg.contains("inf") && !svg.contains("width=\"-"),
            "{request}"
        );
        count += 1;
    }
    assert!(count > 200, "{count}");
}
