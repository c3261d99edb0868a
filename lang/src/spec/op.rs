//! The operators of the typed language, and what each takes.
//!
//! Unless an operator says otherwise, an undefined operand makes its result undefined, and an
//! undefined Boolean is false. A *collection* is anything with a [`super::Type::member`].

use super::AttributeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// Combines the members of a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    And,
    Or,
    Xor,
    Sum,
    Product,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `(collection)` of scalars. Chains such as `a + b - c` and `a /\ b` are folds over a matrix
    /// literal, and quantifiers are folds over a comprehension.
    Fold(Fold),
    Not,
    Implies,
    Iff,
    /// `(a, b)` of any one type, in the order of [`crate::value::Value`]. Also `.<` and its kin.
    Compare(Comparison),
    /// `(a, b)`: `~<` and its kin.
    TildeCompare(Comparison),
    /// `(matrix, matrix)`: dictionary order on the entries. A proper prefix is smaller.
    Lex(Comparison),

    /// `(bool)`. The checker inserts it wherever a Boolean counts as a number.
    ToInt,
    Negate,
    Abs,
    Divide,
    Modulo,
    Power,
    Factorial,
    /// `(scalar)`. Undefined past either end of an enum.
    Pred,
    Succ,

    /// Literals, from their members. Equal members of a set or relation count once.
    MakeSet,
    MakeMSet,
    MakeSequence,
    MakeRelation,
    /// A tuple, or a record with its fields in the type's order.
    MakeTuple,
    MakeVariant(usize),
    /// `(pair, ...)`. Undefined if one argument is given two values.
    MakeFunction,
    /// `(set, ...)`. Empty parts are dropped. Undefined if two parts overlap.
    MakePartition,
    /// `(list, ...)`, the cycles. Undefined if a point is repeated.
    MakePermutation,

    /// `(tuple or record)`, counted from 0.
    Field(usize),
    /// `(variant)`. Undefined unless that field is the active one.
    VariantField(usize),
    Active(usize),
    /// `(matrix, index)`, one dimension.
    Index,
    /// `(matrix, selector, ...)`, one selector a dimension, outermost first. A selector that is a
    /// set (an `ExprKind::Domain`, perhaps unbounded) keeps the entries at those indices, which
    /// keep their numbers. A scalar selector indexes.
    Slice,
    /// `(matrix)` to a list, joining the outer `k + 1` dimensions.
    Flatten(usize),
    /// `(list, set)`: the entries, at the set's members as indices. Undefined unless there are as
    /// many of each. The set is finite and depends on no decision variable.
    Reindex,
    /// `(matrix, index)`.
    ElementId,
    /// `(matrix)`, to the set of its outermost indices.
    Indices,

    /// `(collection)`. A partition counts its elements, a permutation its moved points.
    Size,
    /// `(member, collection)`.
    In,
    /// `(a, b)`: sets, multisets, functions or relations. A union of functions that clash is undefined.
    Union,
    Intersect,
    Difference,
    /// `(smaller, larger)`; `supset` is this with its operands swapped.
    Subset {
        strict: bool,
    },
    PowerSet,
    /// `(set, k)`: the subsets with `k` members.
    SubsetsOfSize,
    /// `(collection)`, to a set of its members. Also `parts`.
    ToSet,
    ToMSet,
    ToRelation,
    /// `(collection, member)`.
    Freq,
    /// `(mset or matrix)`, to a list of (value, count), ascending.
    Hist,
    /// `(set, member)`: its place in ascending order, from 1.
    Position,

    /// `(function, sequence or permutation, argument)`.
    Image,
    ImageSet,
    PreImage,
    /// `(function, sequence or permutation)`. For a permutation, the moved points.
    Defined,
    Range,
    /// `(function, set)`.
    Restrict,
    /// `(f, g)`, to a Boolean.
    Inverse,
    Subsequence,
    Substring,
    /// `(relation, value, ...)`, a value for each column that is not `free`. Gives a relation over
    /// the free columns. With no free column the checker writes `In` instead.
    Project {
        free: Vec<bool>,
    },

    Participants,
    /// `(element, partition)`.
    Party,
    /// `(set, partition)`.
    Together,
    Apart,

    /// `(p, q)`.
    Compose,
    PermInverse,
    /// `(permutation, value)`. A list of permutations is one of these for each, first innermost.
    Transform,

    AllDiff,
    /// `(matrix, value)`.
    AllDiffExcept,
    /// `(matrix, values, counts)`: each value's frequency compares so with its count. This is
    /// `gcc`, `atleast` and `atmost`. False if the two lists differ in length.
    Cardinality(Comparison),
    /// `(matrix, rows)`. Indices are ignored.
    Table,

    /// `(operand, value?, set?)`. The value is there if the attribute takes one. The set is what
    /// the attribute ranges over: the source for `Total`, the target for `Surjective`, the column
    /// for `MinPartners`, and the carrier for `Reflexive` and `Connex`. `MinOccur` looks at the
    /// values that occur, or at all of the set if there is one.
    Has(AttributeKind),

    /// `(value, fallback)`.
    CatchUndef,
    /// `(value, condition)`: undefined unless the condition holds.
    Provided,
    /// `(value)`, to a Boolean. Only refinement writes this.
    IsDefined,
}

impl Comparison {
    pub(crate) fn accepts(self, ordering: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Equal => ordering.is_eq(),
            Comparison::NotEqual => ordering.is_ne(),
            Comparison::Less => ordering.is_lt(),
            Comparison::LessEqual => ordering.is_le(),
            Comparison::Greater => ordering.is_gt(),
            Comparison::GreaterEqual => ordering.is_ge(),
        }
    }

    /// The comparison that holds exactly when this one does not.
    pub(crate) fn negated(self) -> Self {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterEqual,
            Comparison::LessEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessEqual,
            Comparison::GreaterEqual => Comparison::Less,
        }
    }

    /// The comparison that says the same with its sides exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessEqual => Comparison::GreaterEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterEqual => Comparison::LessEqual,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::LessEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterEqual => ">=",
        }
    }
}
