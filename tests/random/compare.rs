//! Puts one spec through the product in several ways, and compares each result with the oracle's.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use essence_lang::control::{Control, Halt};
use essence_lang::eval::canonical;
use essence_lang::instance::{Instance, Solution};
use essence_lang::model::Model;
use essence_lang::params::{Format, write_solution};
use essence_lang::refine::{Choice, refine};
use essence_sat::{Event, Options, Pass, Search, Tuning, Wanted};
use fastrand::Rng;
use itertools::Itertools;

use crate::models::redrawn;
use crate::oracle::{self, Answers, Choices, Fault, Loaded};
use crate::{samples, texts};

/// For every two models. A few specs nest so deeply that they would take the time of thousands of others.
const PATIENCE: Duration = Duration::from_secs(if cfg!(debug_assertions) { 5 } else { 1 });

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    /// Some assignments are solutions and some are not.
    SomeSolutions,
    AllSolutions,
    NoSolutions,
    /// A number or a model is past a limit, and the product says so.
    PastALimit,
    OutOfTime,
}

struct Trial {
    loaded: Loaded,
    control: Control,
    random: Rng,
    /// Whether the spec's last constraint confines large domains to a sample of their values.
    is_sampled: bool,
    tuning: Tuning,
}

/// How many formulas have used each encoding and rewriting.
pub(crate) static ENCODINGS: Mutex<BTreeMap<&str, usize>> = Mutex::new(BTreeMap::new());

/// Tries the default model, then `models` drawn at random. An error's first line is its kind.
pub(crate) fn compare(text: &str, seed: u64, models: usize) -> Result<Agreement, String> {
    let patience = PATIENCE * models as u32 / 2;
    let outcome = std::panic::catch_unwind(|| {
        let (control, random) = (Control::default().within(patience), Rng::with_seed(seed));
        let mut trial = Trial {
            loaded: oracle::load(text)?,
            control,
            random,
            is_sampled: false,
            tuning: Tuning::default(),
        };
        let choices = trial.choices(text)?;
        trial.run(&oracle::assignments(&choices), models)
    });
    match outcome {
        Ok(Ok(agreement)) => Ok(agreement),
        Ok(Err(Fault::PastALimit)) => Ok(Agreement::PastALimit),
        Ok(Err(Fault::OutOfTime)) => Ok(Agreement::OutOfTime),
        Ok(Err(Fault::Wrong(fault))) => Err(fault),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            Err(format!("panic: {}", message.or(panic.downcast_ref().copied()).unwrap_or("")))
        }
    }
}

/// All the passes, none or some. Mostly they are made to run, small as the models are.
fn drawn_tuning(random: &mut Rng) -> Tuning {
    let mut tuning = Tuning::default();
    let left_out = random.choice([0.0, 0.0, 0.2, 0.5, 0.5, 1.0]).unwrap();
    tuning.without = Pass::all().iter().copied().filter(|_| random.f64() < left_out).collect();
    (tuning.seed, tuning.threads, tuning.forced) = (random.u64(0..3), Some(1), random.u8(0..4) > 0);
    tuning
}

pub(crate) fn kind(fault: &str) -> &str {
    fault.lines().next().unwrap_or_default()
}

impl Trial {
    fn done<T>(&self, result: Result<T, Halt>) -> Result<T, Fault> {
        result.map_err(|halt| Fault::of(&halt, &self.loaded.sources))
    }

    fn fault(&self, kind: &str, solution: &Solution) -> Fault {
        Fault::Wrong(format!(
            "{kind}\n{}",
            write_solution(&self.loaded.instance, solution, Format::Essence)
        ))
    }

    fn choices(&mut self, text: &str) -> Result<Choices, Fault> {
        let (instance, mut random) = (&self.loaded.instance, self.random.fork());
        if !samples::is_large(instance) {
            return self.done(oracle::whole_domains(instance, &self.control));
        }
        let choices = self.done(samples::choices(instance, &mut random, &self.control))?;
        self.loaded = oracle::load(&format!("{text}{}", samples::confinement(instance, &choices)))?;
        self.is_sampled = true;
        Ok(choices)
    }

    fn run(mut self, assignments: &[Solution], models: usize) -> Result<Agreement, Fault> {
        let instance = self.loaded.instance.clone();
        let answers = self.done(oracle::answers(&instance, assignments, &self.control))?;
        if let Some(assignment) = self.random.fork().choice(assignments) {
            texts::solution_reads_back(&self.loaded, assignment)?;
        }
        if self.random.u8(0..8) == 0 {
            texts::formatting_keeps_meaning(&self.loaded, assignments, &answers, &self.control)?;
        }
        let default = Arc::new(self.done(refine(&instance, &Choice::default(), &self.control))?);
        for round in 0..=models {
            // Each round has its own stream, so that shrinking the spec disturbs few choices.
            let mut random = self.random.fork();
            let wanted = random.choice([Wanted::Exploration, Wanted::Many, Wanted::One]).unwrap();
            let up_to_symmetry = random.bool() && !oracle::unnamed_types(&instance).is_empty();
            let options = Options { wanted, up_to_symmetry, ..samples::options() };
            let way = random.u8(0..4);
            self.tuning = drawn_tuning(&mut random);
            let model = if round == 0 {
                default.clone()
            } else {
                self.done(redrawn(&default, random, &self.control))?
            };
            if way == 1 && wanted == Wanted::One {
                let (sources, best) = (&self.loaded.sources, oracle::best(&instance, &answers));
                self.done(texts::show(&model, sources, &self.control))?;
                // An export has a solution for each witness.
                if !model.has_hidden_variables() {
                    texts::export_reads_back(&model, best.len(), sources, &self.control)?;
                }
            }
            let searched = match (wanted, way) {
                (Wanted::Exploration, _) if way == 0 || self.is_sampled => {
                    self.pushed(&model, &options, assignments, &answers)
                }
                (Wanted::Many, 0) => self.counted(&model, &options, &answers),
                _ => self.stepped(&mut self.search(&model, &options)?, &options, &answers),
            };
            searched.map_err(|fault| {
                fault.noting(&format!(
                    "{}\n{options:?}\nwithout {:?}, {:?}",
                    model.summary(),
                    self.tuning.without.iter().map(|pass| pass.name).collect_vec(),
                    (self.tuning.seed, self.tuning.forced)
                ))
            })?;
        }
        Ok(match answers.len() {
            0 => Agreement::NoSolutions,
            count if count == assignments.len() => Agreement::AllSolutions,
            _ => Agreement::SomeSolutions,
        })
    }

    fn search(&self, model: &Arc<Model>, options: &Options) -> Result<Search, Fault> {
        let search = self.done(Search::tuned(
            model.clone(),
            options.clone(),
            self.tuning.clone(),
            &self.control,
        ))?;
        let (formula, mut used) = (search.formula(), ENCODINGS.lock().unwrap());
        let names = (0..formula.group_count()).map(|group| formula.group(group).encoding.name);
        names
            .chain(formula.notes().iter().map(|note| note.name))
            .dedup()
            .unique()
            .for_each(|name| *used.entry(name).or_default() += 1);
        Ok(search)
    }

    /// What must come exactly once: each solution, or under `up_to_symmetry` its class.
    fn key(&self, options: &Options, solution: &Solution) -> Result<Solution, Fault> {
        if !options.up_to_symmetry {
            return Ok(solution.clone());
        }
        let instance = &self.loaded.instance;
        let unnamed = oracle::unnamed_types(instance);
        let form = |solution| self.done(canonical(instance, solution, &unnamed, &self.control));
        let class = oracle::class_of(instance, solution);
        match form(&class)? == form(solution)? {
            true => Ok(class),
            false => Err(self.fault("the canonical form depends on the names", solution)),
        }
    }

    fn expected(&self, options: &Options, answers: &Answers) -> Result<Vec<Solution>, Fault> {
        let best = oracle::best(&self.loaded.instance, answers).into_iter();
        best.map(|solution| self.key(options, solution))
            .process_results(|keys| keys.unique().collect())
    }

    fn stepped(
        &self,
        search: &mut Search,
        options: &Options,
        answers: &Answers,
    ) -> Result<(), Fault> {
        let mut found = Answers::new();
        loop {
            match self.done(search.step(&self.control))? {
                Event::Solution(next) if answers.get(&next.solution) != Some(&next.objective) => {
                    return Err(self.fault("a wrong solution", &next.solution));
                }
                Event::Solution(next) => {
                    if found.insert(next.solution.clone(), next.objective).is_some() {
                        return Err(self.fault("a repeated solution", &next.solution));
                    }
                }
                Event::Optimal { .. } => {}
                Event::Exhausted { .. } => break,
            }
        }
        let expected = self.expected(options, answers)?;
        let best = oracle::best(&self.loaded.instance, &found).into_iter();
        let keys: Vec<_> = best.map(|solution| self.key(options, solution)).try_collect()?;
        if let Some(repeated) = keys.iter().duplicates().next() {
            return Err(self.fault("a repeated class", repeated));
        }
        let keys = BTreeSet::from_iter(keys);
        let one_will_do =
            options.wanted == Wanted::One && keys.iter().any(|key| expected.contains(key));
        match expected.iter().find(|key| !one_will_do && !keys.contains(key)) {
            Some(lost) => Err(self.fault("a lost solution", lost)),
            None => Ok(()),
        }
    }

    fn counted(
        &self,
        model: &Arc<Model>,
        options: &Options,
        answers: &Answers,
    ) -> Result<(), Fault> {
        let count = self.search(model, options)?.count(&self.control, &mut |_| {});
        self.done(count.halt.map_or(Ok(()), Err))?;
        match self.expected(options, answers)?.len() as u64 {
            expected if expected == count.solutions => Ok(()),
            expected => {
                Err(Fault::Wrong(format!("a wrong count\n{} for {expected}", count.solutions)))
            }
        }
    }

    /// Adds the last constraint to a running search, as at the prompt, then takes it back.
    fn pushed(
        &self,
        model: &Model,
        options: &Options,
        assignments: &[Solution],
        answers: &Answers,
    ) -> Result<(), Fault> {
        let mut shorter = Instance::clone(&self.loaded.instance);
        Arc::make_mut(&mut shorter.spec).constraints.pop();
        let without = self.done(oracle::answers(&shorter, assignments, &self.control))?;
        let base =
            Arc::new(self.done(refine(&Arc::new(shorter), &model.choice(), &self.control))?);
        let mut search = self.search(&base, options)?;
        self.done(search.step(&self.control))?;
        let extended =
            self.done(base.extended(self.loaded.instance.clone(), &[], &self.control))?;
        self.done(search.push(Arc::new(extended), &self.control))?;
        self.stepped(&mut search, options, answers)
            .map_err(|fault| fault.noting("after a push"))?;
        if self.is_sampled {
            return Ok(());
        }
        search.pop();
        self.stepped(&mut search, options, &without).map_err(|fault| fault.noting("after a pop"))
    }
}
