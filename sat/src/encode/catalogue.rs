//! The encodings' names, and what students are told of each.

use crate::formula::Encoding;

macro_rules! encodings {
    ($($constant:ident $name:literal $lesson:literal)*) => {
        $(pub(crate) static $constant: Encoding = Encoding { name: $name, lesson: $lesson };)*
    };
}

encodings! {
    ORDER "order"
    "An integer gets one variable for each bound x ≤ v, and each bound implies the next."
    NARROWED "order, narrowed"
    "The constraints rule out some values at sight, so only the rest get a bound x ≤ v."
    ON_DEMAND "order, on demand"
    "An integer with many values gets a variable for a bound x ≤ v only when one is needed."
    PROPAGATOR "propagator"
    "The constraint is kept whole, and gives the solver a clause each time that a deduction of its \
     plays a part in a conflict."
    RESOURCE "resource"
    "These tasks share a resource, which cannot do more in a window of time than fits in it."
    BINARY "binary"
    "An integer with many values gets one variable for each binary digit."
    DIRECT "direct"
    "x = v holds exactly when x ≤ v does and the bound below it does not."
    CLAUSE "clause"
    "The constraint is a choice among literals, which is what a clause says."
    GATE "gate"
    "A new variable stands for part of a constraint, and these clauses tie it to that part."
    AT_MOST_ONE "at most one"
    "Few literals exclude each other in pairs. Many are laid in a grid, of which at most one row \
     and one column may be used."
    ALL_BUT_ONE "all but one"
    "No two of these may both fail, which is at most one of their negations."
    ALL_DIFFERENT "all different"
    "Each value is taken at most once."
    CLIQUE "all different, gathered"
    "Terms that must differ in pairs are gathered, and each value is taken at most once."
    BIJECTION "bijection"
    "There are as many values as terms that must differ, so each value is taken by some term."
    PAIRWISE "pairwise"
    "The terms have too many values to list, so each pair is compared."
    BOUNDS "bounds"
    "For each value of one term, a clause bounds the other."
    SUPPORT "support"
    "For each value of one term, a clause says what the other must be, or must not."
    TOTALIZER "totalizer"
    "Terms are added two at a time in a balanced tree, with a variable for each bound on each \
     partial sum that matters."
    DIAGRAM "decision diagram"
    "Terms are added one after another, with a variable for each bound on the rest that matters."
    ADDER "adder"
    "The arithmetic is done on binary digits, as in hardware. It is small, but deduces little."
    ELEMENT "element"
    "Whichever case holds, the result is that case's value."
    SYMMETRY "symmetry, found"
    "Rearranging the variables in some way leaves the constraints as they are, so of two solutions \
     that differ only so, the later is ruled out. It is off while all solutions are listed."
    LABELS "labels in order"
    "The values are mere labels, so each new one is the least not used yet. It is off while all \
     solutions are listed."
    CEILING "objective guess"
    "A guess that the optimum is no worse than this keeps domains small. It is loosened if wrong."
    IMPLIED_SUM "implied sum"
    "A linear program has found multiples of the constraints whose sum rules this out."
    ARCS "neighbour pairs"
    "Costs are summed by which values are neighbours, wherever they stand. Each value has at most \
     one neighbour on each side."
    IN_SOME_ORDER "in some order"
    "One sequence takes in all these times, so of any two, one is later by at least the shortest way \
     between them."
    COVER "exact cover"
    "Any one of these cases uses up a count, so whatever is counted belongs to the case that holds."
    OBJECTIVE "objective bound"
    "The next solution must be better than the last."
    BLOCKING "blocking"
    "Some decision must differ from this solution's."
}
