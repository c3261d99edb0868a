//! What people write who know MiniZinc, Python or C, and what Essence has for it.
//!
//! In a pattern, `^` and `$` are the ends of the line, and a capital letter is a hole:
//!
//! | | |
//! |---|---|
//! | `X` `Y` | a name |
//! | `D` | a number |
//! | `Q` | a quantifier |
//! | `E` | a token that can end an operand |
//! | `T` `U` | as much arithmetic as there is |
//! | `A` `B` `C` | as few tokens as will do, with their brackets closed |
//!
//! The first row that fits is applied, and then the rows are tried again.

/// The reason, and some patterns with what each should be.
pub(super) type Habit = (&'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
pub(super) const HABITS: &[Habit] = &[
    ("`/` rounds down", &[("E // D", "E / D"), ("E div", "E /")]),
    ("a comment starts with `$`", &[
        ("^ % A $", "$ A"), ("^ // A $", "$ A"), ("E // A $", "E $ A"), (", // A $", ", $ A"),
        ("; // A $", "$ A"), ("; % A $", "$ A"), (", % A $", ", $ A"),
        ("^ find A % B $", "find A $ B"), ("^ given A % B $", "given A $ B"),
        ("% X Y A $", "$ X Y A"), ("% X Y $", "$ X Y"),
    ]),
    ("a statement needs no `;`", &[("^ A ; $", "A")]),
    ("a spec with no objective is solved as it stands", &[("^ solve satisfy $", "")]),
    ("an objective starts with `minimising` or `maximising`", &[
        ("^ solve minimize", "minimising"), ("^ solve maximize", "maximising"),
        ("^ minimize A $", "minimising A"), ("^ minimise A $", "minimising A"),
        ("^ maximize A $", "maximising A"), ("^ maximise A $", "maximising A"),
    ]),
    ("constraints follow `such that`", &[
        ("^ constraint A $", "such that A"), ("^ subject to", "such that"), ("^ suchthat", "such that"),
        ("^ such_that", "such that"), ("^ s . t .", "such that"), ("^ such that :", "such that"),
    ]),
    ("a decision variable is declared by `find`, with its name before its domain", &[
        ("^ array [ A ] of var B : X $", "find X : matrix indexed by [A] of B"),
        ("^ var X : A $", "find X : A"), ("^ var A : X $", "find X : A"),
        ("^ find A in T .. U", "find A : T..U"), ("^ find X in", "find X :"),
    ]),
    ("a parameter is declared by `given`, with its name before its domain", &[
        ("^ array [ A ] of B : X $", "given X : matrix indexed by [A] of B"),
        ("^ int : X $", "given X : int"), ("^ bool : X $", "given X : bool"),
        ("^ set of int : X $", "given X : set of int"),
    ]),
    ("`letting` gives a name to a value", &[
        ("^ let X = A $", "letting X be A"), ("^ let X be A $", "letting X be A"),
        ("^ const X = A $", "letting X be A"), ("^ int : X = A $", "letting X be A"),
        ("^ set of int : X = A $", "letting X be A"), ("^ array [ A ] of B : X = C $", "letting X be C"),
    ]),
    ("an array is a `matrix`", &[("array [ A ] of", "matrix indexed by [A] of")]),
    ("an enum is a `new type enum`", &[
        ("be enum {", "be new type enum {"), ("be new enum {", "be new type enum {"),
        ("be type enum {", "be new type enum {"), ("letting X = enum {", "letting X be new type enum {"),
        ("letting X = new type", "letting X be new type"), ("letting X : new type", "letting X be new type"),
        ("^ enum X = {", "letting X be new type enum {"), ("^ enum X {", "letting X be new type enum {"),
    ]),
    ("a given enum is a type and not a value, so it takes no colon", &[
        ("given A : new type enum", "given A new type enum"), ("given A : enum", "given A new type enum"),
        ("^ enum X $", "given X new type enum"),
    ]),
    ("a range that leaves out its end is written with the one before", &[
        ("for X in range ( T , U )", "for X in int(T..U - 1)"), ("for X in range ( T )", "for X in int(0..T - 1)"),
    ]),
    ("a quantifier comes first, and a dot leads to its body", &[
        ("all ( A for B if C )", "(forAll B, C . A)"), ("all ( A for B )", "(forAll B . A)"),
        ("any ( A for B if C )", "(exists B, C . A)"), ("any ( A for B )", "(exists B . A)"),
        ("sum ( A for B if C )", "(sum B, C . A)"), ("sum ( A for B )", "(sum B . A)"),
        ("Q ( A where B ) ( C )", "(Q A, B . C)"), ("Q ( A in B ) ( C )", "(Q A in B . C)"),
        ("Q X in T : A", "Q X in T . A"), ("Q X : T : A", "Q X : T . A"),
        ("Q X in T .. U : A", "Q X in T..U . A"),
    ]),
    ("a comprehension has a bar where Python has `for`", &[
        ("[ A for X in B if C ]", "[A | X <- B, C]"), ("[ A for X in B ]", "[A | X <- B]"),
    ]),
    ("a loop over constraints is written `forAll`", &[
        ("for all X", "forAll X"), ("for each X", "forAll X"), ("foreach X", "forAll X"),
        ("forEach X", "forAll X"), ("for X in", "forAll X in"), ("for X :", "forAll X :"),
    ]),
    ("a domain of integers is written `int(...)`", &[
        ("Q X in T .. U", "Q X : int(T..U)"), ("Q X , Y in T .. U", "Q X, Y : int(T..U)"),
        ("| X in T .. U", "| X : int(T..U)"), ("X <- T .. U", "X : int(T..U)"), ("in T .. U", "in int(T..U)"),
        ("be T .. U", "be domain int(T..U)"), ("letting X = T .. U", "letting X be domain int(T..U)"),
        ("be domain T .. U", "be domain int(T..U)"), (": T .. U", ": int(T..U)"),
        ("by [ T .. U", "by [int(T..U)"), ("by [ A , T .. U", "by [A, int(T..U)"),
        ("matrix [ T .. U", "matrix [int(T..U)"), ("matrix [ A , T .. U", "matrix [A, int(T..U)"),
        ("of T .. U", "of int(T..U)"), ("from T .. U", "from int(T..U)"),
        ("T .. U -->", "int(T..U) -->"), ("--> T .. U", "--> int(T..U)"),
    ]),
    ("`of` binds tighter than `union`", &[
        ("set of T union U", "set of (T union U)"), ("set ( A ) of T union U", "set (A) of (T union U)"),
        ("mset ( A ) of T union U", "mset (A) of (T union U)"),
        ("sequence ( A ) of T union U", "sequence (A) of (T union U)"),
    ]),
    ("a whole row or column is written `..`", &[("[ : ,", "[..,"), (", : ]", ", ..]"), (", : ,", ", ..,"), ("[ : ]", "[..]")]),
    ("the depth of `flatten` comes first", &[("flatten ( A , D )", "flatten(D, A)")]),
    ("an attribute is applied like a function", &[
        ("T is injective", "injective(T)"), ("T is surjective", "surjective(T)"),
        ("T is bijective", "bijective(T)"), ("T is total", "total(T)"),
        ("T is symmetric", "symmetric(T)"), ("T is transitive", "transitive(T)"),
    ]),
    ("membership is written `in`", &[("is not in", "not in"), ("E is in", "E in")]),
    ("`or` is written `\\/`", &[("||", "\\/"), ("E or", "E \\/")]),
    ("`and` is written `/\\`", &[("&&", "/\\"), ("E and", "E /\\")]),
    ("`not equal` is written `!=`", &[("<>", "!="), ("E is not", "E !=")]),
    ("`not` is written `!`", &[("T not in U", "!(T in U)"), ("not (", "!("), ("not X", "!X")]),
    ("equality is written `=`", &[("==", "="), ("E is", "E =")]),
    ("`=>` means `implies`, and `at least` is written `>=`", &[("=> D $", ">= D"), ("=> D ,", ">= D,")]),
    ("the remainder is written `%`", &[("E mod", "E %")]),
    ("the Booleans are `true` and `false`", &[("True", "true"), ("False", "false")]),
];
