//! Turns a recording into moments.

use essence_lang::control::{Control, Halt};
use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::board::Pictures;
use super::domains::Domains;
use super::reasons::some_of;
use super::replay::{Deduction, Provenance, Replay};
use super::{Cause, Happening, Moment, Supposition, Trace};
use crate::cadical::{Heard, Recording};
use crate::formula::narrowing;
use crate::ground::Flat;
use crate::origin::Origin;
use crate::{Formula, Literal};

/// What a recording was made on.
pub(crate) struct Scene<'a> {
    pub(crate) formula: Formula,
    pub(crate) flat: Flat,
    /// By variable: whether it, and whether its negation, implies what it stands for.
    pub(crate) enforced: Vec<[bool; 2]>,
    /// Where the constraint that a propagator knows by this number came from.
    pub(crate) origin_of: &'a dyn Fn(u32) -> Origin,
    /// With decisions by hand, the story ends when CaDiCaL would decide or learn by itself.
    pub(crate) by_hand: Option<Vec<Supposition>>,
    /// The cells of the solution that was found.
    pub(crate) solution: Option<&'a [i64]>,
}

/// The state when a decision level was opened.
#[derive(Clone, Copy, Default)]
struct Level {
    trail: usize,
    domains: usize,
    tip: Option<usize>,
    decisions: usize,
}

struct Narrator {
    trace: Trace,
    is_by_hand: bool,
    assumptions: Vec<Literal>,
    levels: Vec<Level>,
    /// The latest moment that is in force, and how many decisions that have been told are.
    tip: Option<usize>,
    decisions: usize,
    /// How much of the trail the moments cover.
    narrated: usize,
    /// Deductions that hold for good, though they were made under decisions.
    fixed: Vec<usize>,
    learnt: usize,
    is_searching: bool,
    awaits_decision: bool,
}

pub(crate) fn narrate(
    recording: Recording,
    scene: Scene,
    control: &Control,
) -> Result<Trace, Halt> {
    let Scene { formula, flat, enforced, origin_of, by_hand, solution } = scene;
    let domains = Domains::new(formula.clone(), &flat.graph, enforced);
    let trace = Trace {
        moments: vec![],
        tally: recording.tally,
        is_whole: !recording.is_cut,
        replay: Replay::new(formula.clone(), control)?,
        pictures: Pictures::new(
            &formula.names().model,
            flat,
            by_hand.as_deref().unwrap_or_default(),
            control,
        )?,
        by_hand: by_hand.clone().unwrap_or_default(),
        domains,
        formula,
    };
    let mut narrator = Narrator {
        trace,
        is_by_hand: by_hand.is_some(),
        assumptions: vec![],
        levels: vec![],
        tip: None,
        decisions: 0,
        narrated: 0,
        fixed: vec![],
        learnt: 0,
        is_searching: false,
        awaits_decision: false,
    };
    for heard in recording.heard {
        if !matches!(heard, Heard::Assigned { .. }) {
            control.check()?;
        }
        if !narrator.hear(heard, origin_of) {
            break;
        }
    }
    narrator.tell_trail(None);
    let mut trace = narrator.trace;
    // A propagator may give a cell its value with no literal to show for it.
    if let (Some(last), Some(cells)) = (trace.moments.last_mut(), solution)
        && last.kind == Happening::Solution
    {
        last.narrowed =
            cells.iter().map(|&value| IntSet::range(value, value)).enumerate().collect();
    }
    trace.replay.finish();
    Ok(trace)
}

impl Narrator {
    /// False once the story is over.
    fn hear(&mut self, heard: Heard, origin_of: &dyn Fn(u32) -> Origin) -> bool {
        let (replay, is_by_hand) = (&mut self.trace.replay, self.is_by_hand);
        match heard {
            Heard::Added(clause) => _ = replay.add(clause, Provenance::Added),
            Heard::Explained(clause, source) => {
                replay
                    .add(clause, Provenance::Propagator(source.map(origin_of).unwrap_or_default()));
            }
            Heard::Asked(assumptions) => {
                self.go_back(0);
                (self.assumptions, self.is_searching) = (assumptions, true);
            }
            Heard::LevelOpened if is_by_hand && self.levels.len() == self.assumptions.len() => {
                return false;
            }
            Heard::LevelOpened => self.open_level(),
            Heard::Assigned { literal, is_fixed } => self.assign(literal, is_fixed),
            Heard::Learnt(clause) => {
                let start = self.levels.last().map_or(0, |level| level.trail);
                let broken = replay.broken_clause(start, &clause);
                self.tell_trail(Some(broken));
                if is_by_hand {
                    return false;
                }
                self.learn(clause);
            }
            Heard::Backtracked(level) => {
                // A propagator's conflict may be settled by going back, with nothing learnt.
                let start = self.levels.last().map_or(0, |level| level.trail);
                let is_unexplained =
                    self.is_searching && !matches!(self.last(), Some(Happening::Learning(_)));
                let broken =
                    is_unexplained.then(|| self.trace.replay.broken_clause(start, &[])).flatten();
                self.tell_trail(broken.map(Some));
                if is_by_hand && broken.is_some() {
                    return false;
                }
                self.jump(level);
            }
            Heard::Answered(answer) => self.conclude(answer),
        }
        true
    }

    fn last(&self) -> Option<Happening> {
        self.trace.moments.last().map(|moment| moment.kind)
    }

    fn say(&mut self, kind: Happening, text: String) -> &mut Moment {
        let (level, previous) = (self.decisions, self.tip.replace(self.trace.moments.len()));
        let (cause, narrowed, proved, deductions) = Default::default();
        let moment = Moment {
            kind,
            level,
            text,
            cause,
            previous,
            narrowed,
            proved,
            deductions,
            clause: None,
            culprit: None,
        };
        self.trace.moments.push_mut(moment)
    }

    fn open_level(&mut self) {
        self.tell_trail(None);
        let Self { trace, tip, decisions, .. } = self;
        let (trail, domains) = (trace.replay.trail.len(), trace.domains.mark());
        self.levels.push(Level { trail, domains, tip: *tip, decisions: *decisions });
        let assumed = self.assumptions.get(self.levels.len() - 1);
        self.awaits_decision = assumed.is_none_or(|&literal| !self.trace.replay.is_set(literal));
    }

    fn assign(&mut self, literal: Literal, is_fixed: bool) {
        if self.trace.replay.is_set(literal) {
            return;
        }
        let is_decision = !is_fixed && std::mem::take(&mut self.awaits_decision);
        let found = if is_decision { None } else { self.trace.replay.reason(literal) };
        let (reason, premises) =
            found.map(|(clause, premises)| (Some(clause), premises)).unwrap_or_default();
        let culprit = reason.and_then(|clause| self.trace.culprit(clause));
        let id = self.trace.replay.push(Deduction {
            literal,
            reason,
            premises,
            is_told: false,
            culprit,
        });
        self.fixed.extend((is_fixed && !self.levels.is_empty()).then_some(id));
    }

    fn go_back(&mut self, level: usize) {
        self.tell_trail(None);
        let Some(then) = self.levels.drain(level.min(self.levels.len())..).next() else { return };
        self.trace.replay.truncate(then.trail);
        self.trace.domains.undo_to(then.domains);
        (self.tip, self.decisions, self.narrated) = (then.tip, then.decisions, then.trail);
        self.awaits_decision = false;
        for &id in &self.fixed {
            if !self.trace.replay.is_set(self.trace.replay.deductions[id].literal) {
                self.trace.replay.restore(id);
            }
        }
    }

    fn jump(&mut self, level: usize) {
        let has_failed = matches!(self.last(), Some(Happening::Learning(_) | Happening::Conflict));
        let tip = self.tip;
        self.go_back(level);
        if self.is_searching && self.tip != tip {
            let kind = if has_failed { Happening::Backjump } else { Happening::Restart };
            self.say(kind, format!("to level {}", self.decisions));
        }
    }

    fn learn(&mut self, mut clause: Vec<Literal>) {
        if clause.is_empty() {
            return;
        }
        // In the order in which they became false, so the one that will be forced comes last.
        clause.sort_by_key(|&literal| self.trace.replay.denial(literal));
        self.learnt += 1;
        let clause = self.trace.replay.add(clause, Provenance::Learnt(self.learnt));
        let text = self.trace.clause_text(clause);
        self.say(Happening::Learning(self.learnt), text).clause = Some(clause);
    }

    fn conclude(&mut self, answer: Option<bool>) {
        self.is_searching = false;
        if answer == Some(false) && self.last() != Some(Happening::Conflict) {
            self.tell_refusal();
        }
        self.tell_trail(None);
        let is_assuming = self.assumptions.iter().any(|&it| !self.trace.domains.is_selector(it));
        let (kind, text) = match answer {
            _ if self.is_by_hand => return,
            Some(true) => (Happening::Solution, "every clause holds"),
            Some(false) if is_assuming => {
                (Happening::Refutation, "no solution has what was assumed")
            }
            Some(false) => (Happening::Refutation, "no solution is left"),
            None => (Happening::Postponement, "this is taking long, so another way is tried first"),
        };
        self.say(kind, text.to_owned());
    }

    /// The last conflict of a search teaches nothing: a clause or an assumption is simply false.
    fn tell_refusal(&mut self) {
        let replay = &self.trace.replay;
        let next = self.assumptions.get(self.levels.len());
        let refused = next.and_then(|&literal| Some((literal, replay.denial(literal)?)));
        match (replay.broken_clause(0, &[]), refused) {
            (None, Some((literal, denial))) => {
                self.tell_trail(None);
                self.tell_assumption(literal);
                let Deduction { reason, premises, culprit, .. } =
                    &self.trace.replay.deductions[denial];
                let (reason, premises, culprit) = (*reason, premises.clone(), *culprit);
                let text = match reason.filter(|_| self.trace.domains.is_selector(literal)) {
                    Some(clause) => self.trace.breach(clause, &premises),
                    None => format!("{} holds already", self.trace.domains.wording(!literal)),
                };
                let premises =
                    if self.trace.domains.is_selector(literal) { premises } else { vec![denial] };
                self.tell_conflict(text, reason, culprit, premises);
            }
            (broken, _) => self.tell_trail(Some(broken)),
        }
    }

    /// Tells the deductions that no moment covers yet, and then any conflict, with its clause.
    fn tell_trail(&mut self, conflict: Option<Option<usize>>) {
        let new = self.trace.replay.trail[self.narrated..].to_vec();
        self.narrated += new.len();
        let starts_level =
            self.levels.last().is_some_and(|level| level.trail + new.len() == self.narrated);
        let choice = new
            .first()
            .copied()
            .filter(|&id| starts_level && self.trace.replay.deductions[id].reason.is_none());
        let (told, emptied) = self.choose_what_to_tell(&new, choice);
        if let Some(choice) = choice {
            self.tell_choice(choice, !told.is_empty() || conflict.is_some());
        }
        let causes =
            told.iter().map(|&id| (id, self.trace.cause(self.trace.replay.deductions[id].culprit)));
        for alike in causes.collect_vec().chunk_by(|a, b| a.1 == b.1) {
            self.tell_propagation(alike.iter().map(|it| it.0).collect(), alike[0].1);
        }
        for &id in new.iter().take_while(|&&id| Some(id) != emptied) {
            // What is left are digits that narrow nothing yet, and gates.
            let Trace { moments, replay, domains, pictures, .. } = &mut self.trace;
            let literal = replay.deductions[id].literal;
            domains.apply(literal);
            let bit = domains.names().meaning(literal);
            let is_sure = self.is_by_hand || domains.is_enforced(literal);
            if let Some(tip) = self.tip.filter(|_| is_sure && pictures.shows(bit)) {
                moments[tip].proved.push(bit);
            }
        }
        match (emptied, conflict) {
            (Some(id), Some(_)) => self.tell_emptying(id),
            (_, Some(clause)) => {
                let premises = clause.and_then(|clause| self.trace.replay.denials(clause, None));
                let premises = premises.unwrap_or_default();
                let text = clause.map_or("the constraints cannot hold".to_owned(), |it| {
                    self.trace.breach(it, &premises)
                });
                let culprit = clause.and_then(|clause| self.trace.culprit(clause));
                self.tell_conflict(text, clause, culprit, premises);
            }
            (_, None) => {}
        }
    }

    /// The deductions that narrow a cell, and any that leaves a cell with no value, which ends them.
    ///
    /// They are put in waves, each of which rests on the ones before, and within a wave by cause.
    /// In the order of the trail, the causes would alternate and each line would say one thing.
    fn choose_what_to_tell(
        &mut self,
        new: &[usize],
        choice: Option<usize>,
    ) -> (Vec<usize>, Option<usize>) {
        let follows_jump = self.last() == Some(Happening::Backjump);
        let (mark, mut waves) = (self.trace.domains.mark(), FxHashMap::<usize, usize>::default());
        let (mut told, mut causes, mut emptied) = (vec![], vec![], None);
        for &id in new {
            let Trace { replay, domains, .. } = &mut self.trace;
            let Deduction { literal, premises, .. } = &replay.deductions[id];
            let narrowed = domains.apply(*literal);
            if narrowed.is_some_and(|cell| domains.of(cell).is_empty()) {
                emptied = Some(id);
                break;
            }
            let wave = premises.iter().filter_map(|it| waves.get(it)).max().copied().unwrap_or(0);
            // What a learnt clause forces is the point of learning it, whatever it speaks of.
            let is_point = follows_jump && id == new[0] && domains.is_enforced(*literal);
            let is_told = Some(id) != choice && (narrowed.is_some() || is_point);
            waves.insert(id, wave + usize::from(is_told));
            if is_told {
                let cause = (wave, self.trace.cause(self.trace.replay.deductions[id].culprit));
                let first =
                    causes.iter().rposition(|known| *known == cause).unwrap_or(causes.len());
                causes.extend((first == causes.len()).then_some(cause));
                told.push((wave, first, id));
            }
        }
        self.trace.domains.undo_to(mark);
        (told.into_iter().sorted().map(|(_, _, id)| id).collect(), emptied)
    }

    fn tell_choice(&mut self, id: usize, has_effects: bool) {
        let Trace { replay, domains, .. } = &mut self.trace;
        let (literal, mark) = (replay.deductions[id].literal, domains.mark());
        let narrowed = domains.apply(literal);
        let text = match () {
            _ if domains.is_selector(literal) => "to keep to some optional constraints".to_owned(),
            _ if domains.is_enforced(literal) => domains.with_outcome(literal),
            _ => format!("not to rely on {}", domains.wording(!literal)),
        };
        let is_told = match self.levels.len() <= self.assumptions.len() {
            true => self.tell_assumption(literal),
            // Once the cells have their values, the gates that are left can be set either way.
            false if !has_effects && narrowed.is_none() && self.is_settled_but_for(literal) => {
                false
            }
            false => {
                self.decisions += 1;
                self.say(Happening::Decision, text);
                true
            }
        };
        if is_told {
            self.keep_narrowings(vec![id], mark);
        }
    }

    fn is_settled_but_for(&self, literal: Literal) -> bool {
        let Trace { domains, pictures, .. } = &self.trace;
        let is_settled = |cell| domains.of(cell).len() == 1 || pictures.is_defined(cell);
        domains.is_selector(literal) || (0..domains.initial.len()).all(is_settled)
    }

    /// False for a selector that only turns on constraints of the spec.
    fn tell_assumption(&mut self, literal: Literal) -> bool {
        let mut by_hand = self.trace.by_hand.iter();
        match by_hand
            .find_position(|it| it.selector == literal)
            .map(|(at, it)| (at, it.text.clone()))
        {
            Some((position, text)) => {
                self.decisions += 1;
                let proved = self.trace.pictures.supposed[position].clone();
                self.say(Happening::Assumption, text).proved = proved;
            }
            None if self.trace.domains.is_selector(literal) => return false,
            None => _ = self.say(Happening::Assumption, self.trace.domains.wording(literal)),
        }
        true
    }

    /// Gives the latest moment these deductions, and what the cells have lost since the mark.
    fn keep_narrowings(&mut self, deductions: Vec<usize>, mark: usize) {
        let Trace { moments, replay, domains, .. } = &mut self.trace;
        let Some(moment) = moments.last_mut() else { return };
        deductions.iter().for_each(|&id| replay.deductions[id].is_told = true);
        let narrowed =
            domains.narrowed_since(mark).map(|(cell, _)| (cell, domains.of(cell).clone()));
        moment.narrowed.extend(narrowed);
        moment.deductions.extend(deductions);
    }

    fn tell_propagation(&mut self, deductions: Vec<usize>, cause: Cause) {
        let as_bounds = deductions.iter().all(|&id| self.trace.is_about_bounds(id));
        let Trace { replay, domains, .. } = &mut self.trace;
        let mark = domains.mark();
        let literals = deductions.iter().map(|&id| replay.deductions[id].literal).collect_vec();
        literals.iter().for_each(|&literal| _ = domains.apply(literal));
        let gates = literals
            .iter()
            .filter(|&&it| domains.cell(it).is_none())
            .map(|&it| domains.wording(it));
        let cells =
            domains.narrowed_since(mark).sorted_by_key(|(cell, _)| *cell).map(|(cell, before)| {
                narrowing(&domains.names().model, cell, [before, domains.of(cell)], as_bounds)
            });
        let mut text = some_of(gates.chain(cells).collect_vec().into_iter(), ", ");
        if let ([literal], Cause::Learnt(_)) = (&literals[..], cause) {
            // In the very words of the clause.
            text = domains.with_outcome(*literal);
        } else if text.is_empty() {
            text = some_of(literals.iter().map(|&literal| domains.wording(literal)), ", ");
        }
        let spelt = |text: &str| {
            text.replace("!=", "≠").replace("<=", "≤").replace(">=", "≥").replace(' ', "")
        };
        let is_echo =
            |last: &Moment| last.kind == Happening::Assumption && spelt(&last.text) == spelt(&text);
        if !self.trace.moments.last().is_some_and(is_echo) {
            self.say(Happening::Propagation, text).cause = cause;
        }
        self.keep_narrowings(deductions, mark);
    }

    /// The conflict of a deduction that takes a cell's last value.
    fn tell_emptying(&mut self, id: usize) {
        let Trace { replay, domains, .. } = &mut self.trace;
        let Deduction { literal, culprit, .. } = replay.deductions[id];
        let Some(cell) = domains.cell(literal) else { return };
        replay.deductions[id].is_told = true;
        let is_part = |it: &Deduction| it.is_told && domains.cell(it.literal) == Some(cell);
        let premises =
            replay.trail.iter().copied().filter(|&id| is_part(&replay.deductions[id])).collect();
        let text = format!("{} has no value left", domains.names().model.cell_name(cell));
        self.tell_conflict(text, None, culprit, premises).narrowed =
            vec![(cell, IntSet::default())];
    }

    fn tell_conflict(
        &mut self,
        text: String,
        clause: Option<usize>,
        culprit: Option<usize>,
        premises: Vec<usize>,
    ) -> &mut Moment {
        let cause = self.trace.cause(culprit);
        let moment = self.say(Happening::Conflict, text);
        (moment.cause, moment.culprit) = (cause, culprit);
        (moment.clause, moment.deductions) = (clause, premises);
        moment
    }
}
