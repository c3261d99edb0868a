//! Shows that the generator reaches the whole language.

use std::collections::BTreeSet;

use essence_lang::spec::{
    AttributeKind, Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphOp, Op, Type,
};

use crate::{generate, oracle};

/// Gives the name of each case, and a function from a value to its name. The compiler sees to it
/// that no case is left out.
macro_rules! cases {
    ($ty:ty: $($case:pat),* $(=> except $other:pat)?) => {(
        BTreeSet::from([$(stringify!($case)),*]),
        |value: &$ty| match value { $($case => stringify!($case),)* $($other => "")? },
    )};
}

fn varies(expr: &Expr) -> bool {
    expr.any(&mut |inner| matches!(inner.kind, ExprKind::Decision(_)))
}

/// The operators applied to decision variables, and the domains of those with all their parts.
fn sample() -> (Vec<Op>, Vec<(GraphOp, bool)>, Vec<DomainExpr>) {
    let (mut operators, mut on_graphs, mut domains) = (vec![], vec![], vec![]);
    for seed in 0..4000 {
        let Ok(loaded) = oracle::load(&generate::spec(seed).to_string()) else { continue };
        domains.extend(loaded.instance.spec.finds().flat_map(|(_, domain)| oracle::within(domain)));
        for constraint in &loaded.instance.spec.constraints {
            constraint.any(&mut |expr| {
                if let ExprKind::Apply(op, _) = &expr.kind {
                    operators.extend(varies(expr).then(|| op.clone()));
                }
                let call = expr.graph_call().filter(|call| varies(&call.operands[0]));
                on_graphs.extend(call.map(|call| (call.op, call.is_directed())));
                false
            });
        }
    }
    (operators, on_graphs, domains)
}

fn assert_reached<'a, T: 'a>(
    (mut missing, name): (BTreeSet<&str>, impl Fn(&T) -> &'static str),
    reached: impl IntoIterator<Item = &'a T>,
) {
    reached.into_iter().for_each(|value| _ = missing.remove(name(value)));
    assert!(missing.is_empty(), "never generated: {missing:?}");
}

#[test]
fn the_generator_reaches_every_operator_constructor_and_attribute() {
    let (operators, on_graphs, domains) = sample();
    for is_directed in [false, true] {
        use GraphOp::*;
        for op in [Connected, ConnectedOn, Acyclic, Reachable, Neighbours, Degree] {
            assert!(on_graphs.contains(&(op, is_directed)), "never generated: {op:?}");
        }
    }
    {
        use {Comparison::*, Op::*};
        let cases = cases!(Op:
            Fold(self::Fold::And), Fold(self::Fold::Or), Fold(self::Fold::Xor),
            Fold(self::Fold::Sum), Fold(self::Fold::Product), Fold(self::Fold::Min),
            Fold(self::Fold::Max), Not, Implies, Iff, Compare(Equal), Compare(NotEqual),
            Compare(Less), Compare(LessEqual), Compare(Greater), Compare(GreaterEqual),
            TildeCompare(_), Lex(_), ToInt, Negate, Abs, Divide, Modulo, Power, Factorial, Pred,
            Succ, MakeSet, MakeMSet, MakeSequence, MakeRelation, MakeTuple, MakeVariant(_),
            MakeFunction, MakePartition, MakePermutation, Field(_), VariantField(_), Active(_),
            Index, Slice, Reindex, Flatten(_), ElementId, Size, In, Union, Intersect, Difference,
            Subset { strict: true }, Subset { strict: false }, PowerSet, SubsetsOfSize, ToSet,
            ToMSet, ToRelation, Freq, Hist, Image, ImageSet, PreImage, Defined, Range, Restrict,
            Inverse, Subsequence, Substring, Project { .. }, Participants, Party, Together, Apart,
            Compose, PermInverse, Transform, AllDiff, AllDiffExcept, Cardinality(_), Table, Has(_),
            CatchUndef, Provided, Indices, Position
            // Only refinement writes this.
            => except IsDefined
        );
        assert_reached(cases, &operators);
    }
    {
        use Type::*;
        let cases = cases!(Type:
            Bool, Int, Tagged(_), Enum(_), Unnamed(_), Tuple(_), Record(_), Variant(_),
            Matrix { .. }, Set(_), MSet(_), Sequence(_), Function(..), Relation(_), Partition(_),
            Permutation(_) => except Any
        );
        assert_reached(cases, domains.iter().map(|domain| &domain.ty));
    }
    use AttributeKind::*;
    let cases = cases!(AttributeKind:
        Size, MinSize, MaxSize, MinOccur, MaxOccur, NumParts, MinNumParts, MaxNumParts, PartSize,
        MinPartSize, MaxPartSize, Regular, NumMoved, MinNumMoved, MaxNumMoved, Total, Injective,
        Surjective, Reflexive, Irreflexive, Coreflexive, Symmetric, AntiSymmetric, ASymmetric,
        Transitive, Connex, Euclidean, MinPartners(_), MaxPartners(_)
    );
    let declared = domains.iter().flat_map(|domain| match &*domain.kind {
        DomainKind::Compound { attributes, .. } => &attributes[..],
        _ => &[],
    });
    assert_reached(cases, declared.map(|attribute| &attribute.kind));
}
