//! Names that other tools accept: ASCII, distinct, and none of them a keyword.

use rustc_hash::{FxHashMap, FxHashSet};

/// The words of Savile Row's Essence', and those that Essence reserves.
pub(crate) const ESSENCE_WORDS: &str = "\
    active allDiff alldiff alldifferent alldifferent_except amopb and antiSymmetric apart \
    aSymmetric atleast atmost be bijective bool branching by cat catchUndef circuit compose \
    concatenate conflict connex coreflexive count cumulative defined diffn dim disjunctive domain \
    domoverwdeg dontCare element elementId enum eopb equivalence ESSENCE Essence Euclidean exists \
    factorial false find findAux flatten forAll forall freq from function gcc given hasDomain \
    hasRepr hasType heuristic hist if image imageSet in indexed indexOf indices injective int \
    intersect inverse irreflexive language ldf leftTotal length letting lex linearOrder list \
    makeTable matrix max maximising maximizing maxNumMoved maxNumParts maxOccur maxPartSize \
    maxSize maxsize min minimising minimizing minNumMoved minNumParts minOccur minPartSize minSize \
    minsize mset new normIndices not numMoved numParts of on or partial partialOrder participants \
    partition parts partSize party permInverse permutation popcount powerSet pred preImage \
    preOrder product quickPermutationOrder range record reflexive regular relation restrict \
    rightTotal rpartition sdf sequence serial set size srf static strictPartialOrder subsequence \
    subset subsetEq substring succ such sum supset supsetEq surjective symmetric table tableshort \
    that together toInt toMSet toRelation toSet total transform transitive true tuple type union \
    variant wdeg weakOrder where xor \
    dominance_relation frameUpdate fromSolution incomparability_function isRegular \
    preserveVariables print SNSGroup SNSIncumbentMapping SNSNeighbourhood";

/// Some solvers read a name into a buffer of fixed size.
const LONGEST_NAME: usize = 200;

/// Hands out names made of ASCII letters, digits and underscores, each starting with a letter.
#[derive(Clone, Debug, Default)]
pub struct Identifiers {
    taken: FxHashSet<String>,
    /// How many names have been numbered after each stem.
    numbered: FxHashMap<String, usize>,
}

impl Identifiers {
    /// `keywords` are separated by spaces.
    pub fn avoiding(keywords: &str) -> Self {
        Self { taken: keywords.split_whitespace().map(String::from).collect(), ..Self::default() }
    }

    /// A name like `wanted` that has not been given out.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = plain(wanted);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let count = self.numbered.entry(stem.clone()).or_insert(0);
            *count += 1;
            name = format!("{stem}_{count}");
        }
        name
    }

    pub(crate) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub(crate) fn take(&mut self, name: &str) {
        self.taken.insert(name.into());
    }
}

pub(crate) fn plain(wanted: &str) -> String {
    let words = wanted.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_");
    name.truncate(LONGEST_NAME);
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("v{name}") }
}
