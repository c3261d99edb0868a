//! The table of passes: the rewrites in the order in which they run, and then the aids.

use essence_lang::control::Halt;

use super::Simplifier;

type Rewriting = fn(&mut Simplifier) -> Result<(), Halt>;

/// A simplification, or an aid to the search, that can be left out.
#[derive(Debug)]
pub struct Pass {
    /// What users type to leave it out.
    pub name: &'static str,
    /// A sentence for students.
    pub lesson: &'static str,
    /// `None` for an aid, which the encoder or the search asks about when it could use it.
    pub(super) rewrite: Option<Rewriting>,
}

impl Pass {
    /// The simplifications in the order in which they run, and then the aids.
    pub fn all() -> &'static [&'static Pass] {
        PASSES
    }

    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().copied().find(|pass| pass.name.eq_ignore_ascii_case(name))
    }

    /// Whether it rewrites the flat constraints, rather than helping the search.
    pub fn is_rewrite(&self) -> bool {
        self.rewrite.is_some()
    }
}

impl PartialEq for Pass {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Pass {}

macro_rules! passes {
    ($($constant:ident $name:literal $($rewrite:ident)? $lesson:literal)*) => {
        $(pub(crate) static $constant: Pass =
            Pass { name: $name, lesson: $lesson, rewrite: passes!(@ $($rewrite)?) };)*
        static PASSES: &[&Pass] = &[$(&$constant),*];
    };
    (@) => { None };
    (@ $rewrite:ident) => { Some(|simplifier| simplifier.$rewrite()) };
}

passes! {
    SYMMETRY "symmetry" break_symmetries
    "Finds rearrangements that leave the constraints as they are, and keeps one solution of each kind."
    CLIQUES "cliques" gather_cliques
    "Gathers terms that must differ in pairs into one all-different constraint."
    NEIGHBOURS "neighbours" sum_by_arcs
    "Sums the costs along a sequence by which values are neighbours, wherever they stand."
    MERGING "merging" merge_cells
    "Lets one variable stand in for another that must equal it, its opposite, or it plus a number."
    NARROWING "narrowing" narrow
    "Takes from each domain the values that the constraints rule out at sight."
    ROUTES "routes" sum_by_routes
    "Sums the costs along routes of varying length by which places follow each other on any of them."
    BOOLEANS "booleans" draw_on_booleans
    "Reads an integer that is 0 or 1 as a Boolean, and drops a Boolean where an integer says as much."
    COVER "cover" support_covers
    "Where each of some cases uses up a count, says that whatever is counted belongs to a case."
    GUESS "guess" guess_ceiling
    "Guesses that the optimum is good, which shrinks the domains, and starts again if it was wrong."
    SUBSTITUTION "substitution" substitute
    "Replaces a variable by the sum that an equation makes it."
    RESOURCES "resources" find_resources
    "Sees that tasks which are apart in pairs share a machine, whose time must be enough for them all."
    PROPAGATORS "propagators"
    "Keeps wide integers and long sums whole, and makes clauses for them only as the search needs them."
    LINEAR "linear"
    "Solves the constraints over fractions, and adds up multiples of them to bound the objective."
    CUTS "cuts"
    "Gives the linear program rows that rule out its fractional solutions and its subtours."
    CORES "cores"
    "Bounds the objective from below, by trying low costs first and finding costs that cannot all be avoided."
    PHASES "phases"
    "Tries the best solution's values first."
    LOCAL "local"
    "Changes a few values at a time, beside the solver and without clauses, to find good solutions early."
    RIVAL "rival"
    "Runs a second solver on the local search's core, so that one has a linear program and one has none."
    NEARBY "nearby"
    "Looks for a better solution that keeps most of the best one."
}
