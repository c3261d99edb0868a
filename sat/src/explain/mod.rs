//! Why there is no solution, and what all solutions share.

mod attributes;
mod blame;
mod cases;
mod conflict;
mod facts;
mod forced;
mod fragment;
mod reach;
mod relaxation;

use std::sync::Arc;

use essence_lang::instance::Solution;
use essence_lang::model::Model;
use essence_lang::source::Span;
use essence_lang::spec::{DeclId, Expr};

pub use conflict::{Conflict, Culprit, find_conflict};
pub use forced::Finding;
pub use relaxation::Relaxation;

use crate::{Error, Pipeline, Search, Trace};

/// Constraints and attributes of domains that cannot hold together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// With the objective, if it must be defined. A domain that has no value stands here alone.
    pub constraints: Vec<Mark>,
    pub attributes: Vec<Suspect>,
    /// Attributes that were shown neither to be needed nor to be spare.
    pub unsettled: Vec<Suspect>,
    /// False if it was stopped early: they conflict, but some may be innocent.
    pub is_minimal: bool,
}

/// A constraint or attribute that takes part in a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub span: Span,
    /// Such as `pair = {2, 3}`, one for each case that matters. Empty outside any quantifier.
    pub bindings: Vec<String>,
}

/// An attribute, where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Suspect {
    pub span: Span,
    pub variable: DeclId,
    /// The domain that it belongs to, if that is not the variable's outermost.
    pub inner_domain: Option<Span>,
}

impl Mark {
    pub fn whole(span: Span) -> Self {
        Self { span, bindings: vec![] }
    }
}

impl Pipeline {
    /// What propagation alone makes of some Boolean expressions, each with the text to call it by.
    pub fn assume(
        &self,
        model: Arc<Model>,
        decisions: Vec<(String, Expr)>,
    ) -> Result<Trace, Error> {
        self.clone().advance(|Self { options, tuning, control, .. }| {
            Search::lead(model, decisions, options.clone(), tuning.clone(), control)
        })
    }

    /// A solution that has the Boolean `property`, if one is given, or else why there is none.
    /// `search` is an exploration of this pipeline's spec, and its stepping stays where it was.
    pub fn witness(
        &self,
        search: &mut Search,
        property: Option<&Expr>,
    ) -> Result<Result<Solution, Explanation>, Error> {
        let mut inquire = || {
            let (model, extra) = (search.model(), property.cloned());
            let model = model.extended(model.instance.clone(), extra.as_slice(), &self.control);
            let model = Arc::new(model?);
            match search.probe(&model, false, &self.control)? {
                Some(solution) => Ok(Ok(solution)),
                None => attributes::explain(self, &model, property, search.statistics()).map(Err),
            }
        };
        inquire().map_err(|halt| self.error(halt))
    }
}
