//! How each operator of the typed language is written. Symbols come from the lexer's own table.

use super::Printer;
use crate::spec::{AttributeKind, Comparison, Expr, ExprKind, Fold, Op, Type};
use crate::syntax::token::{Operator, Quantifier};

pub(super) enum Spelt {
    Infix(Operator),
    /// The name of a built-in or, for a form that has only brackets or a sign, what to call it.
    Word(&'static str),
    Attribute(AttributeKind),
}

/// `first` is the type of the first operand.
pub(super) fn spelt(op: &Op, first: &Type) -> Spelt {
    use Spelt::{Attribute, Infix, Word};
    let has_plain_order = first.is_scalar() && !matches!(first, Type::Unnamed(_));
    match op {
        Op::Compare(is @ (Comparison::Equal | Comparison::NotEqual))
        | Op::TildeCompare(is @ (Comparison::Equal | Comparison::NotEqual))
        | Op::Lex(is @ (Comparison::Equal | Comparison::NotEqual)) => Infix(Operator::Compare(*is)),
        Op::Compare(is) if has_plain_order => Infix(Operator::Compare(*is)),
        Op::Compare(is) => Infix(Operator::Dot(*is)),
        Op::TildeCompare(is) => Infix(Operator::Tilde(*is)),
        Op::Lex(is) => Infix(Operator::Lex(*is)),
        Op::Implies => Infix(Operator::Implies),
        Op::Iff => Infix(Operator::Iff),
        Op::Subset { strict: true } => Infix(Operator::Subset),
        Op::Subset { strict: false } => Infix(Operator::SubsetEq),
        Op::Subsequence => Infix(Operator::Subsequence),
        Op::Substring => Infix(Operator::Substring),
        Op::In => Infix(Operator::In),
        Op::Union => Infix(Operator::Union),
        Op::Intersect => Infix(Operator::Intersect),
        Op::Difference => Infix(Operator::Minus),
        Op::Divide => Infix(Operator::Divide),
        Op::Modulo => Infix(Operator::Modulo),
        Op::Power => Infix(Operator::Power),
        Op::Has(attribute) => Attribute(*attribute),
        Op::Fold(fold) => Word(folding(*fold).0),
        Op::Not => Word("¬"),
        Op::Negate => Word("-"),
        Op::Abs => Word("absolute value"),
        Op::Size => Word("size"),
        Op::ToInt => Word("toInt"),
        Op::Factorial => Word("factorial"),
        Op::Pred => Word("pred"),
        Op::Succ => Word("succ"),
        Op::MakeSet => Word("set"),
        Op::MakeMSet => Word("mset"),
        Op::MakeSequence => Word("sequence"),
        Op::MakeRelation => Word("relation"),
        Op::MakeTuple => Word("tuple"),
        Op::MakeVariant(_) => Word("variant"),
        Op::MakeFunction => Word("function"),
        Op::MakePartition => Word("partition"),
        Op::MakePermutation => Word("permutation"),
        Op::Field(_) | Op::VariantField(_) => Word("field"),
        Op::Active(_) => Word("active"),
        Op::Index => Word("index"),
        Op::Slice => Word("slice"),
        Op::Flatten(_) => Word("flatten"),
        Op::Reindex => Word("indexed by"),
        Op::ElementId => Word("elementId"),
        Op::Indices => Word("indexOf"),
        Op::PowerSet => Word("powerSet"),
        Op::SubsetsOfSize => Word("subsets of size"),
        Op::ToSet if matches!(first, Type::Partition(_)) => Word("parts"),
        Op::ToSet => Word("toSet"),
        Op::ToMSet => Word("toMSet"),
        Op::ToRelation => Word("toRelation"),
        Op::Freq => Word("freq"),
        Op::Hist => Word("hist"),
        Op::Position => Word("position"),
        Op::Image => Word("image"),
        Op::ImageSet => Word("imageSet"),
        Op::PreImage => Word("preImage"),
        Op::Defined => Word("defined"),
        Op::Range => Word("range"),
        Op::Restrict => Word("restrict"),
        Op::Inverse => Word("inverse"),
        Op::Project { .. } => Word("projection"),
        Op::Participants => Word("participants"),
        Op::Party => Word("party"),
        Op::Together => Word("together"),
        Op::Apart => Word("apart"),
        Op::Compose => Word("compose"),
        Op::PermInverse => Word("permInverse"),
        Op::Transform => Word("transform"),
        Op::AllDiff => Word("allDiff"),
        Op::AllDiffExcept => Word("alldifferent_except"),
        Op::Cardinality(Comparison::Equal) => Word("gcc"),
        Op::Cardinality(Comparison::LessEqual) => Word("atmost"),
        Op::Cardinality(_) => Word("atleast"),
        Op::Table => Word("table"),
        Op::CatchUndef => Word("catchUndef"),
        Op::Provided => Word("@ such that"),
        Op::IsDefined => Word("isDefined"),
    }
}

/// A fold as a built-in, between the entries of a list, and as a quantifier.
pub(super) fn folding(fold: Fold) -> (&'static str, Option<Operator>, Option<Quantifier>) {
    match fold {
        Fold::And => ("and", Some(Operator::And), Some(Quantifier::ForAll)),
        Fold::Or => ("or", Some(Operator::Or), Some(Quantifier::Exists)),
        Fold::Sum => ("sum", Some(Operator::Plus), Some(Quantifier::Sum)),
        Fold::Product => ("product", Some(Operator::Times), Some(Quantifier::Product)),
        Fold::Xor => ("xor", None, None),
        Fold::Min => ("min", None, None),
        Fold::Max => ("max", None, None),
    }
}

pub(super) fn field_name(ty: &Type, position: usize) -> String {
    match ty {
        Type::Record(fields) | Type::Variant(fields) => fields[position].name.to_string(),
        _ => (position + 1).to_string(),
    }
}

impl Printer<'_> {
    /// The outermost operator of `expr` as a node of a tree, in the paper's symbols where it has
    /// them, with the operands to show under it. `None` if it has no operator. A quantifier has no
    /// operands here: its clauses and body are those of its comprehension.
    pub fn operator<'e>(&self, expr: &'e Expr) -> Option<(String, Vec<&'e Expr>)> {
        if let Some(call) = expr.graph_call() {
            return Some((call.op.name().into(), call.written()));
        }
        let ExprKind::Apply(op, operands) = &expr.kind else { return None };
        let first = operands.first().unwrap_or(expr);
        let label = match (op, spelt(op, &first.ty)) {
            (Op::Fold(fold), _) => return Some(folded(*fold, first)),
            (Op::MakeTuple, _) if matches!(expr.ty, Type::Record(_)) => "record".into(),
            (Op::Field(field) | Op::VariantField(field) | Op::Active(field), Spelt::Word(word)) => {
                format!("{word} {}", field_name(&first.ty, *field))
            }
            (_, Spelt::Infix(operator)) => operator.spelling().unicode.into(),
            (_, Spelt::Word(word)) => word.into(),
            (_, Spelt::Attribute(attribute)) => attribute.to_string(),
        };
        Some((label, as_written(op, operands)))
    }
}

/// `atleast` and `atmost` take their counts before their values.
pub(super) fn as_written<'e>(op: &Op, operands: &'e [Expr]) -> Vec<&'e Expr> {
    match (op, operands) {
        (Op::Cardinality(is), [matrix, values, counts]) if *is != Comparison::Equal => {
            vec![matrix, counts, values]
        }
        _ => operands.iter().collect(),
    }
}

fn folded(fold: Fold, source: &Expr) -> (String, Vec<&Expr>) {
    fn subtracted(term: &Expr) -> Option<&Expr> {
        if let ExprKind::Apply(Op::Negate, inner) = &term.kind { inner.first() } else { None }
    }
    match (&source.kind, folding(fold)) {
        (ExprKind::Comprehension { .. }, (_, _, Some(quantifier))) => {
            (quantifier.spelling().unicode.into(), vec![])
        }
        (ExprKind::Comprehension { .. }, (word, ..)) => (format!("{word} for"), vec![]),
        (ExprKind::Matrix { entries, index: None }, (word, between, _)) => {
            let rest: Option<Vec<_>> = entries.iter().skip(1).map(subtracted).collect();
            match rest.filter(|rest| fold == Fold::Sum && !rest.is_empty()) {
                Some(rest) => (
                    Operator::Minus.spelling().unicode.into(),
                    entries.iter().take(1).chain(rest).collect(),
                ),
                None => (
                    between.map_or(word, |between| between.spelling().unicode).into(),
                    entries.iter().collect(),
                ),
            }
        }
        (_, (word, ..)) => (word.into(), vec![source]),
    }
}
