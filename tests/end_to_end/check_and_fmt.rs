use crate::harness::{Desk, GOLOMB, assert_has};

#[test]
fn check_goes_as_far_as_it_is_given() {
    let desk = Desk::with(&[("g.essence", GOLOMB), ("good.yaml", "n: 3"), ("bad.yaml", "n: 0")]);
    assert_eq!(desk.run("check g.essence").ok(), "ok: the spec is valid\n");
    assert_has(&desk.run("check g.essence good.yaml").ok(), &["parameters are valid"]);
    assert_has(&desk.run("check g.essence bad.yaml").refused(), &["bad.yaml:1:4"]);
    assert_has(&desk.pipe("check -", "where 1 > 2").refused(), &["<stdin>:1:7"]);
}

#[test]
fn a_wrong_solution_is_blamed_on_a_constraint_and_its_bindings() {
    let desk = Desk::with(&[("g.essence", GOLOMB), ("wrong.yaml", "Ticks: [0, 1, 2]")]);
    let errors = desk.run("check g.essence --set n=3 --solution wrong.yaml").refused();
    assert_has(&errors, &["g.essence:5", "a = 0, b = 1, c = 1, d = 2"]);
}

#[test]
fn what_solve_prints_loads_back_in_every_format() {
    let spec = "letting T be new type of size 3
        find p : partition (numParts 2) from T, f : function (total) int(1..2) --> set of bool
        maximising |f(1)|";
    let desk = Desk::with(&[("spec.essence", spec)]);
    for format in ["essence", "yaml", "json"] {
        let output = desk.run(&format!("solve spec.essence --stats --format {format}")).ok();
        desk.write(&format!("answer.{format}"), &output);
        let verdict = desk.run(&format!("check spec.essence --solution answer.{format}")).ok();
        assert_eq!(verdict, "ok: the solution is valid, with objective 2\n");
    }
}

#[test]
fn fmt_rewrites_good_files_and_leaves_bad_ones() {
    let (untidy, broken) = ("find   x:int(1..3) $ why\nsuch that x!=2", "find x :");
    let desk = Desk::with(&[("a.essence", untidy), ("b.essence", broken)]);
    assert_has(&desk.run("fmt --check a.essence").refused(), &["a.essence is not formatted"]);
    assert_has(&desk.run("fmt --stdout --unicode a.essence").ok(), &["x ≠ 2"]);
    assert_eq!(desk.read("a.essence"), untidy);

    assert_has(&desk.run("fmt b.essence a.essence").refused(), &["b.essence:1"]);
    assert_eq!(desk.read("b.essence"), broken);
    assert_has(&desk.read("a.essence"), &["find x : int(1..3)", "$ why", "x != 2"]);
    desk.run("fmt --check a.essence").ok();
    assert_eq!(desk.pipe("fmt -", untidy).ok(), desk.read("a.essence"));
}

#[test]
fn fmt_keeps_the_bytes_of_comments_and_the_line_ends() {
    let desk = Desk::with(&[]);
    let file = |code: &str| [b"$ \xf7\xe8\xf1\xeb\xee\r\n", code.as_bytes(), b"\r\n"].concat();
    std::fs::write(desk.path("s.essence"), file("find x:bool\r\nsuch that x\\/x")).unwrap();
    desk.run("fmt s.essence").ok();
    assert_has(&desk.run("fmt --unicode s.essence").refused(), &["not in Unicode"]);
    assert_eq!(
        std::fs::read(desk.path("s.essence")).unwrap(),
        file("find x : bool\r\nsuch that x \\/ x")
    );
}
