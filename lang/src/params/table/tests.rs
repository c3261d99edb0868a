use itertools::Itertools;

use crate::control::Control;
use crate::instance::{Binding, Solution};
use crate::params::{Format, Parameters, Separator, read_solution, write_parameters, write_table};
use crate::source::Sources;
use crate::testing::{bind, instance, shown};

const STAFF: &str = "given Staff new type enum
    given senior : function (total) Staff --> bool
    given maxShifts : matrix indexed by [Staff] of int(0..)
    given leave : function (total) Staff --> set of int(1..14)";
const CLEAN: &str = "Staff,senior,maxShifts,leave\nAnn Lee,TRUE,10,4;5\nbo,FALSE,3,\n";
const READ: &str = "Staff: [\"Ann Lee\", bo]\nsenior: {\"Ann Lee\": true, bo: false}\n\
    maxShifts: [10, 3]\nleave: {\"Ann Lee\": [4, 5], bo: []}\n";

/// The parameters in YAML and then any warnings, or else the errors.
fn load(spec: &str, files: &[(&str, &str)]) -> Result<String, String> {
    let mut sources = Sources::default();
    let files = files.iter().map(|(name, text)| sources.add(*name, *text)).collect();
    let (instance, warnings) = bind(&mut sources, spec, &Parameters::in_files(files))?;
    Ok(write_parameters(&instance, Format::Yaml) + &warnings)
}

#[test]
fn a_table_is_the_same_however_a_spreadsheet_saves_it() {
    for text in [
        CLEAN,
        "Staff;senior;maxShifts;leave\nAnn Lee;WAHR;10,0;\"4;5\"\nbo;FALSCH;3;",
        "Staff;senior;maxShifts;leave\nAnn Lee;1;10;4,5\nbo;0;3",
        "sep=|\nStaff|senior|maxShifts|leave\nAnn Lee|yes|1e1|4, 5\nbo|no|3|",
        "Staff\tsenior\tmaxShifts\tleave\nAnn Lee\ttrue\t10.0\t4;5;\nbo\tfalse\t3\t\n",
        "Ward 7: May,,\nStaff,,\n\n,STAFF, Senior ,Max Shifts,leave,,\n,,,\n, \"Ann Lee\" ,TRUE, 10 ,\"4\n5\",,\n\n,bo,FALSE,3\n,,,,\n",
        "leave,senior,Staff,maxShifts\n4;5,1,Ann\u{a0}Lee,10\n,0,bo,3",
        "Name,leave,max_shifts,senior\nAnn Lee,\"{4, 5}\",10,Y\nbo,[],3,N",
    ] {
        assert_eq!(load(STAFF, &[("staff.csv", text)]).as_deref(), Ok(READ), "{text}");
    }
    assert_eq!(load(STAFF, &[("<stdin>", CLEAN)]).as_deref(), Ok(READ));
}

#[test]
fn a_file_that_is_named_after_a_parameter_is_that_parameter() {
    let grid = "matrix [E, int(1..3)] of int";
    let rows = "[[1, 2, 3], [4, 5, 6]]";
    for (domain, text, value) in [
        (grid, "1,2,3\n4,5,6", rows),
        (grid, ",1,2,3\nb,4,5,6\na,1,2,3", rows),
        (grid, "Costs in May\nE,3,2,1\nA,3,2,1\nB,6,5,4", rows),
        (grid, "who,Mon,Tue,Wed\na,1,2,3\nb,4,5,6", rows),
        (grid, "Mon;Tue;Wed\n1;2;3\n4;5;6", rows),
        (grid, "a,1,2,3\nb,4,5,6", rows),
        (grid, "E,day,x\na,1,1\na,2,2\na,3,3\nb,1,4\nb,2,5\nb,3,6", rows),
        ("matrix [int(1..2), int(1..3)] of int", ",1,2,3\n1,1,2,3\n2,4,5,6", rows),
        ("function (E, E) --> int", ",a,b\na,,1\nb,2,", "[[[a, b], 1], [[b, a], 2]]"),
        ("function (E, E) --> int", "from,to,km\na,b,1\nb,a,2", "[[[a, b], 1], [[b, a], 2]]"),
        ("matrix [int(0..2)] of int", "7\n8\n9", "[7, 8, 9]"),
        ("matrix [int(0..2)] of int", "7,8,9", "[7, 8, 9]"),
        ("function E --> int", "who,age\nb,\"1,200\"", "{b: 1200}"),
        ("function E --> (int, int)", "E,east,north\na,1,2", "{a: [1, 2]}"),
        ("relation of (E * int)", "Pairs\nwho,day\na,1\nb,2", "[[a, 1], [b, 2]]"),
        ("set of (int, int)", "1,2\n3,4", "[[1, 2], [3, 4]]"),
        ("set of record {w : int, h : int}", "W,H\n1,2", "[{h: 2, w: 1}]"),
        ("set of set of int", "1,2,3\n4", "[[4], [1, 2, 3]]"),
        ("function E --> set of int", "a,\nb,1;2", "{a: [], b: [1, 2]}"),
        ("set of E", "E\nb", "[b]"),
        ("int", "size\n14", "14"),
    ] {
        let read = load(
            &format!("letting E be new type enum {{a, b}} given x : {domain}"),
            &[("X.csv", text)],
        );
        let as_yaml = load(
            &format!("letting E be new type enum {{a, b}} given x : {domain}"),
            &[("x.yaml", &format!("x: {value}"))],
        );
        assert_eq!(read, Ok(as_yaml.unwrap()), "{domain}\n{text}");
    }
}

#[test]
fn columns_may_be_in_another_order_and_have_notes_beside_them() {
    let start = "letting E be new type enum {a, b} letting Row, Col be domain int(1..3) given x :";
    let (grid, rows) = ("matrix [E, Col] of int", "[[1, 2, 3], [4, 5, 6]]");
    let ignored = "this column is no part of `x`";
    for (domain, text, value, warning) in [
        ("relation of (E * int)", "day,who\n1,a\n2,b", "[[a, 1], [b, 2]]", ""),
        ("relation of (Row * Col)", "col,row\n1,2", "[[2, 1]]", ""),
        ("relation of (E * int)", "who,why,day\na,ill,1\nb,,2", "[[a, 1], [b, 2]]", ignored),
        ("set of (E, E, int)", "km,to,from\n5,b,a", "[[a, b, 5]]", ""),
        ("set of (E, E, int)", "km,one,other\n5,b,a", "[[b, a, 5]]", "order one, other, km"),
        ("set of (int, bool)", "open,n\n1,7\n0,8", "[[7, true], [8, false]]", ""),
        ("function (E, Col) --> int", "cost,Col,E\n9,1,a", "[[[a, 1], 9]]", ""),
        ("function (E, Col) --> int", "E,Col,cost,Notes\na,1,9,", "[[[a, 1], 9]]", ignored),
        ("function E --> int", "age,who\n7,b", "{b: 7}", ""),
        ("function E --> set of int", "who,days,Notes\na,1;2,\nb,,", "{a: [1, 2], b: []}", ignored),
        ("matrix [int(1..2)] of int", "item,kg,why\ntent,4,old\naxe,2,", "[4, 2]", ignored),
        (grid, "3,2,1,E\n3,2,1,a\n6,5,4,b", rows, ""),
        (grid, "E,1,2,3,seen\na,1,2,3,by Al\nb,4,5,6,", rows, ignored),
        (grid, "who,Mon,Tue,Wed,Remarks\na,1,2,3,\nb,4,5,6,", rows, ignored),
        ("set of E", "E,Remarks\nb,checked", "[b]", ignored),
        ("set of E", "Our report\nE\nb", "[b]", ""),
    ] {
        let spec = format!("{start} {domain}");
        let read = load(&spec, &[("x.csv", text)]).unwrap_or_else(|error| panic!("{error}"));
        let expected = load(&spec, &[("x.yaml", &format!("x: {value}"))]).unwrap();
        let said = read.strip_prefix(&expected).unwrap_or_else(|| panic!("{text}\n{read}"));
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{text}\n{said}");
    }
    // A column of numbers is never left out on a guess, and a slip does not make one a note.
    for text in ["id,who,day\n1,a,2", "who,day\na,one\nb,2", "who,day\na,one"] {
        assert!(
            load(&format!("{start} relation of (E * int)"), &[("x.csv", text)]).is_err(),
            "{text}"
        );
    }
    let spec = "given P, Q new type enum given d : matrix [P, Q] of int";
    for text in ["x,y,P,Notes\n1,2,a,late", "P,Q,km\na,x,1\na,y,2"] {
        let read = load(spec, &[("d.csv", text)]).unwrap();
        assert!(read.starts_with("P: [a]\nQ: [x, y]\nd: [[1, 2]]\n"), "{read}");
    }
}

#[test]
fn labels_list_an_enum_only_if_nothing_else_does() {
    let spec = "given C new type enum given d : matrix [C, C] of int";
    let grid = ("d.csv", ",x,y\nx,0,1\ny,2,0");
    assert_eq!(load(spec, &[grid]).unwrap(), "C: [x, y]\nd: [[0, 1], [2, 0]]\n");
    assert_eq!(
        load(spec, &[grid, ("c.yaml", "C: [y, x]")]).unwrap(),
        "C: [y, x]\nd: [[0, 2], [1, 0]]\n"
    );
}

#[test]
fn single_values_flags_and_unindexed_columns_are_read() {
    let read = |spec, text| load(spec, &[("data.csv", text)]).unwrap();
    for text in ["n,k\n3,4", "name,setting\nn,3\nK,4"] {
        assert_eq!(read("given n, k : int", text), "n: 3\nk: 4\n");
    }
    let lists = "given w, v : matrix [int(1..2)] of int";
    assert_eq!(read(lists, "w,v\n1,2\n3,4"), "w: [1, 3]\nv: [2, 4]\n");
    assert_eq!(read(lists, "item,w,v\ntent,1,2\naxe,3,4"), "w: [1, 3]\nv: [2, 4]\n");
    assert_eq!(
        read("given P new type enum given s : set of P", "P,s\na,x\nb,"),
        "P: [a, b]\ns: [a]\n"
    );
    assert!(
        read("given P new type enum given w : matrix [P] of int", "P,w\na,1\nTotal,1")
            .contains("`Total` is taken for a member")
    );
    let days = "letting Day be domain int(1..2) given w : matrix [Day] of int";
    assert_eq!(read(days, "w,day\n5,2\n6,1"), "w: [6, 5]\n");
    let prime = "language ESSENCE' 1.0 given w : matrix indexed by [int(0..n)] of int where n = 1";
    assert!(read(prime, "w\n5\n6").contains('6'));
}

#[test]
fn a_fault_is_named_with_its_row_and_column() {
    for (from, to, said) in [
        (",3,", ",1.000,", ["thousands or decimals", "row 3, column C"]),
        (",3,", ",,", ["missing", "row 3, column C"]),
        (",3,", ",-3,", ["-3 is not in", "row 3, column C"]),
        (",3,", ",2.5,", ["expected an integer", "row 3, column C"]),
        ("4;5", "5-4", ["not read as a range", "row 2, column D"]),
        ("4;5", "\"4;5", ["quote is not closed", "row 2, column D"]),
        ("FALSE", "maybe", ["TRUE or FALSE", "row 3, column B"]),
        ("bo", "Ann Lee", ["twice", "row 3, column A"]),
        ("senior", "senor", ["did you mean `senior`", "missing parameter"]),
    ] {
        let error = load(STAFF, &[("ward.csv", &CLEAN.replace(from, to))]).unwrap_err();
        assert!(said.iter().all(|part| error.contains(part)), "{error}");
    }
    let twice = load(STAFF, &[("a.csv", CLEAN), ("b.yaml", "senior: [true, true]")]).unwrap_err();
    assert!(twice.contains("`senior` is given a value twice"), "{twice}");
    assert!(load(STAFF, &[("a.csv", "p,q\n1,2")]).unwrap_err().contains("names a parameter"));
}

#[test]
fn a_table_past_the_limit_is_refused() {
    let ragged = format!("{}\n{}", "1,".repeat(3000), "1\n".repeat(3000));
    let error = load("given x : set of set of int", &[("x.csv", &ragged)]).unwrap_err();
    assert!(error.contains("more than 4000000 values"));
}

const AWKWARD: &str = r#"letting E be new type enum {"=1+1", "a, b; c", "-x", "(d)"}
    letting U be new type of size 2 letting D be domain int(-1..0)"#;
const DOMAINS: [&str; 26] = [
    "int(-1..1)",
    "E",
    "bool",
    "(E, D)",
    "record {a : D, b : U}",
    "variant {a : D, b : bool}",
    "set of E",
    "set of D",
    "mset (maxSize 2) of U",
    "set of set of D",
    "set of set (maxSize 1) of E",
    "set (maxSize 2) of record {a : D}",
    "relation of (D * U)",
    "partition from E",
    "permutation of E",
    "sequence (maxSize 2) of E",
    "sequence (maxSize 2) of set of D",
    "function D --> set of U",
    "function (D, U) --> bool",
    "function set of D --> bool",
    "function D --> function U --> bool",
    "matrix [U] of (D, bool)",
    "matrix [D, U] of E",
    "matrix [bool, D, U] of bool",
    "matrix [D, D] of set of bool",
    "matrix [int(1..0)] of bool",
];

#[test]
fn every_kind_of_solution_is_read_back_from_its_table() {
    let mut random = fastrand::Rng::with_seed(1);
    for (first, second) in
        DOMAINS.iter().circular_tuple_windows().chain(DOMAINS.iter().zip(&DOMAINS))
    {
        let instance = instance(&format!("{AWKWARD} find p : {first} find q : {second}"));
        let control = Control::default();
        let choices = instance.spec.finds().map(|(id, _)| match instance.binding(id) {
            Binding::Domain(Some(domain)) => (id, domain.values(&control).unwrap()),
            _ => unreachable!(),
        });
        let choices = choices.collect_vec();
        for separator in [Separator::Comma, Separator::Tab].repeat(6) {
            let chosen =
                choices.iter().map(|(id, all)| (*id, all[random.usize(..all.len())].clone()));
            let solution = Solution(chosen.collect());
            let (text, mut sources) =
                (write_table(&instance, &solution, separator), Sources::default());
            let cells = text.split(['\n', ',', '\t']).map(|cell| cell.trim_start_matches('"'));
            assert!(
                !cells
                    .clone()
                    .any(|cell| cell.starts_with(['=', '+', '@']) || cell.starts_with("-x"))
                    || text.contains('['),
                "{text}"
            );
            let file = sources.add("answer.csv", &*text);
            let read = read_solution(&instance, &mut sources, file, &control);
            assert_eq!(
                read.map_err(|halt| shown(&sources, halt)),
                Ok(solution),
                "{first}, {second}\n{text}"
            );
        }
    }
}

#[test]
fn a_damaged_table_is_read_or_refused_without_a_panic() {
    let pieces = [
        ",", ";", "\t", "\n", "\n\n", "\"", "x", "E", "a", "1", "-", ".", "é", "[", "'", " ",
        "sep=", "x,",
    ];
    let tables = ["x,1,2\na,1,2\nb,3,4\n", "E,x\na,1;2\nb,\n", "1,2\n3,4\n", "x\na\nb\n", "x,1"];
    let mut random = fastrand::Rng::with_seed(2);
    let mut accepted = 0;
    for domain in DOMAINS.iter().cycle().take(1500) {
        let mut text = tables[random.usize(..tables.len())].to_owned();
        for _ in 0..random.usize(..4) {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(
                start..end,
                if random.bool() { pieces[random.usize(..pieces.len())] } else { "" },
            );
        }
        let spec = format!(
            "given E new type enum letting U be domain int(1..2) letting D be domain int(1..) given x : {domain}"
        );
        let files = [("e.yaml", "E: [a, b]"), ("x.csv", &*text)];
        accepted += usize::from(load(&spec, &files[usize::from(random.u8(..4) == 0)..]).is_ok());
    }
    assert!(accepted > 50, "{accepted}");
}
