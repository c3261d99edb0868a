//! Replaces variables by what defines them.

use rustc_hash::FxHashMap;

use crate::local::graph::{Graph, Id, Kind, Term};
use crate::local::problem::Problem;

pub(super) struct Definition {
    variable: Id,
    meaning: Term,
    /// The positions of the constraints that it makes true.
    settles: Vec<usize>,
    /// What is left of them.
    pub(super) leaves: Vec<Term>,
}

impl Definition {
    pub(super) fn new(variable: Id, meaning: Term, settles: Vec<usize>) -> Self {
        Self { variable, meaning, settles, leaves: vec![] }
    }
}

/// A variable's definition has led back to a variable whose own is being followed.
struct Circular;

struct Rewriter<'a> {
    graph: &'a mut Graph,
    /// By variable, with whether it is being followed.
    meanings: FxHashMap<Id, (Term, bool)>,
    done: Vec<Option<Term>>,
}

impl Rewriter<'_> {
    fn term(&mut self, term: Term) -> Result<Term, Circular> {
        let Some(id) = term.source() else { return Ok(term) };
        let new = match self.done[id as usize] {
            Some(new) => new,
            None => self.node(id)?,
        };
        self.done[id as usize] = Some(new);
        Ok(term.over(new))
    }

    fn node(&mut self, id: Id) -> Result<Term, Circular> {
        match self.graph.kind(id) {
            Kind::Timed(_) | Kind::Timetable => Ok(Term::of(id)),
            Kind::Variable => {
                let Some((meaning, is_open)) = self.meanings.get_mut(&id) else {
                    return Ok(Term::of(id));
                };
                if std::mem::replace(is_open, true) {
                    return Err(Circular);
                }
                let meaning = *meaning;
                // The definition that closes a circle is given up, which opens it for the others.
                Ok(self.term(meaning).unwrap_or_else(|Circular| {
                    self.meanings.remove(&id);
                    Term::of(id)
                }))
            }
            kind => {
                let old = if let Kind::Element(array) = kind { array } else { 0 };
                let array =
                    if kind == Kind::Element(old) { self.term(Term::of(old))?.node } else { 0 };
                let mut inputs = self.graph.inputs(id).to_vec();
                for input in &mut inputs {
                    *input = self.term(*input)?;
                }
                let is_same = array == old && inputs == self.graph.inputs(id);
                Ok(if is_same { Term::of(id) } else { self.graph.remade(id, inputs, array) })
            }
        }
    }

    /// Outside any definition, where there can be no circle.
    fn root(&mut self, term: Term) -> Term {
        self.term(term).unwrap_or(term)
    }
}

impl Problem {
    /// Uses as many of the definitions as do not depend on themselves.
    pub(super) fn substitute(&mut self, definitions: Vec<Definition>) {
        if definitions.is_empty() {
            return;
        }
        let meanings = definitions.iter().map(|it| (it.variable, (it.meaning, false))).collect();
        let done = vec![None; self.graph.len()];
        let mut rewriter = Rewriter { graph: &mut self.graph, meanings, done };
        self.meanings.values_mut().for_each(|meaning| *meaning = rewriter.root(*meaning));
        let mut limits = vec![];
        for Definition { variable, settles, leaves, .. } in definitions {
            let meaning = rewriter.root(Term::of(variable));
            if rewriter.meanings.contains_key(&variable) {
                settles.into_iter().for_each(|position| self.constraints[position] = Term::TRUE);
                self.constraints.extend(leaves);
                self.meanings.insert(variable, meaning);
                limits.push((meaning, rewriter.graph.values(variable)));
            }
        }
        for root in self.constraints.iter_mut().chain(&mut self.cost) {
            *root = rewriter.root(*root);
        }
        self.constraints
            .extend(limits.iter().map(|(term, values)| self.graph.within(*term, values)));
        self.split();
    }
}
