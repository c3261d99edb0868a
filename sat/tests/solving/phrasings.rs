//! Structure is found however it is said, and finding it changes no answer.

use essence_sat::Wanted;
use fastrand::Rng;

use crate::aids::{check_family, list, optimum, table};
use crate::{check_solutions, seeds};

#[track_caller]
fn check_easy(text: &str, best: i64) {
    let (found, search) = optimum(text, Wanted::One, vec![]);
    assert_eq!(found.and_then(|it| it.as_int()), Some(best));
    assert!(search.conflicts() < 2000, "{}", search.conflicts());
}

#[test]
fn entries_that_are_pinned_while_unmapped() {
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let mut rule = || {
            let (i, v) = (rng.u8(1..=3), rng.i64(0..=4));
            let sign = ["<", ">", "=", "!="][rng.usize(..4)];
            match rng.u8(..6) {
                0 => format!("forAll (_, y) in f . y {sign} {v}"),
                1 => format!("forAll (x, y) in f . x = {i} -> y {sign} {v} /\\ [2, 0, 3][y] > 1"),
                2 => format!("|preImage(f, {v})| <= 1"),
                3 => format!("(b = 1 -> f({i}) {sign} {v})"),
                4 => format!("(sum (_, y) in f . y) {sign} {v} + 2 * b"),
                _ => format!("forAll x, y in preImage(f, {v}) . x = y \\/ x + y = {i} + 2"),
            }
        };
        check_solutions(&format!(
            "find f : function int(1..3) --> int(1..3) find b : int(0..1) such that {}, {}, {}",
            rule(),
            rule(),
            rule()
        ));
    }
}

#[test]
fn tiles_that_each_use_up_their_count() {
    check_solutions(
        "find g : matrix indexed by [int(1..2), int(1..3)] of int(1..3)
        such that (sum x : int(1..2) . sum y : int(1..3) . toInt(g[x, y] = 2)) = 2,
            exists x : int(1..2) . exists y : int(1..2) . g[x, y] = 2 /\\ g[x, y + 1] = 2",
    );
}

#[test]
fn machines_that_have_a_least_output_while_they_run() {
    check_family(|rng| {
        format!(
            "letting least be {} letting fixed be {} letting wanted be {}
            find made : function (int(1..3), int(1..3)) --> int(1..12)
            such that forAll ((u, _), amount) in made . least[u] <= amount /\\ amount <= least[u] + 4,
                forAll h : int(1..3) . (sum ((_, t), amount) in made, t = h . amount) = wanted[h]
            minimising sum ((u, h), amount) in made . fixed[u] + u * amount
                + 5 * toInt(!((u, h - 1) in defined(made)))",
            list(rng, 3, 1, 7),
            list(rng, 3, -3, 20),
            list(rng, 3, 5, 18)
        )
    });
}

#[test]
fn lateness_on_one_machine() {
    check_family(|rng| {
        let apart = [
            "forAll j, k : J . j < k -> t[j] + p[j] <= t[k] \\/ t[k] + p[k] <= t[j]",
            "forAll j, k : J . j < k -> t[j] + p[k] <= t[k] \\/ t[k] + p[j] <= t[j]",
            "forAll j, k : J . j < k -> t[j] + gap[j, k] <= t[k] \\/ t[k] + gap[k, j] <= t[j]",
        ];
        let charged = [
            "minimising sum j : J . w[j] * max([0, t[j] - due[j]])",
            "minimising sum j : J . w[j] * |t[j] - due[j]|",
            "maximising sum j : J . w[j] * toInt(t[j] <= due[j]) - t[j] / 4",
            "find late : matrix indexed by [J] of int(0..20)
            such that forAll j : J . 2 * late[j] >= t[j] - due[j]
            minimising sum j : J . w[j] * late[j] + t[j]",
        ];
        format!(
            "letting J be domain int(1..5) letting p be {} letting w be {} letting due be {}
            letting gap be {}
            find t : matrix indexed by [J] of int(-2..5, 7..20) such that {} {}",
            list(rng, 5, 1, 5),
            list(rng, 5, 0, 9),
            list(rng, 5, 0, 10),
            table(rng, 5, 5, 1, 5),
            apart[rng.usize(..3)],
            charged[rng.usize(..4)]
        )
    });
}

#[test]
fn sequences_along_which_times_grow() {
    check_family(|rng| {
        let (a, b) = [("o(i - 1)", "o(i)"), ("o(i)", "o(i - 1)")][rng.usize(..2)];
        let least = [0, 1, 1, 2][rng.usize(..4)];
        let goals = [
            "sum j : J . w[j] * t[j]",
            "(sum i : int(2..|o|) . gap[o(i), o(i - 1)]) + w[o(1)]",
            "(sum i : int(1..|o|) . gap[o(i), o(i % |o| + 1)]) + max(t)",
        ];
        format!(
            "letting J be domain int(1..6) letting w be {} letting ready be {} letting gap be {}
            find o : sequence (size {}, injective) of J find t : matrix indexed by [J] of int(0..24)
            such that forAll j : J . t[j] >= ready[j],
                forAll i : int({}..|o|) . t[{a}] + gap[{a}, {b}] <= t[{b}]
            minimising {}",
            list(rng, 6, 0, 5),
            list(rng, 6, 0, 9),
            table(rng, 6, 6, least, 7),
            [5, 6, 6][rng.usize(..3)],
            [2, 2, 3][rng.usize(..3)],
            goals[rng.usize(..3)]
        )
    });
}

#[test]
fn lateness_needs_little_search_however_it_is_said() {
    let goal = "minimising sum j : int(1..12) . (13 - j) * end[j]";
    let ends = "find end : matrix indexed by [int(1..12)] of int(0..78)
        such that forAll j : int(1..12) . end[j] >= j";
    for order in [
        "such that forAll j, k : int(1..12) . j < k -> end[j] + k <= end[k] \\/ end[k] + j <= end[j]",
        "find o : sequence (size 12, injective) of int(1..12)
        such that forAll i : int(2..12) . end[o(i - 1)] + o(i) <= end[o(i)]",
    ] {
        // The shortest job has the greatest weight, so they go in order.
        let best = (1..=12).map(|j| (13 - j) * j * (j + 1) / 2).sum();
        check_easy(&format!("{ends} {order} {goal}"), best);
    }
}

#[test]
fn rectangles_by_any_corner_in_a_frame_that_shrinks() {
    check_family(|rng| {
        let apart = [
            "max([x[p], x[q]]) >= min([x[p] + w[p], x[q] + w[q]])
                \\/ max([y[p], y[q]]) >= min([y[p] + h[p], y[q] + h[q]])",
            "x[p] + w[q] <= x[q] \\/ x[q] + w[p] <= x[p] \\/ y[p] + h[p] <= y[q] \\/ y[q] + h[q] <= y[p]",
            "2 * |x[p] - x[q]| >= w[p] + w[q] \\/ 2 * |y[p] - y[q]| >= h[p] + h[q]",
        ];
        format!(
            "letting w be {} letting h be {} letting P be domain int(1..5)
            find x, y : matrix indexed by [P] of int(0..12)
            such that forAll p, q : P . p < q -> {}
            minimising max([max([x[p] + w[p], y[p] + h[p]]) | p : P])",
            list(rng, 5, 1, 4),
            list(rng, 5, 1, 4),
            apart[rng.usize(..3)]
        )
    });
}

#[test]
fn a_frame_that_is_too_small_is_seen_by_its_area() {
    let text = "letting P be domain int(1..13) find x, y : matrix indexed by [P] of int(0..30)
        letting side be [1 + toInt(p <= 4) | p : P]
        such that forAll p, q : P . p < q -> x[p] + side[p] <= x[q] \\/ x[q] + side[q] <= x[p]
            \\/ y[p] + side[p] <= y[q] \\/ y[q] + side[q] <= y[p]
        minimising max([max([x[p], y[p]]) + side[p] | p : P])";
    check_easy(text, 5);
}

#[test]
fn start_times_as_rows_of_zeros_and_ones() {
    check_family(|rng| {
        let most = [1, 4][rng.usize(..2)];
        format!(
            "letting J be domain int(1..4) letting T be domain int(0..8)
            letting p be {} letting need be {} letting fee be {}
            find at : matrix indexed by [J, T] of int(0..1) find hired : int(0..12)
            such that forAll j : J . sum(at[j, ..]) = 1,
                (sum t : T . t * at[1, t]) + p[1] <= (sum t : T . t * at[2, t]),
                forAll now : T .
                    (sum j : J . sum t : T, t <= now /\\ now < t + p[j] . need[j] * at[j, t]) <= hired
            minimising 4 * hired + sum j : J . sum t : T . fee[j] * t * at[j, t]",
            list(rng, 4, 1, 5),
            list(rng, 4, 1, most),
            list(rng, 4, -1, 3)
        )
    });
}

#[test]
fn products_of_rows_of_zeros_and_ones() {
    check_family(|rng| {
        format!(
            "letting I be domain int(1..4) letting flow be {} letting d be {}
            find x : matrix indexed by [I, I] of int(0..1)
            such that forAll i : I . sum(x[i, ..]) {} 1 /\\ sum(x[.., i]) <= {}
            minimising sum a, b, k, l : I . flow[a, b] * d[k, l] * x[a, k] * x[b, l]",
            table(rng, 4, 4, -2, 5),
            table(rng, 4, 4, 0, 6),
            ["=", "=", "<="][rng.usize(..3)],
            rng.u8(1..=2)
        )
    });
}

#[test]
fn items_that_go_in_at_most_one_sack() {
    check_family(|rng| {
        format!(
            "letting weight be {} letting worth be {} letting room be {}
            find held : function (total) int(1..3) --> set of int(1..6)
            such that forAll a, b : int(1..3) . a < b -> held(a) intersect held(b) = {{}},
                forAll (s, items) in held . (sum i in items . weight[i]) <= room[s]
            maximising sum (_, items) in held . sum i in items . worth[i]",
            list(rng, 6, 2, 9),
            list(rng, 6, -1, 6),
            list(rng, 3, 4, 12)
        )
    });
}
