//! Makes a spec with large domains fit for brute force, by confining each variable to a few values.
//!
//! The domains stay large, so the product still chooses the encodings that it keeps for those.

use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::instance::{Binding, Instance};
use essence_lang::print;
use essence_lang::refine::{Choice, refine};
use essence_lang::spec::DeclId;
use essence_lang::value::{Bounds, Domain, IntSet, Value};
use essence_sat::{Event, Options, Search};
use fastrand::Rng;
use itertools::Itertools;

use crate::oracle::Choices;

const MOST_LISTED: u64 = 5_000;

/// A larger formula would take the time of hundreds of other specs.
pub(crate) fn options() -> Options {
    Options { max_clauses: 60_000, ..Options::default() }
}

fn domain_of(instance: &Instance, id: DeclId) -> Option<&Domain> {
    match instance.binding(id) {
        Binding::Domain(domain) => domain.as_ref(),
        _ => None,
    }
}

pub(crate) fn is_large(instance: &Instance) -> bool {
    let counts =
        instance.spec.finds().map(|(id, _)| domain_of(instance, id).map_or(0, Domain::count));
    counts.fold(1u64, |all, count| all.saturating_mul(count.max(1))) > MOST_LISTED
}

/// A few values for each variable. Some are the solver's, since chance seldom finds a solution.
pub(crate) fn choices(
    instance: &Arc<Instance>,
    random: &mut Rng,
    control: &Control,
) -> Result<Choices, Halt> {
    let model = Arc::new(refine(instance, &Choice::default(), control)?);
    let (mut search, mut suggested) = (Search::new(model, options(), control)?, vec![]);
    for _ in 0..3 {
        let Event::Solution(found) = search.step(control)? else { break };
        suggested.extend(found.solution.0);
    }
    let each = if instance.spec.finds().count() > 3 { 3 } else { 6 };
    let choices = instance.spec.finds().map(|(id, _)| {
        let Some(domain) = domain_of(instance, id) else { return (id, vec![]) };
        let drawn = (0..40).filter_map(|_| value(domain, random)).filter(|x| domain.contains(x));
        let own = suggested.iter().filter(|found| found.0 == id).map(|found| found.1.clone());
        (id, own.chain(drawn).unique().take(each).collect())
    });
    Ok(choices.collect())
}

/// One constraint that allows just those values.
pub(crate) fn confinement(instance: &Instance, choices: &Choices) -> String {
    let mut each = choices.iter().map(|(id, values)| {
        let declared = instance.spec.declaration(*id);
        let ways = values.iter().map(|value| {
            format!("{} = {}", declared.name, print::value(instance, value, &declared.ty))
        });
        format!("or([false, {}])", ways.format(", "))
    });
    format!("\nsuch that and([{}])\n", each.join(", "))
}

fn number(values: &IntSet, random: &mut Rng) -> Option<i64> {
    match random.u8(0..8) {
        0 => values.first(),
        1 => values.last(),
        2 | 3 => Some(random.i64(-3..8)).filter(|small| values.contains(*small)).or(values.first()),
        _ => values.nth(random.usize(..values.len().max(1) as usize)),
    }
}

fn several(domain: &Domain, size: Bounds, random: &mut Rng) -> Vec<Value> {
    let count = random.i64(size.min..=size.max.min(size.min + 8).max(size.min));
    (0..count).filter_map(|_| value(domain, random)).collect()
}

/// Some values of the domain, with no repeats, in a random order.
fn shuffled(domain: &Domain, random: &mut Rng) -> Vec<Value> {
    (0..100).filter_map(|_| value(domain, random)).unique().collect()
}

/// A value of the right type, which may lack the domain's attributes.
fn value(domain: &Domain, random: &mut Rng) -> Option<Value> {
    Some(match domain {
        Domain::Bool(values) => Value::Bool(number(values, random)? != 0),
        Domain::Int(values) => Value::Int(number(values, random)?),
        Domain::Tuple(fields) => {
            Value::Tuple(fields.iter().map(|field| value(field, random)).collect::<Option<_>>()?)
        }
        Domain::Variant(fields) => {
            let tag = random.usize(..fields.len());
            Value::Variant(tag, value(&fields[tag], random)?.into())
        }
        Domain::Matrix { index, entry } => {
            let entries = index.iter().map(|_| value(entry, random)).collect::<Option<_>>()?;
            Value::matrix(index.clone(), entries)
        }
        Domain::Set { member, .. } if domain.is_tree() => {
            let vertices = shuffled(&member.parts()[0], random);
            let edge = |at| Value::set([at, random.usize(..at)].map(|end| vertices[end].clone()));
            Value::set((1..vertices.len()).map(edge))
        }
        Domain::Set { size, member } => Value::set(several(member, *size, random)),
        Domain::MSet { size, member, .. } => Value::mset(several(member, *size, random)),
        Domain::Sequence { size, entry, .. } => {
            Value::Sequence(several(entry, *size, random).into())
        }
        Domain::Relation { size, columns, .. } => {
            Value::set(several(&Domain::Tuple(columns.clone()), *size, random))
        }
        Domain::Function { mapping, from, to, .. } => {
            let mut arguments = shuffled(from, random);
            arguments.truncate(if mapping.total { usize::MAX } else { random.usize(..8) });
            let count = arguments.len() as i64;
            let images = match mapping.injective {
                true => shuffled(to, random),
                false => several(to, Bounds { min: count, max: count }, random),
            };
            Value::function(arguments.into_iter().zip(images))
        }
        Domain::Partition { member, .. } => {
            let members = shuffled(member, random);
            Value::set(members.chunks(random.usize(1..5)).map(|part| Value::set(part.to_vec())))
        }
        Domain::Permutation { point, .. } => {
            let points = shuffled(point, random);
            Value::permutation(points.iter().cloned().sorted().zip(points.clone()))
        }
    })
}
