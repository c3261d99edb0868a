//! Numbers an instance's models: the default first, then the rest by how few changes reach them.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Candidate, Choice, Maker, Picks, Plans, levels, picks, rounded, summary, weight};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::Instance;
use crate::refine::representations::SUCCESSORS;

/// The most models that are numbered.
const CAP: usize = 200;
/// The most that are tried for that, those that are too large included.
const ATTEMPTS: usize = 5 * CAP;

/// A model with no more clauses than this is numbered, however small the default is.
const SMALL: u64 = 30_000;

/// The estimate past which a model is too large to number, given that of one that is in use.
/// One that is far larger is seldom just slower: sorted slots make a pigeonhole problem of what
/// flags decide at once.
pub(super) fn limit(usual: u64) -> u64 {
    usual.saturating_mul(10).max(SMALL)
}

/// A model, a level, and a representation to try there.
type Change = (Plans, String, String);

/// The numbered models of an instance, made one at a time. The list is capped.
pub struct Catalogue {
    instance: Arc<Instance>,
    limit: u64,
    /// Models that have been numbered, and whose neighbours have not been looked at.
    unexplored: VecDeque<Plans>,
    waiting: VecDeque<Change>,
    /// Changes to `successors` wait for all others, so that scripts keep the numbers of release 0.1.0.
    deferred: VecDeque<Change>,
    seen: FxHashSet<Picks>,
    default: Option<(Plans, u64)>,
    listed: usize,
}

#[derive(Clone, Debug)]
pub struct Listed {
    pub number: usize,
    /// `network: explicit of occurrence`
    pub summary: String,
    /// A rough count of clauses.
    pub estimate: u64,
    pub choice: Choice,
}

impl Maker<'_> {
    /// The inner `Err` says why these plans give no model within `limit`.
    pub(super) fn within(
        &self,
        plans: Plans,
        limit: u64,
    ) -> Result<Result<Candidate, String>, Halt> {
        let too_large =
            |estimate| format!("too large for this instance: about {} clauses", rounded(estimate));
        if weight(&plans) > limit {
            return Ok(Err(too_large(weight(&plans))));
        }
        Ok(self.attempt(plans)?.and_then(|found| {
            if found.estimate <= limit { Ok(found) } else { Err(too_large(found.estimate)) }
        }))
    }
}

impl Catalogue {
    pub fn new(instance: &Arc<Instance>, control: &Control) -> Result<Self, Halt> {
        let maker = Maker::new(instance, control);
        let (default, _) = maker.smallest(&Picks::new(), &Picks::new())?;
        Ok(Self {
            instance: maker.instance,
            limit: limit(default.estimate),
            unexplored: VecDeque::new(),
            waiting: VecDeque::new(),
            deferred: VecDeque::new(),
            seen: [picks(&default.plans)].into_iter().collect(),
            default: Some((default.plans, default.estimate)),
            listed: 0,
        })
    }

    pub fn next(&mut self, control: &Control) -> Result<Option<Listed>, Halt> {
        Ok(self.advance(control)?.map(|(plans, estimate)| Listed {
            number: self.listed,
            summary: summary(&self.instance, &plans),
            estimate: rounded(estimate),
            choice: Choice::of(&plans),
        }))
    }

    /// Whether there are more models than the list holds.
    pub fn is_capped(&self) -> bool {
        self.listed == CAP || self.seen.len() >= ATTEMPTS
    }

    fn advance(&mut self, control: &Control) -> Result<Option<(Plans, u64)>, Halt> {
        let found = match self.default.take() {
            None => self.search(control)?,
            default => default,
        };
        if let Some((plans, _)) = &found {
            self.listed += 1;
            self.unexplored.push_back(plans.clone());
        }
        Ok(found)
    }

    fn search(&mut self, control: &Control) -> Result<Option<(Plans, u64)>, Halt> {
        let instance = self.instance.clone();
        let maker = Maker::new(&instance, control);
        while !self.is_capped() {
            control.check()?;
            let Some((from, path, name)) = self.waiting.front() else {
                match self.unexplored.pop_front() {
                    Some(plans) => {
                        let is_late = |change: &Change| change.2.contains(SUCCESSORS.name);
                        let (late, early): (VecDeque<_>, _) = changes(&plans).partition(is_late);
                        self.waiting = early;
                        self.deferred.extend(late);
                    }
                    None if self.deferred.is_empty() => break,
                    None => self.waiting = std::mem::take(&mut self.deferred),
                }
                continue;
            };
            let changed = maker
                .changed(from, &Picks::new(), path, name)
                .ok()
                .filter(|plans| !self.seen.contains(&picks(plans)));
            // Nothing is consumed before the last thing that can be cancelled, so numbering is stable.
            let found = changed.clone().map(|plans| maker.within(plans, self.limit)).transpose()?;
            self.waiting.pop_front();
            self.seen.extend(changed.as_ref().map(picks));
            if let Some(Ok(found)) = found {
                return Ok(Some((found.plans, found.estimate)));
            }
        }
        Ok(None)
    }
}

/// Every change of one level, the channelled ones last.
fn changes(plans: &Plans) -> impl Iterator<Item = Change> {
    let named = levels(plans).flat_map(|level| {
        super::levels::names(level).into_iter().map(|(name, _)| (level.path.clone(), name))
    });
    let (channelled, single): (Vec<_>, Vec<_>) = named.partition(|(_, name)| name.contains('+'));
    single.into_iter().chain(channelled).map(|(path, name)| (plans.clone(), path, name))
}

pub(super) fn plans_of(
    instance: &Arc<Instance>,
    number: usize,
    control: &Control,
) -> Result<Plans, Halt> {
    let mut catalogue = Catalogue::new(instance, control)?;
    while let Some((plans, _)) = catalogue.advance(control)? {
        if catalogue.listed == number {
            return Ok(plans);
        }
    }
    let error = Diagnostic::error(format!("there is no model {number}"));
    Err(error
        .note(format!("this instance's models are numbered from 1 to {}", catalogue.listed))
        .into())
}
