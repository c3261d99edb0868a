//! The evaluator is the oracle of the other tests, so these take their answers from the language's
//! definition.

use insta::assert_snapshot;

use super::{Verdict, verify};
use crate::control::Control;
use crate::instance::Binding;
use crate::params::{Parameters, read_solution};
use crate::print::{self, Printer};
use crate::source::Sources;
use crate::spec::DeclarationKind;
use crate::testing::{bind, instance, shown};

const NAMES: &str = "
    letting Colour be new type enum {red, green, blue}
    letting m be [4], b be [true], grid be [[1, 2, 3], [4, 5, 6]]
    letting f be function(1 --> 5, 2 --> 6, 3 --> 5), q be sequence(4, 4, 2)
    letting r be relation((1, 2), (1, 3), (2, 3)), p be partition({1, 3}, {2})
    letting turn be permutation((1, 2, 3)), swap be permutation((1, 2))
    letting none be ({} : `set of int`)";

/// The value of an expression, and the expression as the printer writes it.
fn evaluated(text: &str) -> (String, String) {
    let instance = instance(&format!("{NAMES} letting result be {text}"));
    let declaration = instance.spec.declarations.last().unwrap();
    let DeclarationKind::Constant(expr) = &declaration.kind else { panic!("{text}") };
    let value = match instance.bindings.last() {
        Some(Binding::Value(Some(value))) => print::value(&instance, value, &declaration.ty),
        _ => "undefined".into(),
    };
    (value, Printer::for_instance(&instance).expr(expr).text)
}

/// Each line is `expression ==> value`. The expression must also survive being printed.
fn check(table: &str) {
    for line in table.trim().lines() {
        let (text, expected) = line.split_once(" ==> ").unwrap();
        let (value, printed) = evaluated(text);
        assert_eq!(value, expected, "{text}");
        assert_eq!(evaluated(&printed).0, expected, "{text} printed as {printed}");
    }
}

#[test]
fn arithmetic() {
    check(
        "(-7 / 2, -7 % 2, 7 % -2, 7 / -2) ==> (-4, 1, -1, -4)
        (0 ** 0, -2 ** 2, (-2) ** 3, 2 ** 3 ** 2, (-1) ** 1001) ==> (1, -4, -8, 512, -1)
        (0!, (-3)!, 5!, |-4|, 1 - (2 - 3)) ==> (1, 1, 120, 4, 2)
        2 ** 62 + 2 ** 62 - 2 ** 62 ==> 4611686018427387904
        (2 ** 64 > 10, -(3 ** 99) < -(2 ** 99), 2 ** 64 in {1}, 25! = 25 * 24!) ==> (true, true, false, true)
         (3 ** 100 % 7, 10 ** 30 / 10 ** 28, 30! / 28!, min([2 ** 70, 5])) ==> (4, 100, 870, 5)
         (2 ** 64 / 0 = 1, 2 ** 64 * 0, 2 ** 64 - 2 ** 64) ==> (false, 0, 0)
         (true + true, succ(red), pred(true), max([red, blue])) ==> (2, green, false, blue)
        (sum(none), product(none), xor([true, true, true])) ==> (0, 1, true)",
    );
}

#[test]
fn the_nearest_boolean_absorbs_an_undefined_value() {
    check(
        "1 / 0 ==> undefined
        2 ** -1 ==> undefined
        succ(blue) ==> undefined
        sum i : int(1..4) . f(i) ==> undefined
        (m[0] = 4, m[0] != 4, !(m[0] = 4)) ==> (false, false, true)
        (b[0] = false, b[0] = true, toInt(b[0])) ==> (true, false, 0)
        and([true | i : int(0..m[7])]) ==> false
        or([true | i : int(1..2), j : int(0..m[i])]) ==> false
        allDiff([1, 1 / 0]) ==> false
        sum([6 / i | i : int(0..2), i != 0]) ==> 9
        (catchUndef(max(none), 0), catchUndef(b[0], true)) ==> (0, false)
        {3 @ such that 1 > 2} ==> undefined
        f union function(1 --> 6) ==> undefined",
    );
}

#[test]
fn sets_and_multisets() {
    check(
        "({1, 2} union {2, 3}, {1, 2} intersect {2, 3}, {1, 2} - {2, 3}) ==> ({1, 2, 3}, {2}, {1})
        (mset(1, 1, 2) union mset(1, 2, 2), mset(1, 1) - mset(1, 2)) ==> (mset(1, 1, 2, 2), mset(1))
        (mset(1) subset mset(1, 2), mset(1, 1) subsetEq mset(1, 2)) ==> (true, false)
        ({1} subset {1}, {1, 2} supset {1}, |{1, 2 - 1}|) ==> (false, true, 1)
        powerSet({1, 2}) ==> {{}, {1}, {1, 2}, {2}}
        (freq(mset(1, 1), 1), hist(mset(5, 5))[1]) ==> (2, (5, 2))
        (none ~< {2}, {2} ~< {1}, {1} ~< {1, 2}) ==> (true, true, true)
        [(i, j) | {i, j} <- powerSet({3, 1, 2})] ==> [(1, 2), (1, 3), (2, 3); int(1..3)]
        sum i in mset(2, 2) . i ==> 4
        |`set (maxSize 2) of int(1..1000)`| ==> 500501",
    );
}

#[test]
fn functions_sequences_and_relations() {
    check(
        "(defined(f), range(f), preImage(f, 5), imageSet(f, 9)) ==> ({1, 2, 3}, {5, 6}, {1, 3}, {})
        restrict(f, `int(2..)`) ==> function(2 --> 6, 3 --> 5)
        (injective(f), inverse(function(1 --> 2), function(2 --> 1))) ==> (false, true)
        (q(3), |q|, (2, 4) in q, preImage(q, 4)) ==> (2, 3, true, {1, 2})
        (sequence(4, 2) substring q, sequence(2, 4) subsequence q) ==> (true, false)
        (r(1, 3), r(_, 3), transitive(r)) ==> (true, relation(tuple(1), tuple(2)), true)",
    );
}

#[test]
fn partitions_and_permutations() {
    check(
        "(|p|, parts(p), party(3, p), party(9, p)) ==> (3, {{1, 3}, {2}}, {1, 3}, {})
        (together({1, 3}, p), apart({1, 2, 3}, p), apart({1, 9}, p)) ==> (true, true, false)
        (compose(turn, swap), permInverse(turn)) ==> (permutation((1, 3)), permutation((1, 3, 2)))
        (turn(9), |swap|, transform([swap], {1, 3})) ==> (9, 2, {2, 3})
        transform([turn], [7, 8, 1]) ==> [2, 7, 8; int(1..3)]",
    );
}

#[test]
fn matrices() {
    check(
        "grid[.., 2] ==> [2, 5; int(1..2)]
        grid[2, 2..] ==> [5, 6; int(2..3)]
        flatten(grid) ==> [1, 2, 3, 4, 5, 6; int(1..6)]
        ([1, 2] = [1, 2; int(0..1)], [1, 2] <=lex [1, 2; int(0..1)]) ==> (false, true)
        ([1] <lex [1, 0], elementId(m, 3), table([4, 5, 6], grid)) ==> (true, 3, true)
        (gcc([1, 1], [1], [2]), atmost([1, 1], [1], [1])) ==> (true, false)
        (alldifferent_except([0, 0, 1], 0), allDiff([{1}, {1}])) ==> (true, false)",
    );
}

#[test]
fn overflow_and_endless_work_are_errors_at_their_place() {
    for (text, message) in [
        ("2 ** 63", "integer overflow"),
        ("21!", "integer overflow"),
        ("|powerSet(toSet([i | i : int(1..40)]))|", "too much to compute"),
        (
            "[row | letting row be [i | i : int(1..20000)], j : int(1..20000)]",
            "too much to compute",
        ),
    ] {
        let spec = format!("letting x be {text}");
        let error = bind(&mut Sources::default(), &spec, &Parameters::default()).unwrap_err();
        assert!(error.contains(message) && error.contains("test.essence:1:"), "{error}");
    }
}

#[test]
fn a_broken_constraint_is_shown_with_its_bindings() {
    let spec = "find queen : matrix [int(1..3)] of int(1..3)\nsuch that allDiff(queen),\n  \
                forAll i, j : int(1..3), i < j . |queen[i] - queen[j]| != j - i";
    let (mut sources, control) = (Sources::default(), Control::default());
    let instance = bind(&mut sources, spec, &Parameters::default()).unwrap().0;
    let file = sources.add("answer", "queen: [1, 3, 2]");
    let solution = read_solution(&instance, &mut sources, file, &control).unwrap();
    let Ok(Verdict::Broken(faults)) = verify(&instance, &solution, &control) else { panic!() };
    assert_snapshot!(shown(&sources, faults.into()));
}
