//! Every step of every derivation is typed back, and the evaluator checks that it keeps the value.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use essence_lang::check::Scope;
use essence_lang::control::{Control, Halt};
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Instance, Solution};
use essence_lang::model::{Model, Purpose};
use essence_lang::refine::{Act, Choice, Derivation, Rewrite, Subject, Vocabulary, refine};
use essence_lang::source::{Sources, Span};
use essence_lang::spec::{Expr, ExprKind, Op, Type};
use essence_lang::value::Value;
use essence_sat::{Event, Options, Pipeline, Search, Wanted};
use fastrand::Rng;
use itertools::Itertools;

use crate::compare::kind;
use crate::oracle;
use crate::{MOST_FAULTS, generate, models, samples, seeds, with_deep_stack};

/// The first line says what kind of fault it is.
type Fault = String;

/// How often a constraint was false and true under the assignments that its steps were tried on.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) steps: usize,
    outcomes: [usize; 2],
}

/// An objective with several parts ends as the list of its scalars.
fn scalars(value: &Value) -> Vec<i64> {
    value.as_int().map_or_else(|| parts(value).iter().flat_map(scalars).collect(), |it| vec![it])
}

fn parts(value: &Value) -> Vec<Value> {
    if let Value::Tuple(fields) = value { fields.to_vec() } else { value.members().collect() }
}

struct Examiner {
    names: Vocabulary,
    assignments: Vec<Solution>,
}

impl Examiner {
    fn values(&self, expr: &Expr) -> Result<Vec<Option<Vec<i64>>>, Halt> {
        let value = |assignment| {
            let evaluator = Evaluator::new(&self.names.instance, &Control::default());
            Ok(evaluator.with_solution(assignment).value(expr)?.as_ref().map(scalars))
        };
        self.assignments.iter().map(value).collect()
    }

    fn read(&self, text: &str) -> Result<Expr, Fault> {
        let mut sources = Sources::default();
        let file = sources.add("step", text);
        let read = Scope::for_instance(&self.names.instance).expression(&sources, file, None);
        read.map_err(|errors| {
            format!(
                "a step does not read back\n{}",
                errors.iter().map(|error| error.to_text(&sources)).join("")
            )
        })
    }

    fn examine(&self, derivation: &Derivation, tally: &mut Tally) -> Result<(), Fault> {
        let spec = &self.names.instance.spec;
        let mut source = match derivation.subject {
            Subject::Constraint(position) => Some(&spec.constraints[position]),
            Subject::Objective => spec.objective.as_ref().map(|goal| &goal.expr),
            _ => None,
        };
        // Every assignment obeys the laws of a `find`.
        let always = Ok(vec![Some(vec![1]); self.assignments.len()]);
        let Ok(mut expected) = source.map_or(always.clone(), |source| self.values(source)) else {
            return Ok(());
        };
        if let Subject::Constraint(_) = derivation.subject {
            expected.iter().flatten().for_each(|truth| tally.outcomes[truth[0] as usize] += 1);
        }
        let mut earlier = source.map(|_| &derivation.start).into_iter().collect_vec();
        for step in derivation.rewrites.iter().flatten().filter(|step| step.act != Act::Declares) {
            let (before, after) = (&step.before.text, &step.after.text);
            // After an objective come the laws of its hidden variables.
            if step.act == Act::Requires {
                (source, expected) = (None, always.clone().unwrap());
            }
            let follows = match source {
                Some(_) => earlier.last() == Some(&before),
                None => step.act == Act::Requires || earlier.contains(&before),
            };
            if !follows {
                return Err(format!(
                    "a step starts from nowhere\n{}\n{before}",
                    earlier.iter().join("\n")
                ));
            }
            // An overflow is no value, and another order of working may meet one.
            let found = self.values(&self.read(after)?).unwrap_or(expected.clone());
            if expected
                .iter()
                .zip(&found)
                .any(|(expected, found)| expected.is_some() && expected != found)
            {
                return Err(format!(
                    "a step is false\n{}: {before}\n{after}\n{found:?} for {expected:?}",
                    step.rule
                ));
            }
            earlier.push(after);
            tally.steps += 1;
        }
        Ok(())
    }
}

fn examine(model: &Model, values: &[Solution], tally: &mut Tally) -> Result<(), Fault> {
    let (names, control) = (Vocabulary::of(model), Control::default());
    let failed = |halt| format!("halted\n{halt:?}");
    let cells =
        values.iter().map(|values| Search::cells_of(model, values, &control).map_err(failed));
    let assignments = cells.map_ok(|cells| names.solution(&cells)).try_collect()?;
    let examiner = Examiner { names, assignments };
    for (values, assignment) in values.iter().zip(&examiner.assignments) {
        assert!(assignment.0.starts_with(&values.0), "the cells hold another value");
    }
    for subject in model.subjects() {
        let derivation = model.derivation(subject, &control).map_err(failed)?.unwrap();
        examiner
            .examine(&derivation, tally)
            .map_err(|fault| format!("{fault}\n{}", model.summary()))?;
    }
    Ok(())
}

/// A few assignments, among them for each constraint one that satisfies it and one that does not.
fn telling(instance: &Instance, all: &[Solution], random: &mut Rng) -> Vec<Solution> {
    let tried = random.choose_multiple(all, 60);
    let mut kept = tried.iter().take(2).copied().collect_vec();
    for constraint in &instance.spec.constraints {
        let holds = |it: &&Solution| {
            Evaluator::new(instance, &Control::default()).with_solution(it).holds(constraint).ok()
        };
        kept.extend(tried.iter().copied().unique_by(holds));
    }
    kept.into_iter().unique().cloned().collect()
}

pub(crate) fn examine_random(text: &str, seed: u64, tally: &mut Tally) -> Result<(), Fault> {
    let (mut random, control) = (Rng::with_seed(seed), Control::default());
    // What does not load or refine is the business of the comparison with brute force.
    let Ok(oracle::Loaded { instance, .. }) = oracle::load(text) else { return Ok(()) };
    if samples::is_large(&instance) {
        return Ok(());
    }
    let default = refine(&instance, &Choice::default(), &control).map(Arc::new);
    let model = default.and_then(|default| models::redrawn(&default, random.fork(), &control));
    let (Ok(model), Ok(choices)) = (model, oracle::whole_domains(&instance, &control)) else {
        return Ok(());
    };
    examine(&model, &telling(&instance, &oracle::assignments(&choices), &mut random), tally)
}

#[test]
fn every_step_of_random_specs_keeps_the_value() {
    let (tally, faults) = with_deep_stack(|| {
        let (mut tally, mut faults) = (Tally::default(), 0);
        for seed in seeds() {
            let Err(fault) = examine_random(&generate::spec(seed).to_string(), seed, &mut tally)
            else {
                continue;
            };
            let fault_in = |text: &str| examine_random(text, seed, &mut Tally::default()).err();
            let shrunk = generate::spec(seed)
                .shrunk(|it| fault_in(it).is_some_and(|it| kind(&it) == kind(&fault)));
            println!("$ seed {seed}\n{shrunk}{}\n", fault_in(&shrunk).unwrap_or(fault));
            faults += 1;
            if faults == MOST_FAULTS {
                break;
            }
        }
        (tally, faults)
    });
    println!("{tally:?}");
    assert_eq!(faults, 0);
    assert!(
        tally.steps > 2 * seeds().count()
            && tally.outcomes.iter().all(|it| *it > seeds().count() / 2)
    );
}

/// Values that satisfy these constraints, in place of the spec's own.
fn witness(instance: &Instance, constraints: Vec<Expr>) -> Option<Solution> {
    let (mut instance, control) = (instance.clone(), Control::default());
    let spec = Arc::make_mut(&mut instance.spec);
    (spec.constraints, spec.objective) = (constraints, None);
    let model = refine(&instance.into(), &Choice::default(), &control).unwrap();
    let options = Options { wanted: Wanted::One, ..Options::default() };
    match Search::new(model.into(), options, &control).unwrap().step(&control).unwrap() {
        Event::Solution(found) => Some(found.solution),
        _ => None,
    }
}

#[test]
fn every_step_of_every_demo_keeps_the_value() {
    let (tally, faults) = with_deep_stack(|| {
        let (mut tally, mut faults) = (Tally::default(), vec![]);
        for folder in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("demos")).unwrap() {
            let folder = folder.unwrap().path();
            let name = folder.file_name().unwrap().to_str().unwrap();
            let Ok(spec) = fs::read_to_string(folder.join(format!("{name}.essence"))) else {
                continue;
            };
            let parameters = fs::read_to_string(folder.join("small.yaml")).unwrap();
            let model = Pipeline::new(&spec).with_parameters(&parameters).model().unwrap();
            let constraints = &model.instance.spec.constraints;
            let broken = |it: &Expr| {
                vec![Expr::new(
                    ExprKind::Apply(Op::Not, vec![it.clone()]),
                    Type::Bool,
                    Span::default(),
                )]
            };
            let wanted = [constraints.clone()].into_iter().chain(constraints.iter().map(broken));
            let values =
                wanted.filter_map(|it| witness(&model.instance, it)).unique().collect_vec();
            faults.extend(
                examine(&model, &values, &mut tally).err().map(|it| format!("{name}: {it}")),
            );
        }
        (tally, faults)
    });
    println!("{tally:?}");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(tally.steps > 300 && tally.outcomes.iter().all(|count| *count > 100));
}

#[test]
fn the_steps_of_a_witness_keep_the_value() {
    with_deep_stack(|| {
        let spec = "find n : int(1..4)
            such that exists colour : function (total) int(1..12) --> int(1..4) .
                forAll v : int(1..12) . colour(v) <= n /\\ colour(v) != colour(v % 12 + 1)";
        let instance = oracle::load(spec).unwrap().instance;
        let model = refine(&instance, &Choice::default(), &Control::default()).unwrap();
        let derivation =
            model.derivation(Subject::Constraint(0), &Control::default()).unwrap().unwrap();
        let steps = derivation.rewrites.unwrap();
        assert_eq!(steps[0].rule, "witness");
        // The source itself has too many cases for the evaluator, and holds just if `n` is 2 or more.
        let (names, id) = (Vocabulary::of(&model), instance.spec.lookup("n").unwrap());
        let holding =
            |n| Search::cells_of(&model, &Solution(vec![(id, Value::Int(n))]), &Control::default());
        let assignments = [2, 4].map(|n| names.solution(&holding(n).unwrap())).into();
        let examiner = Examiner { names, assignments };
        for step in steps {
            let values = examiner.values(&examiner.read(&step.after.text).unwrap()).unwrap();
            assert_eq!(values, [Some(vec![1]), Some(vec![1])], "{}", step.after.text);
        }
    });
}

#[test]
fn the_papers_problems_take_few_short_steps_and_end_in_the_model() {
    with_deep_stack(|| {
        let demos = Path::new(env!("CARGO_MANIFEST_DIR")).join("demos");
        let read =
            |name: &str, file: &str| fs::read_to_string(demos.join(name).join(file)).unwrap();
        let by_weeks = "given w, g, s : int(1..) letting golfers be new type of size g * s
            find sched : mset (size w) of rpartition (size s) of golfers
            such that forAll a, b in sched . a != b -> forAll x in a, y in b . |x intersect y| < 2";
        let names = ["sonet", "golomb-ruler", "knapsack", "social-golfers"];
        let specs = names.map(|name| (read(name, &format!("{name}.essence")), name));
        for (spec, name) in specs.into_iter().chain([(by_weeks.into(), "social-golfers")]) {
            let model =
                Pipeline::new(&spec).with_parameters(&read(name, "small.yaml")).model().unwrap();
            for made in &model.constraints {
                let Purpose::Spec(position) = made.purpose else { continue };
                let derivation =
                    model.derivation(Subject::Constraint(position), &Control::default());
                let steps = derivation.unwrap().unwrap().rewrites.unwrap();
                assert!((1..=8).contains(&steps.len()), "{steps:#?}");
                // At 100x30 a step has 24 rows, which these fill to two thirds at worst.
                let length =
                    |it: &Rewrite| it.before.text.len() + it.reason.len() + it.after.text.len();
                assert!(steps.iter().all(|step| length(step) < 22 * 60), "{steps:#?}");
                assert!(steps.iter().all(|step| step.rule != "simplify"), "{steps:#?}");
                assert_eq!(steps[steps.len() - 1].after.text, model.show(&made.term));
            }
        }
    });
}
