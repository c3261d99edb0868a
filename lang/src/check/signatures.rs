//! The operators and built-ins whose typing is a matter of shapes, in one table.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::checker::Checker;
use super::coercion::refined;
use super::faults::{Checked, about, fail, plural};
use super::nodes::apply;
use super::types::{self, is_ordered, part, unify, with_member};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::spec::{Expr, Fold, Op, Type};
use Shape::*;

/// A type with the unknowns `A` and `B` in it.
#[derive(Clone, Copy, Debug)]
enum Shape {
    A,
    B,
    /// `A`, which must be an integer, a Boolean or an enum.
    Ordered,
    /// `A`, which must be an integer. So a tag carries over to the result.
    Number,
    Int,
    Bool,
    Pair(&'static Shape, &'static Shape),
    /// Indexed by anything as an operand, and a list as a result.
    Matrix(&'static Shape),
    Set(&'static Shape),
    MSet(&'static Shape),
    Sequence(&'static Shape),
    Function(&'static Shape, &'static Shape),
    /// Whose members are these tuples.
    Relation(&'static Shape),
    Partition(&'static Shape),
    Permutation(&'static Shape),
    /// Any collection that yields these.
    Members(&'static Shape),
}

type Signature = (&'static [&'static str], &'static [Shape], Shape, Op);

const MAPPING: Shape = Function(&A, &B);

/// The shapes of the operands and the result. The first row that fits is taken.
#[rustfmt::skip]
const SIGNATURES: &[Signature] = &[
    (&["and"], &[Members(&Bool)], Bool, Op::Fold(Fold::And)),
    (&["or"], &[Members(&Bool)], Bool, Op::Fold(Fold::Or)),
    (&["xor"], &[Members(&Bool)], Bool, Op::Fold(Fold::Xor)),
    (&["sum"], &[Members(&Number)], Number, Op::Fold(Fold::Sum)),
    (&["product"], &[Members(&Number)], Number, Op::Fold(Fold::Product)),
    (&["min"], &[Members(&Ordered)], A, Op::Fold(Fold::Min)),
    (&["max"], &[Members(&Ordered)], A, Op::Fold(Fold::Max)),
    (&["toInt"], &[Bool], Int, Op::ToInt),
    (&["factorial"], &[Int], Int, Op::Factorial),
    (&["pred"], &[Ordered], A, Op::Pred),
    (&["succ"], &[Ordered], A, Op::Succ),
    (&["catchUndef"], &[A, A], A, Op::CatchUndef),

    (&["in"], &[A, Members(&A)], Bool, Op::In),
    (&["powerSet"], &[Set(&A)], Set(&Set(&A)), Op::PowerSet),
    (&["toSet"], &[Members(&A)], Set(&A), Op::ToSet),
    (&["toMSet"], &[Members(&A)], MSet(&A), Op::ToMSet),
    (&["toRelation"], &[MAPPING], Relation(&Pair(&A, &B)), Op::ToRelation),
    (&["freq", "count"], &[MSet(&A), A], Int, Op::Freq),
    (&["freq", "count"], &[Matrix(&A), A], Int, Op::Freq),
    (&["position"], &[Set(&A), A], Int, Op::Position),
    (&["hist"], &[MSet(&A)], Matrix(&Pair(&A, &Int)), Op::Hist),
    (&["hist"], &[Matrix(&A)], Matrix(&Pair(&A, &Int)), Op::Hist),
    (&["length"], &[Matrix(&A)], Int, Op::Size),

    (&["imageSet"], &[MAPPING, A], Set(&B), Op::ImageSet),
    (&["imageSet"], &[Sequence(&A), Int], Set(&A), Op::ImageSet),
    (&["preImage"], &[MAPPING, B], Set(&A), Op::PreImage),
    (&["preImage"], &[Sequence(&A), A], Set(&Int), Op::PreImage),
    (&["defined"], &[MAPPING], Set(&A), Op::Defined),
    (&["defined"], &[Sequence(&A)], Set(&Int), Op::Defined),
    (&["defined"], &[Permutation(&A)], Set(&A), Op::Defined),
    (&["range"], &[MAPPING], Set(&B), Op::Range),
    (&["range"], &[Sequence(&A)], Set(&A), Op::Range),
    (&["restrict"], &[MAPPING, Set(&A)], MAPPING, Op::Restrict),
    (&["inverse"], &[MAPPING, Function(&B, &A)], Bool, Op::Inverse),
    (&["inverse"], &[Permutation(&A), Permutation(&A)], Bool, Op::Inverse),
    (&["subsequence"], &[Sequence(&A), Sequence(&A)], Bool, Op::Subsequence),
    (&["substring"], &[Sequence(&A), Sequence(&A)], Bool, Op::Substring),
    (&["compose"], &[Permutation(&A), Permutation(&A)], Permutation(&A), Op::Compose),
    (&["permInverse"], &[Permutation(&A)], Permutation(&A), Op::PermInverse),

    (&["parts"], &[Partition(&A)], Set(&Set(&A)), Op::ToSet),
    (&["participants"], &[Partition(&A)], Set(&A), Op::Participants),
    (&["party"], &[A, Partition(&A)], Set(&A), Op::Party),
    (&["together"], &[Set(&A), Partition(&A)], Bool, Op::Together),
    (&["apart"], &[Set(&A), Partition(&A)], Bool, Op::Apart),

    (&["<lex"], &[Matrix(&A), Matrix(&A)], Bool, Op::Lex(Less)),
    (&["<=lex"], &[Matrix(&A), Matrix(&A)], Bool, Op::Lex(LessEqual)),
    (&[">lex"], &[Matrix(&A), Matrix(&A)], Bool, Op::Lex(Greater)),
    (&[">=lex"], &[Matrix(&A), Matrix(&A)], Bool, Op::Lex(GreaterEqual)),
    (&["elementId"], &[Matrix(&Ordered), A], A, Op::ElementId),
    (&["allDiff", "alldifferent"], &[Matrix(&A)], Bool, Op::AllDiff),
    (&["alldifferent_except"], &[Matrix(&A), A], Bool, Op::AllDiffExcept),
    (&["gcc"], &[Matrix(&A), Matrix(&A), Matrix(&Int)], Bool, Op::Cardinality(Equal)),
    (&["atleast"], &[Matrix(&A), Matrix(&Int), Matrix(&A)], Bool, Op::Cardinality(GreaterEqual)),
    (&["atmost"], &[Matrix(&A), Matrix(&Int), Matrix(&A)], Bool, Op::Cardinality(LessEqual)),
    (&["table"], &[Matrix(&A), Matrix(&Matrix(&A))], Bool, Op::Table),
];

/// The operators on two collections of one type, and whether each gives a Boolean.
const ALGEBRA: &[(&str, Op, bool)] = &[
    ("union", Op::Union, false),
    ("intersect", Op::Intersect, false),
    ("-", Op::Difference, false),
    ("subset", Op::Subset { strict: true }, true),
    ("subsetEq", Op::Subset { strict: false }, true),
    ("supset", Op::Subset { strict: true }, true),
    ("supsetEq", Op::Subset { strict: false }, true),
];

const ALGEBRA_OPERANDS: &[[Shape; 2]] =
    &[[Set(&A); 2], [MSet(&A); 2], [MAPPING; 2], [Relation(&A); 2]];

fn signatures(name: &str) -> Vec<(&'static [Shape], Shape, &'static Op)> {
    let listed =
        SIGNATURES.iter().filter(|row| row.0.contains(&name)).map(|row| (row.1, row.2, &row.3));
    let algebra = ALGEBRA.iter().filter(|row| row.0 == name).cartesian_product(ALGEBRA_OPERANDS);
    let algebra =
        algebra.map(|((_, op, tests), pair)| (&pair[..], if *tests { Bool } else { pair[0] }, op));
    listed.chain(algebra).collect()
}

#[cfg(test)]
pub(super) fn overloaded_names() -> impl Iterator<Item = &'static str> {
    SIGNATURES.iter().flat_map(|row| row.0).copied()
}

impl Checker<'_> {
    pub(super) fn overloaded(
        &mut self,
        name: &str,
        operands: Vec<Expr>,
        span: Span,
    ) -> Checked<Expr> {
        let mut found = resolve(name, &operands, span);
        if found.is_none() && self.is_prime() {
            let counted = operands.iter().map(|operand| self.count_members(operand.clone()));
            found = resolve(name, &counted.collect_vec(), span);
        }
        found.map_or_else(|| fail(misuse(name, &operands, span)), Ok)
    }
}

fn resolve(name: &str, operands: &[Expr], span: Span) -> Option<Expr> {
    signatures(name).into_iter().find_map(|(shapes, result, op)| {
        let mut unknowns = Unknowns([Type::Any, Type::Any]);
        let pairs = || shapes.iter().zip(operands);
        if shapes.len() != operands.len()
            || !pairs().all(|(shape, it)| unknowns.learn(shape, &it.ty))
        {
            return None;
        }
        let mut operands = pairs()
            .map(|(shape, it)| refined(it.clone(), &unknowns.fill(shape, &it.ty)))
            .collect_vec();
        match name {
            "supset" | "supsetEq" => operands.swap(0, 1),
            "atleast" | "atmost" => operands.swap(1, 2),
            _ => {}
        }
        Some(apply(op.clone(), operands, unknowns.fill(&result, &Type::Any), span))
    })
}

fn misuse(name: &str, operands: &[Expr], span: Span) -> Diagnostic {
    let rows = signatures(name);
    let is_infix = !name.starts_with(char::is_alphabetic)
        || ALGEBRA.iter().any(|row| row.0 == name)
        || matches!(name, "subsequence" | "substring");
    let error = match rows.first().map(|row| row.0.len()) {
        Some(count) if count != operands.len() => {
            Diagnostic::error(format!("`{name}` takes {}", plural(count, "argument")))
                .at(span, format!("this gives it {}", operands.len()))
        }
        _ if operands.len() == 1 => {
            about(format!("`{name}` cannot take `{}`", operands[0].ty), operands)
        }
        _ => about(format!("`{name}` cannot take these types"), operands),
    };
    let error = rows.iter().fold(error, |error, (shapes, ..)| match shapes {
        [left, right] if is_infix => error.note(format!("it takes: ({left}) {name} ({right})")),
        _ => error.note(format!("it takes: {name}({})", shapes.iter().join(", "))),
    });
    match operands.first().map(|first| &first.ty) {
        Some(ty) if types::dimensions(ty).0 > 1 => {
            error.help("`flatten(m)` lists all the entries of a matrix")
        }
        Some(Type::Function(..) | Type::Sequence(_)) if operands.len() == 1 => {
            error.help("`[y | (_, y) <- f]` lists the values of a function or sequence")
        }
        _ => error,
    }
}

/// What `A` and `B` have turned out to be.
struct Unknowns([Type; 2]);

impl Unknowns {
    fn learn(&mut self, shape: &Shape, ty: &Type) -> bool {
        match (shape, ty) {
            (_, Type::Any) | (Int, Type::Int | Type::Tagged(_)) | (Bool, Type::Bool) => true,
            (Ordered, _) => is_ordered(ty) && self.learn(&A, ty),
            (Number, _) => types::is_integer(ty) && self.learn(&A, ty),
            (A | B, _) => {
                let unknown = &mut self.0[usize::from(matches!(shape, B))];
                unify(unknown, ty).map(|joint| *unknown = joint).is_some()
            }
            (Matrix(inner), Type::Matrix { entry: ty, .. })
            | (Set(inner), Type::Set(ty))
            | (MSet(inner), Type::MSet(ty))
            | (Sequence(inner), Type::Sequence(ty))
            | (Partition(inner), Type::Partition(ty))
            | (Permutation(inner), Type::Permutation(ty)) => self.learn(inner, ty),
            (Function(a, b), Type::Function(from, to)) => self.learn(a, from) && self.learn(b, to),
            (Relation(inner), Type::Relation(_)) | (Members(inner), _) => {
                types::member(ty).is_some_and(|member| self.learn(inner, &member))
            }
            _ => false,
        }
    }

    /// The type that `shape` stands for. What it leaves open is taken from `actual`.
    fn fill(&self, shape: &Shape, actual: &Type) -> Type {
        let member = types::member(actual).unwrap_or(Type::Any);
        let inner = |shape: &Shape| Arc::new(self.fill(shape, &part(actual, 0)));
        match shape {
            Number if self.0[0] == Type::Any => Type::Int,
            A | Ordered | Number => self.0[0].clone(),
            B => self.0[1].clone(),
            Int if matches!(actual, Type::Tagged(_)) => actual.clone(),
            Int => Type::Int,
            Bool => Type::Bool,
            Pair(a, b) => Type::pair(self.fill(a, &Type::Any), self.fill(b, &Type::Any)),
            Matrix(entry) if *actual == Type::Any => Type::list_of(self.fill(entry, &member)),
            Matrix(entry) | Members(entry) => with_member(actual, self.fill(entry, &member)),
            Set(member) => Type::Set(inner(member)),
            MSet(member) => Type::MSet(inner(member)),
            Sequence(entry) => Type::Sequence(inner(entry)),
            Partition(member) => Type::Partition(inner(member)),
            Permutation(point) => Type::Permutation(inner(point)),
            Function(from, to) => Type::Function(inner(from), inner(to)),
            Relation(tuple) => Type::Relation(self.fill(tuple, &member).parts().into()),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            A | B => write!(f, "{self:?}"),
            Ordered => write!(f, "int, enum or bool"),
            Int | Number => write!(f, "int"),
            Bool => write!(f, "bool"),
            Pair(a, b) => write!(f, "({a}, {b})"),
            Matrix(entry) => write!(f, "matrix of {entry}"),
            Set(member) => write!(f, "set of {member}"),
            MSet(member) => write!(f, "mset of {member}"),
            Sequence(entry) => write!(f, "sequence of {entry}"),
            Function(from, to) => write!(f, "function {from} --> {to}"),
            Relation(tuple) => write!(f, "relation of {tuple}"),
            Partition(member) => write!(f, "partition from {member}"),
            Permutation(point) => write!(f, "permutation of {point}"),
            Members(member) => write!(f, "collection of {member}"),
        }
    }
}
