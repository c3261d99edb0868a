//! The words of the language that are not tokens of their own: attributes and built-ins.

use crate::spec::AttributeKind::{self, *};

/// The attributes that take a number.
pub(crate) const COUNTS: &[(&str, AttributeKind)] = &[
    ("size", Size),
    ("minSize", MinSize),
    ("maxSize", MaxSize),
    ("minsize", MinSize),
    ("maxsize", MaxSize),
    ("minOccur", MinOccur),
    ("maxOccur", MaxOccur),
    ("numParts", NumParts),
    ("minNumParts", MinNumParts),
    ("maxNumParts", MaxNumParts),
    ("partSize", PartSize),
    ("minPartSize", MinPartSize),
    ("maxPartSize", MaxPartSize),
    ("numMoved", NumMoved),
    ("minNumMoved", MinNumMoved),
    ("maxNumMoved", MaxNumMoved),
];

/// Attributes that take no value, each with what it stands for.
pub(crate) type Flags = &'static [(&'static str, &'static [AttributeKind])];

pub(crate) const SEQUENCE_FLAGS: Flags = &[
    ("injective", &[Injective]),
    ("surjective", &[Surjective]),
    ("bijective", &[Injective, Surjective]),
];

pub(crate) const TOTALITY_FLAGS: Flags = &[("total", &[Total]), ("partial", &[])];

pub(crate) const PARTITION_FLAGS: Flags = &[("regular", &[Regular])];

/// For a relation between a domain and itself.
pub(crate) const PROPERTY_FLAGS: Flags = &[
    ("reflexive", &[Reflexive]),
    ("irreflexive", &[Irreflexive]),
    ("coreflexive", &[Coreflexive]),
    ("symmetric", &[Symmetric]),
    ("antiSymmetric", &[AntiSymmetric]),
    ("aSymmetric", &[ASymmetric]),
    ("transitive", &[Transitive]),
    ("total", &[Reflexive, Connex]),
    ("connex", &[Connex]),
    ("Euclidean", &[Euclidean]),
    ("equivalence", &[Reflexive, Symmetric, Transitive]),
    ("preOrder", &[Reflexive, Transitive]),
    ("partialOrder", &[Reflexive, AntiSymmetric, Transitive]),
    ("strictPartialOrder", &[Irreflexive, ASymmetric, Transitive]),
    ("weakOrder", &[Reflexive, Connex, Transitive]),
    ("linearOrder", &[Reflexive, Connex, AntiSymmetric, Transitive]),
];

/// For any relation with two columns. Each bound is 1.
pub(crate) const PARTNER_FLAGS: Flags = &[
    ("serial", &[MinPartners(0)]),
    ("leftTotal", &[MinPartners(0)]),
    ("rightTotal", &[MinPartners(1)]),
    ("oneToOne", &[MaxPartners(0), MaxPartners(1)]),
    ("oneToMany", &[MaxPartners(1)]),
    ("manyToOne", &[MaxPartners(0)]),
    ("manyToMany", &[]),
];

const FLAGS: [Flags; 5] =
    [SEQUENCE_FLAGS, TOTALITY_FLAGS, PARTITION_FLAGS, PROPERTY_FLAGS, PARTNER_FLAGS];

pub(crate) fn flag_names() -> impl Iterator<Item = &'static str> {
    FLAGS.into_iter().flatten().map(|(name, _)| *name)
}

/// The first word that stands for this attribute alone.
pub(crate) fn attribute_name(kind: AttributeKind) -> &'static str {
    let count = COUNTS.iter().find(|row| row.1 == kind).map(|row| row.0);
    count
        .or(FLAGS.into_iter().flatten().find(|row| row.1 == [kind]).map(|row| row.0))
        .unwrap_or("partners")
}

pub(crate) fn is_flag(word: &str) -> bool {
    flag_names().any(|name| name == word)
}

pub(crate) fn is_attribute(word: &str) -> bool {
    is_flag(word)
        || COUNTS.iter().any(|(name, _)| *name == word)
        || matches!(word, "multiplicity" | "partners")
}

/// The functions that are built in, but for the attributes. The checker has a rule for each.
#[rustfmt::skip]
pub(crate) const FUNCTIONS: &[&str] = &[
    "and", "or", "xor", "sum", "product", "min", "max", "toInt", "factorial", "pred", "succ",
    "catchUndef", "powerSet", "toSet", "toMSet", "toRelation", "freq", "count", "hist", "length",
    "image", "imageSet", "preImage", "defined", "range", "restrict", "inverse", "compose",
    "position", "permInverse", "transform", "quickPermutationOrder", "parts", "participants", "party",
    "together", "apart", "active", "flatten", "concatenate", "cat", "list", "indexOf", "elementId",
    "allDiff", "alldifferent", "alldifferent_except", "gcc", "atleast", "atmost", "table",
    "tableshort", "makeTable", "dontCare", "if", "popcount", "disjunctive", "cumulative", "diffn",
    "circuit", "amopb", "eopb", "subsequence", "substring", "tuple", "mset", "sequence",
    "function", "relation", "partition", "permutation", "connected", "acyclic", "reachable",
    "neighbours", "degree",
];

pub(crate) fn builtin_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().copied().chain(COUNTS.iter().map(|row| row.0)).chain(flag_names())
}

pub(crate) fn is_builtin(name: &str) -> bool {
    builtin_names().any(|builtin| builtin == name)
}

/// The words that are worth completing.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "given", "find", "letting", "be", "where", "such", "that", "minimising", "maximising",
    "domain", "new", "type", "enum", "of", "from", "indexed", "by",
    "bool", "int", "set", "mset", "sequence", "function", "relation", "partition", "rpartition",
    "permutation", "matrix", "tuple", "record", "variant", "graph", "digraph", "tree",
    "forAll", "exists", "sum", "product", "true", "false", "in", "union", "intersect", "subset",
    "subsetEq", "supset", "supsetEq", "subsequence", "substring",
    "size", "minSize", "maxSize", "minOccur", "maxOccur", "numParts", "minNumParts", "maxNumParts",
    "partSize", "minPartSize", "maxPartSize", "numMoved", "minNumMoved", "maxNumMoved", "regular",
    "total", "injective", "surjective", "bijective", "reflexive", "irreflexive", "coreflexive",
    "symmetric", "antiSymmetric", "aSymmetric", "transitive", "connex", "Euclidean", "equivalence",
    "preOrder", "partialOrder", "strictPartialOrder", "weakOrder", "linearOrder", "serial",
    "leftTotal", "rightTotal", "oneToOne", "oneToMany", "manyToOne", "multiplicity", "partners",
    "and", "or", "xor", "min", "max", "toInt", "factorial", "pred", "succ", "powerSet", "toSet",
    "toMSet", "toRelation", "freq", "hist", "image", "imageSet", "preImage", "defined", "range",
    "restrict", "inverse", "parts", "participants", "party", "together", "apart", "active",
    "flatten", "concatenate", "elementId", "allDiff", "alldifferent_except", "atleast", "atmost",
    "gcc", "table", "compose", "permInverse", "transform", "catchUndef",
    "connected", "acyclic", "reachable", "neighbours", "degree",
];

/// What to type after a backslash, and the symbol that it stands for.
#[rustfmt::skip]
pub const SYMBOL_NAMES: &[(&str, &str)] = &[
    ("forall", "∀"), ("exists", "∃"), ("sum", "∑"), ("prod", "∏"),
    ("in", "∈"), ("notin", "∉"), ("cup", "∪"), ("union", "∪"), ("cap", "∩"), ("intersect", "∩"),
    ("subset", "⊂"), ("subseteq", "⊆"), ("supset", "⊃"), ("supseteq", "⊇"), ("emptyset", "∅"),
    ("and", "∧"), ("wedge", "∧"), ("or", "∨"), ("vee", "∨"), ("not", "¬"), ("neg", "¬"),
    ("implies", "⟹"), ("iff", "⟺"), ("to", "→"), ("mapsto", "↦"), ("gets", "←"),
    ("ne", "≠"), ("neq", "≠"), ("le", "≤"), ("leq", "≤"), ("ge", "≥"), ("geq", "≥"),
    ("times", "×"), ("langle", "⟨"), ("rangle", "⟩"),
];
