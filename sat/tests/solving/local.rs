//! The local search, alone and beside the solver.

use essence_lang::control::{Control, Halt};
use essence_lang::instance::Solution;
use essence_sat::{
    Event, Found, Method, Options, Pass, Search, Standing, Tuning, Wanted, audit_local_search,
};
use itertools::Itertools;

use super::{instance, model, rest};

const DATA: &str = "
    letting N be domain int(1..4)
    letting P be domain int(0..4)
    letting d be [[(7 * a + 3 * b * b) % 9 + 1 | b : N] | a : N]
    letting far be [[0, 3, 5, 2, 7; P], [3, 0, 4, 6, 1; P], [5, 4, 0, 2, 3; P], [2, 6, 2, 0, 8; P], [7, 1, 3, 8, 0; P]; P]
    letting w be [3, 1, 2, 2]
";

/// Each has a shape that the local search treats in a way of its own.
const SHAPES: &[&str] = &[
    // Successors, with positions that follow from them.
    r"find next, at : matrix indexed by [N] of N
      such that allDiff(next), at[1] = 1, forAll c : N . next[c] != 1 -> at[next[c]] = at[c] + 1
      minimising sum c : N . d[c, next[c]]",
    // Arcs, with loads that follow from them.
    r"find x : matrix indexed by [P, P] of bool
      find load : matrix indexed by [N] of int(0..5)
      such that forAll i : P . !x[i, i],
        forAll c : N . (sum i : P . toInt(x[i, c])) = 1 /\ (sum j : P . toInt(x[c, j])) = 1,
        forAll c : N . x[0, c] -> load[c] = w[c],
        forAll a, b : N . x[a, b] -> load[b] = load[a] + w[b]
      minimising sum i, j : P . far[i, j] * toInt(x[i, j])",
    // Arcs for each vehicle, and a large coefficient in place of an implication.
    r"find x : matrix indexed by [int(1..2), P, P] of int(0..1)
      find u : matrix indexed by [N] of N
      such that forAll k : int(1..2) . forAll i : P . x[k, i, i] = 0,
        forAll c : N . sum(flatten(x[.., c, ..])) = 1,
        forAll k : int(1..2) . forAll c : P . sum(x[k, c, ..]) = sum(x[k, .., c]),
        forAll k : int(1..2) . sum(x[k, 0, ..]) <= 1,
        forAll k : int(1..2) . forAll a, b : N, a != b . u[a] - u[b] + 4 * x[k, a, b] <= 3
      minimising sum k : int(1..2) . sum a, b : P . far[a, b] * x[k, a, b]",
    r"find routes : set (maxSize 3) of sequence (minSize 1, maxSize 4, injective) of N
      such that forAll c : N . (sum r in routes . toInt(c in range(r))) = 1,
        forAll r in routes . (sum (_, c) in r . w[c]) <= 5
      minimising sum r in routes . far[0, r(1)] + far[r(|r|), 0] + sum (i, c) in r, i > 1 . far[r(i - 1), c]",
    // Machines to choose from, ends defined by cases, and a makespan defined by its bounds.
    r"find on : matrix indexed by [N] of int(1..2)
      find begin, end : matrix indexed by [N] of int(0..30)
      find span : int(0..30)
      such that forAll j : N . forAll m : int(1..2) . on[j] = m -> end[j] = begin[j] + d[j, m],
        end[1] <= begin[3], forAll j : N . end[j] <= span,
        forAll a, b : N, a < b . on[a] = on[b] -> end[a] <= begin[b] \/ end[b] <= begin[a]
      minimising span",
    // A resource, said in both ways, and a cost for being early.
    r"find s : matrix indexed by [N] of int(0..12)
      such that cumulative(s, w, [2, 1, 2, 1], 3),
        forAll now : int(0..12) . (sum t : N, s[t] <= now /\ now < s[t] + 2 . w[t]) <= 4
      minimising sum t : N . |s[t] - 4|",
    // A resource whose window is shorter than its tasks' times.
    r"find s : matrix indexed by [N] of int(0..6)
      such that forAll now : int(2..4) . (sum t : N . w[t] * toInt(s[t] <= now /\ now < s[t] + 3)) <= 3
      maximising sum t : N . toInt(s[t] >= 1 /\ s[t] <= 3)",
    // Stock defined by equations, and set-ups by bounds.
    r"find make : matrix indexed by [N] of int(0..6)
      find stock : matrix indexed by [P] of int(0..8)
      find setup : matrix indexed by [N] of int(0..1)
      such that stock[0] = 0, forAll t : N . stock[t] = stock[t - 1] + make[t] - w[t] /\ make[t] <= 6 * setup[t]
      minimising sum t : N . 4 * setup[t] + stock[t]",
    r"find open : matrix indexed by [N] of bool
      find site : matrix indexed by [N] of N
      such that forAll c : N . open[site[c]]
      minimising sum c : N . 3 * toInt(open[c]) + d[c, site[c]]",
    r"find bins : partition from N
      such that forAll bin in parts(bins) . (sum i in bin . w[i]) <= 4, apart({3, 4}, bins)
      minimising |parts(bins)|",
    r"find rolls : mset (maxSize 3) of mset (minSize 1, maxSize 3) of N
      such that forAll r in rolls . (sum i in r . w[i]) <= 5, forAll i : N . (sum r in rolls . freq(r, i)) >= 1
      minimising (|rolls|, sum r in rolls . |r|)",
    r"letting Colour be new type of size 4
      find colour : function (total) N --> Colour
      such that colour(1) != colour(2), colour(2) != colour(3)
      minimising |range(colour)|",
];

/// Too many cases for a small budget of clauses.
const LARGE: &str = "
    letting Item be domain int(1..100)
    find bins : partition from Item
    such that forAll bin in parts(bins) . (sum i in bin . 20 + i % 7) <= 100
    minimising |parts(bins)|
";

fn tuning(uses_local_search: bool) -> Tuning {
    let mut tuning = Tuning::default();
    (tuning.forced, tuning.threads) = (uses_local_search, Some(1));
    tuning.without.extend(Pass::named("local").filter(|_| !uses_local_search));
    tuning
}

fn tuned(text: &str, options: Options, tuning: Tuning) -> Search {
    Search::tuned(model(text), options, tuning, &Control::default()).unwrap()
}

fn next(search: &mut Search) -> Found {
    match search.step(&Control::default()) {
        Ok(Event::Solution(found)) => found,
        other => panic!("{other:?}"),
    }
}

/// The last improvement, and those that follow it.
fn optimal(all: Vec<Found>) -> Vec<Solution> {
    let last = all.iter().rposition(|found| found.standing == Standing::Improvement).unwrap_or(0);
    all[last..].iter().map(|found| found.solution.clone()).sorted().collect()
}

#[test]
fn every_shape_is_evaluated_as_the_evaluator_would() {
    for (shape, seed) in SHAPES.iter().zip(0..) {
        let compared = audit_local_search(&instance(&format!("{DATA}{shape}")), seed, 400);
        assert!(compared.as_ref().is_ok_and(|&states| states > 20), "{shape}\n{compared:?}");
    }
}

#[test]
fn it_finds_the_optimum_of_every_shape_before_the_solver_has_begun() {
    for shape in SHAPES {
        let (text, options) =
            (format!("{DATA}{shape}"), Options { wanted: Wanted::One, ..Options::default() });
        let best = rest(&mut tuned(&text, options.clone(), tuning(false))).pop().unwrap();
        let mut search = tuned(&text, options, tuning(true));
        assert_eq!(
            (next(&mut search).objective, search.method()),
            (best.objective, Method::Local),
            "{shape}"
        );
        assert!(matches!(search.step(&Control::default()), Ok(Event::Optimal { .. })), "{shape}");
    }
}

#[test]
fn a_listing_that_it_begins_has_each_solution_once() {
    let plain = "find s : set (size 2) of N such that 1 in s";
    for shape in [SHAPES[0], SHAPES[3], SHAPES[9], SHAPES[11], plain] {
        for (wanted, up_to_symmetry) in
            [Wanted::Exploration, Wanted::Many].into_iter().cartesian_product([false, true])
        {
            let (text, options) = (
                format!("{DATA}{shape}"),
                Options { wanted, up_to_symmetry, ..Options::default() },
            );
            let [with, without] = [true, false]
                .map(|it| optimal(rest(&mut tuned(&text, options.clone(), tuning(it)))));
            assert!(
                with == without || up_to_symmetry && with.len() == without.len(),
                "{shape} {wanted:?}"
            );
            let count = tuned(&text, options, tuning(true)).count(&Control::default(), &mut |_| {});
            assert_eq!(count.solutions, without.len() as u64, "{shape} {wanted:?}");
        }
    }
}

#[test]
fn a_model_that_is_too_large_has_solutions_but_no_proofs() {
    let started = |wanted, tuning| {
        let options = Options { wanted, max_clauses: 100, ..Options::default() };
        Search::started(model(LARGE), options, tuning, &Control::default())
    };
    let mut one_core = Tuning::default();
    one_core.threads = Some(1);
    for (wanted, tuning) in
        [(Wanted::One, Tuning::default()), (Wanted::Exploration, one_core.clone())]
    {
        let mut search = started(wanted, tuning).unwrap();
        assert_eq!(
            (next(&mut search).standing, search.method()),
            (Standing::Improvement, Method::Local)
        );
        assert!(matches!(
            search.count(&Control::default(), &mut |_| {}).halt,
            Some(Halt::Failed(_))
        ));
        assert!(search.refusal().is_some() && search.progress().bound().is_none());
    }
    let runs = [0; 2].map(|_| next(&mut started(Wanted::One, one_core.clone()).unwrap()).solution);
    assert_eq!(runs[0], runs[1]);
    assert!(matches!(started(Wanted::Exploration, tuning(false)), Err(Halt::Failed(_))));
}

#[test]
fn a_definition_far_wider_than_its_variable_is_not_tallied() {
    let text =
        "find x, y, d : int(0..3) such that allDiff([x, d, y + 1]), d = 1000000000000 * x + y";
    let found = rest(&mut tuned(text, Options::default(), tuning(true)));
    assert_eq!(crate::sorted(found), crate::all_solutions(text));
}

#[test]
fn the_bound_never_passes_the_optimum() {
    for (direction, sign) in [("minimising", 1), ("maximising", -1)] {
        let text = format!("{DATA} find p : permutation of N {direction} sum i : N . d[i, p(i)]");
        let (mut search, mut bounds) = (tuned(&text, Options::default(), tuning(false)), vec![]);
        let mut best = 0;
        while let Ok(Event::Solution(found)) = search.step(&Control::default()) {
            best = found.objective.unwrap().as_int().unwrap();
            bounds.extend(search.progress().bound());
        }
        assert!(bounds.iter().all(|bound| sign * bound <= sign * best), "{bounds:?} {best}");
        assert_eq!(
            (search.progress().bound(), search.progress().gap(best)),
            (Some(best), Some(0.0))
        );
    }
}
