//! The library, as an outside program uses it.

use essence_lang::value::Value;
use essence_sat::{Finding, Pipeline, Target};

#[test]
fn only_optimal_solutions_are_listed() {
    let spec = "given n : int find x, y : int(1..n) minimising |x - y| + x / 3";
    let solutions = Pipeline::new(spec).with_parameters("n: 5").solutions().unwrap();
    let mut texts: Vec<_> = solutions.map(|solved| solved.unwrap().to_string()).collect();
    texts.sort();
    assert_eq!(texts, [1, 2].map(|it| format!("letting x be {it}\nletting y be {it}\n")));
}

#[test]
fn an_error_prints_its_place() {
    let error: Box<dyn std::error::Error> =
        Pipeline::new("find x : bool such that y").solutions().err().unwrap().into();
    assert!(error.to_string().contains("<spec>:1:25"), "{error}");
}

#[test]
fn the_deepest_input_needs_no_large_stack() {
    let nested = |depth| {
        let (open, close) = ("(x + |".repeat(depth), "|)".repeat(depth));
        Pipeline::new(&format!("find x : int(1..1) such that {open}x{close} > 0"))
    };
    let depths: Vec<usize> = (1..5000).collect();
    let deepest = depths.partition_point(|&depth| nested(depth).check().is_ok());
    let solved = nested(deepest).solutions().unwrap().next().unwrap().unwrap();
    assert!(deepest > 10);
    assert_eq!(solved.value("x"), Some(&Value::Int(1)));
}

#[test]
fn it_explains_and_exports() {
    let mut pipeline = Pipeline::new("find s : set (maxSize 1) of int(1..3) such that 1 in s");
    let model = pipeline.model().unwrap();
    assert!(pipeline.export(model.clone(), Target::Dimacs).unwrap().contains("p cnf"));
    let (mut search, mut forced) = (pipeline.translate(model).unwrap(), vec![]);
    let mut keep = |finding: Finding| match finding {
        Finding::Forced(fact) => forced.push(fact.to_owned()),
        _ => assert!(matches!(finding, Finding::Variable("s"))),
    };
    assert!(pipeline.forced(&mut search, false, &mut keep).unwrap());
    assert_eq!(forced, ["s = {1}"]);

    let mut pipeline = Pipeline::new("find s : set (maxSize 1) of bool such that |s| = 2");
    let mut search = pipeline.model().and_then(|model| pipeline.translate(model)).unwrap();
    let conflict = pipeline.witness(&mut search, None).unwrap().unwrap_err();
    assert_eq!(pipeline.sources.slice(conflict.attributes[0].span), "maxSize 1");
    assert_eq!(pipeline.sources.slice(conflict.constraints[0].span), "|s| = 2");
}
