//! Passes over the members of a loop for which a guard further in is bound to fail.
//!
//! A guard is tested as soon as its names are known. Where it asks for membership or equality, the
//! data that it speaks of supplies the members to try: with `flow(a, b)` and `a` known, `b` visits
//! only the partners of `a`.
//!
//! Invariant: the members that are left come in their own order, and include all that pass the
//! guards. A guard that cannot be computed here rules nothing out.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::collection::is_domain;
use super::draft::{Draft, drafted_domain};
use super::guards::split;
use super::{Evaluator, Members, Outcome, Stop, catch};
use crate::control::Halt;
use crate::spec::{Comparison, Expr, ExprKind, Local, Op, Pattern, Type};
use crate::value::{IntSet, Value};

/// A shorter loop is quicker to go through than to narrow.
pub(super) const LEAST_MEMBERS: usize = 8;
/// A longer one takes too much room to index.
const MOST_INDEXED: usize = 1 << 20;

/// The members to try for each key. It is built when first needed, and is `None` if that failed.
type Index = OnceLock<Option<FxHashMap<Vec<Value>, Value>>>;

/// What the guards say about one loop. It learns about the data, so it serves one evaluator only.
#[derive(Debug)]
pub struct Sieve {
    /// The guards whose names are all known once the loop's are.
    tests: Vec<(Expr, bool)>,
    /// Whether there is more to save by an early test than the test costs.
    has_inner_loops: bool,
    clues: Vec<Clue>,
    /// The sieve applies only while these are defined.
    needed: Vec<Local>,
}

/// A guard that names the members to try. `x` is the loop's local, and `known` does not use it.
#[derive(Debug)]
enum Clue {
    /// `x < known`, `x = known` and the like.
    Compared(Comparison, Expr),
    /// `x in known`
    Among(Expr),
    /// `(known, x, _) in data` or `{known, x} in data`, where `data` has no locals.
    Partner { data: Expr, own: usize, known: Vec<(usize, Expr)>, index: Index },
    /// `key = known`, where `key` uses only the loop's locals, and its source uses none.
    Keyed { key: Expr, known: Expr, index: Index },
}

/// The locals of the loop, and those that are bound inside it.
struct Names<'n> {
    own: Vec<&'n Local>,
    only: Option<&'n Local>,
    later: &'n [Local],
}

impl Names<'_> {
    fn is_ready(&self, expr: &Expr) -> bool {
        expr.free_locals().iter().all(|local| !self.later.contains(local))
    }

    fn is_known(&self, expr: &Expr) -> bool {
        self.is_ready(expr) && expr.free_locals().iter().all(|local| !self.own.contains(local))
    }

    fn is_own(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Local(local) if self.only == Some(local))
            && self.is_ready(expr)
    }

    fn comparison(&self, is: Comparison, side: &Expr, other: &Expr, source: &Expr) -> Option<Clue> {
        // A comparison is false where a function in it is undefined.
        if let ExprKind::Apply(Op::Image, parts) = &side.kind
            && let (Type::Function(from, _), false) = (&parts[0].ty, side.ty == Type::Bool)
            && parts[0].free_locals().is_empty()
            && !self.is_own(&parts[1])
        {
            let arguments = ExprKind::Apply(Op::Defined, vec![parts[0].clone()]);
            let arguments = Expr::new(arguments, Type::Set(from.clone()), side.span);
            if let Some(clue) = self.membership(&parts[1], &arguments) {
                return Some(clue);
            }
        }
        if !self.is_known(other) || (side.ty == Type::Bool) != (other.ty == Type::Bool) {
            return None;
        } else if self.is_own(side) {
            return Some(Clue::Compared(is, other.clone()));
        }
        let is_key =
            self.is_ready(side) && side.free_locals().iter().all(|local| self.own.contains(local));
        let varies = !self.is_known(side) && !other.free_locals().is_empty();
        (is == Comparison::Equal && is_key && varies && source.free_locals().is_empty())
            .then(|| Clue::Keyed { key: side.clone(), known: other.clone(), index: Index::new() })
    }

    fn membership(&self, member: &Expr, data: &Expr) -> Option<Clue> {
        if is_domain(data) || !self.is_known(data) {
            return None;
        } else if self.is_own(member) {
            return Some(Clue::Among(data.clone()));
        }
        let ExprKind::Apply(op @ (Op::MakeTuple | Op::MakeSet), parts) = &member.kind else {
            return None;
        };
        let own = parts.iter().position(|part| self.is_own(part))?;
        let known = parts.iter().cloned().enumerate().filter(|(_, part)| self.is_known(part));
        let known = known.take(if *op == Op::MakeSet { 1 } else { usize::MAX }).collect();
        data.free_locals().is_empty().then(|| Clue::Partner {
            data: data.clone(),
            own,
            known,
            index: Index::new(),
        })
    }
}

impl Sieve {
    /// For a loop of `pattern` over `source`, in which a member matters only if each guard has the
    /// truth value beside it for some values of the `later` locals. `None` if it would not help.
    pub fn new(
        pattern: &Pattern,
        source: &Expr,
        guards: &[(Expr, bool)],
        later: &[Local],
    ) -> Option<Self> {
        let only = if let Pattern::Bind(local) = pattern { Some(local) } else { None };
        let names = Names { own: pattern.locals(), only, later };
        let (mut tests, mut clues) = (vec![], vec![]);
        guards.iter().for_each(|(guard, truth)| split(guard, *truth, &mut tests));
        for (test, _) in tests.iter().filter(|(_, truth)| *truth) {
            match &test.kind {
                ExprKind::Apply(Op::In, sides) => {
                    clues.extend(names.membership(&sides[0], &sides[1]))
                }
                ExprKind::Apply(Op::Compare(is), sides) => {
                    clues.extend(names.comparison(*is, &sides[0], &sides[1], source));
                    clues.extend(names.comparison(is.mirrored(), &sides[1], &sides[0], source));
                }
                _ => {}
            }
        }
        // An index is of the whole source, so it comes before anything narrows that.
        clues.sort_by_key(|clue| !matches!(clue, Clue::Keyed { .. }));
        tests.retain(|(test, _)| names.is_ready(test));
        let has_inner_loops = !later.is_empty();
        let tests_pay = !tests.is_empty() && (has_inner_loops || drafted_domain(source).is_some());
        (tests_pay || !clues.is_empty()).then_some(Self {
            tests,
            has_inner_loops,
            clues,
            needed: vec![],
        })
    }

    pub(super) fn needing(self, needed: Vec<Local>) -> Self {
        Self { needed, ..self }
    }
}

/// A loop that is under way.
#[derive(Debug)]
pub struct Rounds {
    supply: Supply,
    sieve: Option<Arc<Sieve>>,
}

#[derive(Debug)]
enum Supply {
    Listed(Members),
    Drafted(Draft),
}

impl Evaluator<'_> {
    /// Starts a loop of `pattern` over `source`. `None` if that is undefined.
    pub fn rounds(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        sieve: Option<Arc<Sieve>>,
    ) -> Result<Option<Rounds>, Halt> {
        self.run(source.span, |this| this.start(pattern, source, |_| sieve))
    }

    /// Tries one more member, and says whether `pattern` is now bound to one that may matter.
    /// `None` at the end of the loop.
    pub fn next_round(
        &mut self,
        pattern: &Pattern,
        rounds: &mut Rounds,
    ) -> Result<Option<bool>, Halt> {
        Ok(self.run(Default::default(), |this| this.advance(pattern, rounds))?.flatten())
    }

    pub(super) fn start(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        sieve: impl FnOnce(&mut Self) -> Option<Arc<Sieve>>,
    ) -> Outcome<Rounds> {
        let domain = drafted_domain(source);
        let members = domain.is_none().then(|| self.eval_members(source)).transpose()?;
        let is_long = members.as_ref().is_none_or(|members| members.size_hint().0 >= LEAST_MEMBERS);
        let sieve = (is_long && self.takes_shortcuts).then(|| sieve(self)).flatten();
        let sieve =
            sieve.filter(|sieve| sieve.needed.iter().all(|local| self.local(local).is_some()));
        if let (Some(domain), Pattern::Bind(local), true) = (domain, pattern, self.takes_shortcuts)
            && let Some(draft) = self.draft(local, domain, sieve.is_some())?
        {
            return Ok(Rounds { supply: Supply::Drafted(draft), sieve });
        }
        let mut members = members.map_or_else(|| self.eval_members(source), Ok)?;
        for (place, clue) in sieve.iter().flat_map(|sieve| &sieve.clues).enumerate() {
            if members.size_hint().0 >= LEAST_MEMBERS
                && (place == 0 || !matches!(clue, Clue::Keyed { .. }))
                && let Some(Some(fewer)) = lenient(self.follow(clue, pattern, &members))?
            {
                members = fewer;
            }
        }
        Ok(Rounds {
            supply: Supply::Listed(members),
            sieve: sieve.filter(|sieve| sieve.has_inner_loops),
        })
    }

    #[inline]
    pub(super) fn advance(
        &mut self,
        pattern: &Pattern,
        rounds: &mut Rounds,
    ) -> Outcome<Option<bool>> {
        self.budget.spend(2)?;
        let tests = rounds.sieve.as_ref().map_or(&[][..], |sieve| &sieve.tests);
        let members = match &mut rounds.supply {
            Supply::Listed(members) => members,
            Supply::Drafted(draft) => return self.extend_draft(pattern, draft, tests),
        };
        let Some(member) = members.next() else { return Ok(None) };
        if !self.bind(pattern, &member) {
            return Ok(Some(false));
        }
        for (test, truth) in tests {
            if lenient(self.truth(test))? == Some(!truth) {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }

    /// The members that a clue leaves, if it can tell.
    fn follow(
        &mut self,
        clue: &Clue,
        pattern: &Pattern,
        members: &Members,
    ) -> Outcome<Option<Members>> {
        let nothing = Value::tuple([]);
        Ok(match clue {
            Clue::Compared(Comparison::Equal, known) => members.among(&[self.eval(known)?]),
            Clue::Compared(comparison, known) => {
                let limit = self.number(known)?;
                members.within(&match comparison {
                    Comparison::Less | Comparison::LessEqual => IntSet::range(i64::MIN, limit),
                    Comparison::Greater | Comparison::GreaterEqual => {
                        IntSet::range(limit, i64::MAX)
                    }
                    Comparison::Equal | Comparison::NotEqual => return Ok(None),
                })
            }
            Clue::Among(known) => match self.eval(known)? {
                data if data.member_count() >= members.size_hint().0 => None,
                data => {
                    self.budget.spend(data.member_count() as u64)?;
                    members.among(Value::set(data.members()).items())
                }
            },
            Clue::Partner { data, own, known, index } => {
                let key: Vec<_> = known.iter().map(|(_, part)| self.eval(part)).try_collect()?;
                let index = built(index, || self.partners(data, *own, known))?;
                index.and_then(|index| members.among(index.get(&key).unwrap_or(&nothing).items()))
            }
            Clue::Keyed { .. } if members.size_hint().0 > MOST_INDEXED => None,
            Clue::Keyed { key, known, index } => {
                let wanted = [self.eval(known)?];
                let index = built(index, || self.grouped(pattern, key, members.clone()))?;
                index.map(|index| index.get(&wanted[..]).unwrap_or(&nothing).clone().into())
            }
        })
    }

    /// For each choice of the known parts of a member of `data`, what its `own` part can be.
    fn partners(
        &mut self,
        data: &Expr,
        own: usize,
        known: &[(usize, Expr)],
    ) -> Outcome<FxHashMap<Vec<Value>, Value>> {
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for member in self.eval_members(data)? {
            let parts = member.items();
            self.budget.store(parts.len() as u64)?;
            if !matches!(member, Value::Set(_)) {
                let key = known.iter().map(|(place, _)| parts[*place].clone()).collect();
                groups.entry(key).or_default().push(parts[own].clone());
                continue;
            }
            // The parts of a set have no places, so any may be the known one or the loop's.
            for key in parts.iter().cloned().combinations(known.len()) {
                self.budget.store(parts.len() as u64)?;
                groups.entry(key).or_default().extend_from_slice(parts);
            }
        }
        Ok(groups.into_iter().map(|(key, group)| (key, Value::set(group))).collect())
    }

    /// The members that have each value of `key`, in their own order.
    fn grouped(
        &mut self,
        pattern: &Pattern,
        key: &Expr,
        members: Members,
    ) -> Outcome<FxHashMap<Vec<Value>, Value>> {
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for member in members {
            self.budget.store(1)?;
            if self.bind(pattern, &member)
                && let Some(key) = catch(self.eval(key))?
            {
                groups.entry(vec![key]).or_default().push(member);
            }
        }
        Ok(groups.into_iter().map(|(key, group)| (key, Value::tuple(group))).collect())
    }
}

fn built(
    index: &Index,
    build: impl FnOnce() -> Outcome<FxHashMap<Vec<Value>, Value>>,
) -> Outcome<Option<&FxHashMap<Vec<Value>, Value>>> {
    let built = if index.get().is_none() { lenient(build())? } else { None };
    Ok(index.get_or_init(|| built).as_ref())
}

/// `None` for any failure that the plain order of evaluation might never have met.
pub(super) fn lenient<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Stop::Halted(halt)) if !matches!(*halt, Halt::Failed(_)) => Err(Stop::Halted(halt)),
        outcome => Ok(outcome.ok()),
    }
}
