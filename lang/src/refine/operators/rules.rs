//! What each operator's refinement is called, and why it keeps the meaning.
//!
//! An operator that has several ways to go names its rule on the branch that it takes.

use super::collections::collection;
use super::equality::slots;
use crate::refine::steps::Rule;
use crate::refine::view::{Form, View};
use crate::spec::{Comparison, Op, Type};

pub(super) const CATCH: Rule = Rule::new(
    "catchUndef",
    "The result is the value where that is defined, and the fallback elsewhere.",
);

pub(super) const SUBSET: Rule = Rule::new("subset", "Every member of the one is in the other.");
pub(super) const SUB_MSET: Rule =
    Rule::new("subset", "Every member of the one occurs at least as often in the other.");
pub(super) const COUNT: Rule = Rule::new("size by counting", "The size is a count of the members.");
pub(super) const COUNT_EQUALS: Rule = Rule::new(
    "frequency by counting",
    "A value's frequency is a count of the members that equal it.",
);
pub(super) const COUNTED_MEMBER: Rule =
    Rule::new("membership by count", "A value is a member if its count is more than 0.");
pub(super) const MAPPED_PAIR: Rule = Rule::new(
    "membership by application",
    "A pair is a member if its first value is mapped to its second.",
);
pub(super) const SEARCH: Rule =
    Rule::new("membership by search", "A value is a member if some member equals it.");
pub(super) const ROWS: Rule = Rule::new(
    "membership by table",
    "The tuples are known, so they are the rows of a table that the fields must match.",
);
pub(super) const MATCHING_PAIR: Rule =
    Rule::new("application by search", "The image is read from the pair that has this argument.");
pub(super) const MATCHING_ENTRY: Rule = Rule::new(
    "indexing by search",
    "The list is not stored, so the entry is the item whose position is the index.",
);
pub(super) const ENDS: Rule = Rule::new(
    "least and greatest",
    "The members are sorted, so the first is the least and the last is the greatest.",
);
pub(super) const SAME_SLOT: Rule = Rule::new(
    "equality by slot",
    "The slots strictly ascend, so two members are equal just when they are in the same slot.",
);
pub(super) const SAME_CELLS: Rule = Rule::new(
    "equality by cells",
    "Each value has one assignment, so two values are equal just when their cells are.",
);
pub(super) const COMBINATIONS: Rule = Rule::new(
    "subsets of one size",
    "A subset is a choice of so many members, each later than the one before.",
);
pub(super) const CHOICES: Rule =
    Rule::new("subsets", "A subset is a choice of the places where the set keeps its members.");
pub(super) const ONE_PART: Rule =
    Rule::new("together", "Elements are together when one part holds them all.");
pub(super) const SAME_PART: Rule =
    Rule::new("together", "Elements are together when each two of them share a part.");
pub(super) const SWEEP: Rule = Rule::new(
    "members by value",
    "To meet each member once and in order, every value that might be one is tested.",
);
pub(super) const FIRST_OF_EQUALS: Rule =
    Rule::new("no repeats", "A member counts only where no earlier one equals it.");
pub(super) const RANKS: Rule =
    Rule::new("members by rank", "A member's place in order is how many members go before it.");

pub(super) fn equality(a: &View, b: &View) -> Rule {
    let is_sorted = |view| collection(view).fixed.is_some();
    let (name, sentence) = match a.ty {
        Type::Tuple(_)
        | Type::Record(_)
        | Type::Variant(_)
        | Type::Matrix { .. }
        | Type::Sequence(_) => {
            ("equality by parts", "Two values are equal when they are equal part by part.")
        }
        Type::MSet(_) => (
            "equality by counts",
            "Two multisets are equal when each value occurs as often in both.",
        ),
        _ if is_sorted(a) && is_sorted(b) => (
            "equality in order",
            "Both have their members in ascending order, so they are equal when they agree place by place.",
        ),
        _ => ("equality by members", "Two collections are equal when they have the same members."),
    };
    Rule::new(name, sentence)
}

/// `None` for an operator that Essence' has already, or that names its own rule.
pub(super) fn of(op: &Op, operands: &[View]) -> Option<Rule> {
    let first = operands.first()?;
    let (name, sentence) = match op {
        Op::Compare(Comparison::Equal) if first.ty == Type::Bool => {
            ("equivalence", "Two Booleans are equal when each implies the other.")
        }
        Op::ToSet if matches!(first.ty, Type::Partition(_)) => return None,
        Op::Compare(Comparison::Equal | Comparison::NotEqual) => return None,
        Op::Compare(_) if operands.get(1).is_some_and(|second| slots(first, second).is_some()) => (
            "order by slot",
            "The slots strictly ascend, so members compare as their slot numbers do.",
        ),
        Op::Compare(_) | Op::TildeCompare(_) if first.ty.is_scalar() => return None,
        Op::Compare(_) | Op::TildeCompare(_) | Op::Lex(_) => {
            ("order", "The first place where two values differ decides their order.")
        }
        Op::Field(_) | Op::VariantField(_) | Op::Active(_)
            if matches!(first.form, Form::Tuple(_) | Form::Variant { .. }) =>
        {
            ("field", "Each field is held apart from the others, so only that one is read.")
        }
        Op::Slice | Op::ElementId | Op::Reindex => {
            ("indexing", "The index moves inwards, onto the variables of the entry.")
        }
        Op::Pred | Op::Succ => {
            ("next value", "Values are numbered in order, so a neighbour is 1 away.")
        }
        Op::MakeSet
        | Op::MakeMSet
        | Op::MakeRelation
        | Op::MakeSequence
        | Op::MakeFunction
        | Op::MakePartition
        | Op::MakePermutation => {
            ("members written out", "Its members are written out, so each is taken in turn.")
        }
        Op::Provided => ("condition", "Where its condition holds, the value is just the value."),
        Op::ImageSet => ("image set", "The set holds the image, if there is one."),
        Op::Flatten(_) => ("flatten", "The list visits the entries of each row in turn."),
        Op::Hist | Op::Cardinality(_) => ("frequencies", "Each value's occurrences are counted."),
        Op::Union if !matches!(first.ty, Type::MSet(_)) => {
            ("union", "A value is in the union if either side has it.")
        }
        Op::Intersect if !matches!(first.ty, Type::MSet(_)) => {
            ("intersection", "A value is in the intersection if both sides have it.")
        }
        Op::Difference if !matches!(first.ty, Type::MSet(_)) => (
            "difference",
            "A value is in the difference if the left side has it and the right does not.",
        ),
        Op::Union => {
            ("union", "A value is in the union as often as in the side that has more of it.")
        }
        Op::Intersect => {
            ("intersection", "The members of one side count only as far as the other has them too.")
        }
        Op::Difference => (
            "difference",
            "The members of the left side count only as far as the right lacks them.",
        ),
        Op::Subset { strict: true } => {
            ("strict subset", "A strict subset is a subset that is smaller.")
        }
        Op::ToSet | Op::ToMSet | Op::ToRelation => {
            ("conversion", "The same members are read as another kind of collection.")
        }
        Op::Project { .. } => {
            ("projection", "Only the tuples with the given values in the fixed columns count.")
        }
        Op::Defined => ("arguments", "`defined` holds each argument that has an image."),
        Op::Range => ("range", "`range` holds the image of each argument."),
        Op::PreImage => ("pre-image", "`preImage` holds each argument that has this image."),
        Op::Restrict => ("restriction", "Only the pairs whose argument is in the set count."),
        Op::Inverse => ("inverse", "Each pair of one function is in the other, reversed."),
        Op::Substring => {
            ("substring", "At some offset, every entry of the part matches the whole.")
        }
        Op::Subsequence => (
            "subsequence",
            "The whole can be cut so that each half of the part is found on its side.",
        ),
        Op::Participants | Op::Party => {
            ("parts", "The elements are read off the parts that hold them.")
        }
        Op::Apart => ("apart", "Elements are apart when all take part and they are not together."),
        Op::Compose | Op::PermInverse => {
            ("permutation", "The new permutation is read off the images of the old.")
        }
        Op::Transform => ("transform", "Every point inside the value is replaced by its image."),
        Op::AllDiff | Op::AllDiffExcept
            if !first.member_type().is_scalar() || first.member_type() == Type::Bool =>
        {
            ("pairwise difference", "The entries all differ when each pair of them does.")
        }
        Op::Has(_) => ("attribute", "An attribute is spelt out as a condition on the members."),
        _ => return None,
    };
    Some(Rule::new(name, sentence))
}
