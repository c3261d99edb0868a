use super::*;

fn formatted(text: &str, notation: Notation) -> String {
    let once = |text: &str| {
        let mut sources = Sources::default();
        let file = sources.add("test.essence", text);
        format(&sources, file, notation).unwrap_or_else(|errors| panic!("{errors:?} in {text}"))
    };
    let result = once(text);
    assert_eq!(once(&result), result);
    result
}

const PAPER: &str = "\
given U enum(...), w : U →(partial) int(1..)
letting D be int(1..2^2)
find p : rpartition (size 2) of D, r : rel (maxsize 3) D × (D → bool), s : set of D
such that ∑ u ∈ s . together(u, 1, p) + 1 ≤ 3, s ≠ {}:set of int,
  ∀ a ∈ p, b ∈ a, b > 1, b ∉ s . ∀ t : set (size 2) of int ⊂ s . ¬(t ⊆ a)";

#[test]
fn the_layout_is_made_regular() {
    let text = "$ Title\n\n\ngiven n:int   $ how many\nfind m:matrix[int(1..n),bool]of int(0..9),b:bool \
        letting rows be [[1,2],\n[3,4]]\nsuch that allDiff([m[i,true]|i:int(1..n),i>1]) $ first\n\n\
        $ second\n,forAll i:int(1..n).\nm[i,b]>0\n/* the end */";
    insta::assert_snapshot!(formatted(text, Notation::AsWritten));
}

#[test]
fn each_notation_can_be_had() {
    let ascii = formatted(PAPER, Notation::Ascii);
    let all = [formatted(PAPER, Notation::AsWritten), formatted(&ascii, Notation::Unicode), ascii];
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn booleans_that_are_counted_lose_their_annotation() {
    let text = "find x : int(0..1) such that x = sum(([true] : `matrix indexed by [int] of bool`))";
    let ascii = formatted(text, Notation::Ascii);
    assert!(ascii.contains("toInt") && !ascii.contains('`'), "{ascii}");
}

#[test]
fn a_comment_survives_between_any_two_tokens() {
    let text = "letting E be new type enum { a , b } find f : function ( total ) E --> ( bool , record { x : int ( 1 .. 2 ) } ) \
        such that forAll i : E , i != a . | [ 1 ; int ( 1 ) ] | = - sum ( [ 1 | j <- { 1 } ] ) , { f ( a ) [ 1 ] @ such that true }";
    let words: Vec<_> = text.split(' ').collect();
    for comment in ["$ note\n", "\n$ note\n", "/* note */", "\n\n/* a\n note */\n\n"] {
        for at in 0..=words.len() {
            let text = [&words[..at], &[comment], &words[at..]].concat().join(" ");
            assert_eq!(formatted(&text, Notation::AsWritten).matches("note").count(), 1, "{text}");
        }
    }
}

#[test]
fn a_long_list_fills_its_lines() {
    let text =
        formatted(&format!("letting m be [{}]", vec!["1000"; 40].join(",")), Notation::AsWritten);
    assert_eq!(text.lines().count(), 5, "{text}");
    assert!(text.lines().all(|line| line.len() <= WIDTH));
}
