//! What a domain can ask of its values, beyond their type.

/// Shorthands such as `bijective` and `equivalence` are spelt out as several of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AttributeKind {
    Size,
    MinSize,
    MaxSize,
    MinOccur,
    MaxOccur,
    NumParts,
    MinNumParts,
    MaxNumParts,
    PartSize,
    MinPartSize,
    MaxPartSize,
    Regular,
    NumMoved,
    MinNumMoved,
    MaxNumMoved,
    /// Of a function. A binary relation's `total` is `Reflexive` with `Connex`.
    Total,
    Injective,
    Surjective,
    Reflexive,
    Irreflexive,
    Coreflexive,
    Symmetric,
    AntiSymmetric,
    ASymmetric,
    Transitive,
    /// Of a set of two-element sets, which no text can ask but by `tree of V`: that it is a tree.
    Connex,
    Euclidean,
    /// Every value of this column's domain (counted from 0) is in at least so many tuples.
    /// `leftTotal`, `serial` and `rightTotal` are this with the value 1.
    MinPartners(usize),
    /// No value in this column is in more than so many tuples.
    MaxPartners(usize),
}
