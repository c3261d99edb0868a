//! Specs go in as text, and the solver's answers are compared with brute force by the evaluator.

mod aids;
mod arithmetic;
mod conflicts;
mod encodings;
mod limits;
mod local;
mod phrasings;
mod simplifying;
mod stepping;

use std::ops::Range;
use std::sync::Arc;

use essence_lang::check::check_spec;
use essence_lang::control::Control;
use essence_lang::eval::{Evaluator, Verdict, verify};
use essence_lang::instance::{Instance, Solution};
use essence_lang::model::Model;
use essence_lang::params::{Parameters, instantiate};
use essence_lang::refine::{Choice, refine};
use essence_lang::source::Sources;
use essence_lang::spec::{Expr, ExprKind, Type};
use essence_lang::value::Value;
use essence_sat::{Event, Found, Options, Search, Tuning, Wanted};
use itertools::Itertools;

/// `SEEDS=0..1000` runs more.
fn seeds(usual: u64) -> Range<u64> {
    let asked = std::env::var("SEEDS").ok().and_then(|text| {
        let (start, end) = text.split_once("..")?;
        Some(start.parse().ok()?..end.parse().ok()?)
    });
    asked.unwrap_or(0..usual)
}

fn instance(text: &str) -> Arc<Instance> {
    let mut sources = Sources::default();
    let file = sources.add("spec.essence", text);
    let (spec, _) = check_spec(&sources, &[file]).unwrap_or_else(|e| panic!("{text}\n{e:?}"));
    let bound = instantiate(spec.into(), &Parameters::default(), &mut sources, &Control::default());
    bound.unwrap().0.into()
}

fn model(text: &str) -> Arc<Model> {
    refine(&instance(text), &Choice::default(), &Control::default()).unwrap().into()
}

fn search(text: &str, wanted: Wanted) -> Search {
    let search =
        Search::new(model(text), Options { wanted, ..Options::default() }, &Control::default());
    search.unwrap_or_else(|halt| panic!("{text}\n{halt:?}"))
}

/// With propagators and the linear program however small the model, and each explanation checked.
fn forced_search(text: &str, wanted: Wanted) -> Search {
    let (options, mut tuning) = (Options { wanted, ..Options::default() }, Tuning::default());
    tuning.forced = true;
    let search = Search::tuned(model(text), options, tuning, &Control::default());
    search.unwrap_or_else(|halt| panic!("{text}\n{halt:?}"))
}

/// The solutions that are still to come.
fn rest(search: &mut Search) -> Vec<Found> {
    let mut all = vec![];
    loop {
        match search.step(&Control::default()).unwrap() {
            Event::Solution(found) => all.push(found),
            Event::Optimal { .. } => {}
            Event::Exhausted { .. } => return all,
        }
    }
}

fn sorted(found: Vec<Found>) -> Vec<Solution> {
    found.into_iter().map(|found| found.solution).sorted().collect()
}

/// Every solution with its objective value, in ascending order.
fn brute_force(text: &str) -> Vec<(Solution, Option<Value>)> {
    let (instance, control) = (instance(text), Control::default());
    let choices = instance.spec.finds().map(|(id, domain)| {
        let ty = Type::Set(domain.ty.clone().into());
        let all = Expr::new(ExprKind::Domain(domain.clone()), ty, domain.span);
        let members = Evaluator::new(&instance, &control).members(&all).unwrap().unwrap();
        members.map(|value| (id, value)).collect_vec()
    });
    let candidates = choices.multi_cartesian_product().map(Solution);
    let valid = candidates.filter_map(|it| match verify(&instance, &it, &control).unwrap() {
        Verdict::Valid { objective } => Some((it, objective)),
        Verdict::Broken(_) => None,
    });
    valid.sorted().collect()
}

fn all_solutions(text: &str) -> Vec<Solution> {
    brute_force(text).into_iter().map(|(solution, _)| solution).collect()
}

/// As written, simplified, and left to the propagators.
#[track_caller]
fn check_solutions(text: &str) {
    let expected = all_solutions(text);
    let usual = [Wanted::Exploration, Wanted::Many].map(|wanted| search(text, wanted));
    // A long listing is slow when every step is checked.
    let forced = (expected.len() <= 200).then(|| forced_search(text, Wanted::Many));
    for mut search in usual.into_iter().chain(forced) {
        let found = sorted(rest(&mut search));
        assert!(found == expected, "{} solutions for {}:\n{text}", found.len(), expected.len());
    }
}
