//! Problems too large for brute force have the same optimum with every aid as with clauses alone.
//!
//! The evaluator cannot catch a wrong "optimal" or "unsatisfiable", so these do.

use essence_lang::control::Control;
use essence_lang::value::Value;
use essence_sat::{Options, Pass, Search, Tuning, Wanted};
use fastrand::Rng;
use itertools::Itertools;

use crate::{model, rest, seeds};

pub(crate) fn optimum(
    text: &str,
    wanted: Wanted,
    without: Vec<&'static Pass>,
) -> (Option<Value>, Search) {
    let mut tuning = Tuning::default();
    (tuning.without, tuning.forced, tuning.threads) = (without, true, Some(1));
    let options = Options { wanted, ..Options::default() };
    let mut search = Search::tuned(model(text), options, tuning, &Control::default()).unwrap();
    (rest(&mut search).pop().and_then(|found| found.objective), search)
}

fn translated(text: &str) -> Search {
    let options = Options { wanted: Wanted::Many, ..Options::default() };
    Search::tuned(model(text), options, Tuning::default(), &Control::default()).unwrap()
}

#[track_caller]
pub(crate) fn check_family(spec: impl Fn(&mut Rng) -> String) {
    for seed in seeds(4) {
        let rng = &mut Rng::with_seed(seed);
        let text = spec(rng);
        let (expected, _) = optimum(&text, Wanted::One, Pass::all().into());
        let some = Pass::all().iter().copied().filter(|_| rng.u8(0..3) == 0).collect();
        assert_eq!(optimum(&text, Wanted::One, some).0, expected, "seed {seed}\n{text}");
        // The local search would spare the solver the finding of solutions.
        let (found, _) = optimum(&text, Wanted::One, Pass::named("local").into_iter().collect());
        assert_eq!(found, expected, "seed {seed}\n{text}");
    }
}

pub(crate) fn list(rng: &mut Rng, count: usize, low: i64, high: i64) -> String {
    format!("[{}]", (0..count).map(|_| rng.i64(low..=high)).join(", "))
}

pub(crate) fn table(rng: &mut Rng, rows: usize, columns: usize, low: i64, high: i64) -> String {
    format!("[{}]", (0..rows).map(|_| list(rng, columns, low, high)).join(", "))
}

#[test]
fn integer_programs_with_negative_and_huge_factors() {
    check_family(|rng| {
        let size = [9, 1000, 1 << 34][rng.usize(..3)];
        let (factors, costs) = (table(rng, 3, 5, -size, size), list(rng, 5, -size, size));
        let limits = list(rng, 3, -size, 3 * size);
        format!(
            "find x : matrix indexed by [int(1..5)] of int(-2..0, 2..3)
            such that forAll r : int(1..3) . (sum c : int(1..5) . {factors}[r, c] * x[c]) <= {limits}[r]
            minimising (sum c : int(1..5) . {costs}[c] * x[c]) + max([x[1], x[2] - 1]) - |x[3]| + x[4] / 2"
        )
    });
}

#[test]
fn jobs_that_share_machines() {
    check_family(|rng| {
        format!(
            "letting p be {} letting on be {}
            find s, e : matrix indexed by [int(1..3), int(1..3)] of int(0..45)
            such that forAll j, a : int(1..3) . e[j, a] = s[j, a] + p[j, a],
                forAll j : int(1..3) . forAll a : int(1..2) . e[j, a] <= s[j, a + 1],
                forAll j, k, a, b : int(1..3) . j < k /\\ on[j, a] = on[k, b] ->
                    e[j, a] <= s[k, b] \\/ e[k, b] <= s[j, a]
            minimising max([e[j, 3] | j : int(1..3)])",
            table(rng, 3, 3, 1, 7),
            table(rng, 3, 3, 1, 2)
        )
    });
}

#[test]
fn one_machine_needs_no_search_to_bound() {
    let text = "find s : matrix indexed by [int(1..14)] of int(0..500)
        such that forAll j, k : int(1..14) . j < k -> s[j] + j + 9 <= s[k] \\/ s[k] + k + 9 <= s[j]
        minimising max([s[j] + j + 9 | j : int(1..14)])";
    let (best, search) = optimum(text, Wanted::One, vec![]);
    assert_eq!(best.and_then(|it| it.as_int()), Some(231));
    assert!(search.conflicts() < 2000, "{}", search.conflicts());
}

#[test]
fn rectangles_in_a_strip() {
    check_family(|rng| {
        format!(
            "letting w be {} letting h be {} letting P be domain int(1..4)
            find x, y : matrix indexed by [P] of int(0..14)
            such that forAll p : P . x[p] + w[p] <= 6,
                forAll p, q : P . p < q -> x[p] + w[p] <= x[q] \\/ x[q] + w[q] <= x[p]
                    \\/ y[p] + h[p] <= y[q] \\/ y[q] + h[q] <= y[p]
            minimising max([y[p] + h[p] | p : P])",
            list(rng, 4, 1, 5),
            list(rng, 4, 1, 5)
        )
    });
}

#[test]
fn routes_by_arcs_with_loads() {
    check_family(|rng| {
        let carried =
            ["load[b] = load[a] + q[b]", "load[b] >= load[a] + q[b]", "load[a] >= load[b] + q[a]"];
        format!(
            "letting d be {} letting q be {} letting P be domain int(1..6) letting C be domain int(2..6)
            find go : matrix indexed by [P, P] of bool
            find load : matrix indexed by [C] of int(0..12)
            such that forAll c : C . (sum p : P . toInt(go[p, c])) = 1 /\\ (sum p : P . toInt(go[c, p])) = 1,
                forAll c : C . go[1, c] -> load[c] >= q[c], forAll a, b : C . go[a, b] -> {}
            minimising sum a, b : P . d[a, b] * toInt(go[a, b])",
            table(rng, 6, 6, -2, 20),
            list(rng, 6, 1, 7),
            carried[rng.usize(..3)]
        )
    });
}

#[test]
fn routes_by_successors_that_may_skip_places() {
    check_family(|rng| {
        format!(
            "letting d be {} letting prize be {} letting P be domain int(1..6)
            find next : matrix indexed by [P] of P
            find at : matrix indexed by [P] of int(0..{})
            such that allDiff(next), forAll p : P . next[p] != p /\\ next[p] != 1 ->
                at[next[p]] >= at[p] + d[p, next[p]]
            minimising sum p : P . toInt(next[p] != p) * (d[p, next[p]] - prize[p])",
            table(rng, 6, 6, 1, 90),
            list(rng, 6, 0, 90),
            rng.u32(60..140)
        )
    });
}

#[test]
fn routes_as_sequences_of_varying_length() {
    check_family(|rng| {
        let (distance, weight) = (table(rng, 6, 6, -1, 20), list(rng, 6, 1, 6));
        let length = "d[1, r(1)] + (sum (i, c) in r, i > 1 . d[r(i - 1), c]) + d[r(|r|), 1]";
        let route = "sequence (minSize 1, maxSize 4, injective) of int(2..5)";
        let rest = match rng.u8(0..3) {
            0 => format!(
                "find r : {route} such that {length} <= 30 maximising sum (_, c) in r . q[c]"
            ),
            kind => format!(
                "find routes : set (maxSize 2) of {route}
                such that forAll c : int(2..5) . (sum r in routes . toInt(c in range(r))) {} 1,
                    forAll r in routes . (sum (_, c) in r . q[c]) <= 9
                minimising sum r in routes . {length}",
                if kind == 1 { "=" } else { ">=" }
            ),
        };
        format!("letting d be {distance} letting q be {weight} {rest}")
    });
}

#[test]
fn routes_that_differ_in_what_they_cost_and_carry() {
    check_family(|rng| {
        let length = "(sum (i, c) in r(v), i > 1 . d[r(v)(i - 1), c])";
        let ends = "(sum (i, c) in r(v) . toInt(i = 1) * d[v, c] + toInt(i = |r(v)|) * d[c, v])";
        let goals = [
            format!("sum v : V . {length} + {ends}"),
            format!("sum v : V . v * {length} + 5 * toInt(|r(v)| > 0)"),
            format!("max([{length} + {ends} | v : V])"),
        ];
        format!(
            "letting d be {} letting q be {} letting V be domain int(1..2)
            find r : function (total) V --> sequence (maxSize 4, injective) of int(3..6)
            such that forAll c : int(3..6) . (sum v : V . toInt(c in range(r(v)))) = 1,
                forAll v : V . (sum (_, c) in r(v) . q[c]) <= 5 + 4 * v
            minimising {}",
            table(rng, 6, 6, -1, 20),
            list(rng, 6, 1, 6),
            goals[rng.usize(..3)]
        )
    });
}

#[test]
fn costs_that_look_up_two_choices_at_once() {
    check_family(|rng| {
        let terms = [
            "d[x[i - 1], x[i]]",
            "toInt(x[i - 1] != x[i]) * d[x[i], x[i]]",
            "|d[1, x[i]] - d[x[i - 1], 2]| / 2",
            "catchUndef(d[x[i - 1] - 1, x[i]], 7)",
        ];
        format!(
            "letting d be {} find x : matrix indexed by [int(1..7)] of int(1..4)
            such that forAll v : int(1..4) . exists i : int(1..7) . x[i] = v,
                forAll i : int(2..7) . x[i] != x[i - 1] + {}
            minimising sum i : int(2..7) . {}",
            table(rng, 4, 4, -9, 20),
            rng.u8(0..3),
            terms[rng.usize(..terms.len())]
        )
    });
}

#[test]
fn shortest_plans_are_found_from_below() {
    check_family(|rng| {
        format!(
            "find p : sequence (minSize 1, maxSize 12) of int(0..22)
            such that p(1) = 1, p(|p|) = {}, forAll i : int(2..12), i <= |p| .
                p(i) = p(i - 1) * {} % 23 \\/ p(i) = (p(i - 1) + {}) % 23
            minimising 3 * |p| + p(1)",
            rng.u8(2..23),
            rng.u8(2..6),
            rng.u8(1..4)
        )
    });
}

#[test]
fn tours_in_which_one_leg_is_dearer() {
    check_family(|rng| {
        format!(
            "letting d be {} find t : sequence (size 6, bijective) of int(1..6)
            minimising (sum i : int(1..5) . d[t(i), t(i + 1)]) + {} * d[t(6), t(1)]",
            table(rng, 6, 6, 1, 30),
            rng.u32(0..3)
        )
    });
}

#[test]
fn routes_with_times_along_them() {
    check_family(|rng| {
        let (distance, opening) = (table(rng, 5, 5, 1, 9), list(rng, 5, 0, 20));
        let first = rng.u8(1..=2);
        let timed = format!(
            "forAll (i, c) in r, i > {first} . at[c] {} at[r(i - 1)] + d[r(i - 1), c]",
            ["=", ">="][rng.usize(..2)]
        );
        let length = "(sum (i, c) in r, i > 1 . d[r(i - 1), c]) + d[r(|r|), r(1)]";
        let rest = match rng.u8(0..3) {
            0 => format!(
                "find r : sequence (size 5, bijective) of P such that {timed} minimising {length}"
            ),
            1 => format!(
                "find r : sequence (minSize 1, maxSize 5, injective) of P such that {timed}
                minimising (sum (i, c) in r, i > 1 . d[r(i - 1), c]) - 7 * |r|"
            ),
            _ => format!(
                "find routes : set (maxSize 2) of sequence (minSize 1, maxSize 4, injective) of P
                such that forAll c : P . (sum r in routes . toInt(c in range(r))) = 1,
                    forAll r in routes . {timed}
                minimising sum r in routes . sum (i, c) in r, i > 1 . d[r(i - 1), c]"
            ),
        };
        format!(
            "letting d be {distance} letting opens be {opening} letting P be domain int(1..5)
            find at : matrix indexed by [P] of int(0..30)
            such that forAll c : P . opens[c] <= at[c] /\\ at[c] <= opens[c] + 9 {rest}"
        )
    });
}

#[test]
fn flows_through_links_that_cost_to_open() {
    check_family(|rng| {
        let limits = ["f[a, b] <= cap[a, b] * toInt(open[a, b])", "f[a, b] > 0 -> open[a, b]"];
        format!(
            "letting cap be {} letting fixed be {} letting need be {} letting P be domain int(1..4)
            find f : matrix indexed by [P, P] of int(0..9)
            find open : matrix indexed by [P, P] of bool
            such that forAll a, b : P . {},
                forAll p : int(2..4) . sum(f[.., p]) - {} * sum(f[p, ..]) {} need[p]
            minimising sum a, b : P . fixed[a, b] * toInt(open[a, b]) + f[a, b]",
            table(rng, 4, 4, 2, 9),
            table(rng, 4, 4, 0, 12),
            list(rng, 4, -1, 4),
            limits[rng.usize(..2)],
            rng.u8(1..=2),
            ["=", ">="][rng.usize(..2)]
        )
    });
}

#[test]
fn workers_whose_tasks_clash() {
    check_family(|rng| {
        format!(
            "letting start be {} letting wage be {} letting can be {} letting T be domain int(1..8)
            find by : function (total) T --> int(1..5)
            such that forAll (t, w) in by . can[w, t] > 0,
                forAll a, b : T . a < b /\\ by(a) = by(b) -> |start[a] - start[b]| >= 3
            minimising sum w in range(by) . wage[w]",
            list(rng, 8, 0, 12),
            list(rng, 5, -1, 20),
            table(rng, 5, 8, 0, 3)
        )
    });
}

#[test]
fn a_clique_needs_no_search_however_it_is_said() {
    let text = "find won : set of int(1..120)
        such that forAll a, b in won . a < b -> a % 12 != b % 12 /\\ a / 12 != b / 12
        maximising sum a in won . 50 + a * a % 7";
    let (best, search) = optimum(text, Wanted::One, vec![]);
    assert!(best.is_some());
    assert!(search.conflicts() < 500, "{}", search.conflicts());
}

#[test]
fn loads_that_are_to_be_even() {
    check_family(|rng| {
        format!(
            "letting size be {} find at : matrix indexed by [int(1..7)] of int(1..3)
            letting loads be [sum i : int(1..7) . size[i] * toInt(at[i] = k) | k : int(1..3)]
            find most, spare : int(0..40)
            such that most = max(loads), spare = 35 - most
            minimising -spare - min(loads)",
            list(rng, 7, 1, 12)
        )
    });
}

#[test]
fn equal_cells_and_rare_successors_take_few_clauses() {
    let clauses = |text: &str| translated(text).statistics().clauses;
    assert!(clauses("find a, b : mset (size 100) of int(1..1000) such that a = b") < 100_000);
    let tour = |n: usize| {
        clauses(&format!(
            "find order, after : matrix indexed by [int(1..{n})] of int(1..{n})
            such that forAll v : int(1..{n}) . after[v] = v % {n} + 1 \\/ after[v] = (v + 6) % {n} + 1,
                forAll t : int(2..{n}) . after[order[t - 1]] = order[t]"
        ))
    };
    assert!(tour(60) < 5 * tour(30), "{} {}", tour(60), tour(30));
}

#[test]
fn colourings_however_their_colours_are_counted() {
    check_family(|rng| {
        let edges = (1..=8).tuple_combinations().filter(|_| rng.bool());
        let edges = edges.map(|(a, b): (u8, u8)| format!("c[{a}] != c[{b}]")).join(", ");
        let goals = [
            "minimising max(c)",
            "minimising |toSet(c)|",
            "find k : int(1..6) such that forAll v : int(1..8) . c[v] <= k minimising k",
            "find k : int(1..6) such that forAll v : int(1..7) . c[v] <= k minimising k",
            "maximising max(c)",
            "minimising sum(c)",
        ];
        let goal = goals[rng.usize(..goals.len())];
        format!("find c : matrix indexed by [int(1..8)] of int(1..6) such that {edges} {goal}")
    });
}

#[test]
fn places_chosen_by_the_nearest() {
    check_family(|rng| {
        format!(
            "letting d be {} find open : set (size 2) of int(1..6)
            minimising sum c : int(1..6) . min([d[c, s] | s <- open])",
            table(rng, 6, 6, 0, 20)
        )
    });
}

#[test]
fn a_shortage_is_seen_by_counting() {
    let text = "find shift : matrix indexed by [int(1..12), int(1..7)] of int(0..2)
        such that forAll d : int(1..7) . forAll s : int(1..2) . (sum p : int(1..12) . shift[p, d] = s) >= 4,
            forAll p : int(1..12) . (sum d : int(1..7) . shift[p, d] != 0) <= 4 + toInt(p <= 7)";
    let mut search = crate::search(text, Wanted::Exploration);
    assert!(rest(&mut search).is_empty());
    assert!(search.conflicts() < 10_000, "{}", search.conflicts());
    let conflict =
        essence_sat::find_conflict(&model(text), &Options::default(), &Control::default());
    assert_eq!(conflict.unwrap().unwrap().culprits.len(), 14 + 12);
}

#[test]
fn bins_are_bounded_by_their_load_as_clauses_too() {
    let text = "find bins : partition from int(1..18) minimising |parts(bins)|
        such that forAll bin in parts(bins) . (sum i in bin . 20 + i * i % 31) <= 100";
    let mut search = crate::search(text, Wanted::One);
    let least = (1..=18).map(|i| 20 + i * i % 31).sum::<u64>().div_ceil(100);
    let best = rest(&mut search).pop().and_then(|found| found.objective?.as_int());
    assert_eq!(best, Some(least as i64));
    assert!(search.conflicts() < 20_000, "{}", search.conflicts());
}

#[test]
fn bounds_that_chase_each_other_fail_at_once() {
    let text = "find x, y, z : int(0..1000000000000) such that x < y, y < z, z < x minimising x";
    assert_eq!(optimum(text, Wanted::One, vec![]).0, None);
}

#[test]
fn a_term_of_one_variable_has_no_cliff() {
    let clauses = [1024, 1025, 1100, 1101].map(|most| {
        let text = format!("find x : int(1..{most}) such that (x * 29) % 2003 % 6 = (x * x) % 7");
        crate::search(&text, Wanted::Many).statistics().clauses
    });
    assert!(clauses.iter().all(|&count| count < 3 * clauses[0]), "{clauses:?}");
}

#[test]
fn a_program_fixes_nothing_for_want_of_clauses_to_probe() {
    let text = "find a : int(1..3) find b : int(0..2) maximising b != a";
    let without = ["symmetry", "cuts", "local", "nearby"].map(|name| Pass::named(name).unwrap());
    let mut tuning = Tuning::default();
    (tuning.without, tuning.forced, tuning.threads) = (without.into(), true, Some(1));
    let options = Options { wanted: Wanted::Many, ..Options::default() };
    let mut search = Search::tuned(model(text), options, tuning, &Control::default()).unwrap();
    let optimal =
        rest(&mut search).into_iter().filter(|it| it.objective == Some(Value::Bool(true)));
    assert_eq!(optimal.count(), 7);
}
