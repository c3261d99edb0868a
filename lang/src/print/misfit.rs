//! Says in words why a value is not in its domain.

use super::literal::Setting;
use super::{Printer, shortened};
use crate::instance::Instance;
use crate::spec::Type;
use crate::value::{Bounds, Domain, Fault, Misfit, Value};

fn allowed(Bounds { min, max }: Bounds) -> String {
    match (min, max) {
        _ if min > max => "a number that its attributes contradict each other about".into(),
        _ if min == max => format!("exactly {min}"),
        (_, i64::MAX) => format!("at least {min}"),
        (0, _) => format!("at most {max}"),
        _ => format!("from {min} to {max}"),
    }
}

/// A sentence about the value called `name`, with the path to its faulty part.
pub(crate) fn misfit(
    instance: &Instance,
    name: &str,
    value: &Value,
    ty: &Type,
    misfit: &Misfit,
) -> String {
    let printer = Printer::for_instance(instance);
    let (mut path, mut value, mut ty) = (name.to_string(), value, ty.clone());
    for step in misfit.trail.iter().rev() {
        let parts = ty.parts();
        let key = |ty: &Type| {
            step.key.as_ref().map(|key| shortened(printer.literal(key, ty, Setting::Solution)))
        };
        path = match (
            &ty,
            key(if matches!(ty, Type::Sequence(_)) { &Type::Int } else { &parts[0] }),
        ) {
            (Type::Matrix { .. }, Some(index)) => format!("{path}[{index}]"),
            (_, Some(argument)) => format!("{path}({argument})"),
            (Type::Record(fields) | Type::Variant(fields), _) => {
                format!("{path}[{}]", fields[step.part].name)
            }
            (Type::Tuple(_), _) => format!("{path}[{}]", step.part + 1),
            _ => path,
        };
        (value, ty) = (&step.value, parts[step.part].clone());
    }
    format!("in `{path}`, {}", fault(instance, value, &ty, misfit.domain, &misfit.fault))
}

/// A clause that says what is wrong with the outermost level of a value.
pub(crate) fn fault(
    instance: &Instance,
    value: &Value,
    ty: &Type,
    domain: &Domain,
    fault: &Fault,
) -> String {
    let printer = Printer::for_instance(instance);
    let show =
        |value: &Value, ty: &Type| shortened(printer.literal(value, ty, Setting::Expression));
    let part = |part: &usize, value: &Value| show(value, &ty.parts()[*part]);
    let name = ty.to_string();
    let noun = name.split([' ', '(']).next().unwrap_or("value");
    match (fault, domain, value) {
        (Fault::Index, Domain::Matrix { index, .. }, Value::Matrix(matrix)) => {
            let [found, declared] = [&matrix.index, index]
                .map(|index| shortened(printer.scalar_domain(index, &ty.parts()[0])));
            format!("the matrix is indexed by {found}, but must be indexed by {declared}")
        }
        (Fault::Outside | Fault::Index, ..) => {
            format!(
                "{} is not in {}",
                show(value, ty),
                shortened(super::domain(instance, domain, ty))
            )
        }
        (Fault::Size(size, bounds), ..) => {
            format!("the {noun} has size {size}, but its size must be {}", allowed(*bounds))
        }
        (Fault::Parts(parts, bounds), ..) => {
            format!("the number of parts is {parts}, but must be {}", allowed(*bounds))
        }
        (Fault::Moved(moved, bounds), ..) => {
            format!("the permutation moves {moved} points, but must move {}", allowed(*bounds))
        }
        (Fault::PartSize(found, bounds), ..) => {
            let found = show(found, &ty.member().unwrap_or(Type::Any));
            format!("the size of the part {found} must be {}", allowed(*bounds))
        }
        (Fault::Irregular, ..) => {
            "the parts differ in size, but the partition must be regular".into()
        }
        (Fault::Occurs(column, member, count, bounds), ..) => {
            let counted = if matches!(ty, Type::Relation(_)) { "partners" } else { "occurrences" };
            format!(
                "the number of {counted} of {} is {count}, but must be {}",
                part(column, member),
                allowed(*bounds)
            )
        }
        (Fault::Absent(side, absent), ..) => {
            let absent = absent.as_ref().map_or("some value".into(), |absent| part(side, absent));
            match (ty, side) {
                (Type::Function(..), 0) => {
                    format!("{absent} is not mapped, but the function must be total")
                }
                (Type::Function(..) | Type::Sequence(_), _) => {
                    format!("{absent} is never taken, but the {noun} must be surjective")
                }
                (Type::Relation(_), _) => {
                    format!("{absent} has no partner in column {}, but must have", side + 1)
                }
                _ => format!("{absent} is missing from the {noun}"),
            }
        }
        (Fault::Repeated(side, repeated), Domain::Partition { .. }, _) => {
            format!("{} is in two parts", part(side, repeated))
        }
        (Fault::Repeated(side, repeated), ..) => {
            format!("{} is taken twice, but the {noun} must be injective", part(side, repeated))
        }
        (Fault::Cycle, ..) => "the edges form a cycle, but a tree has none".into(),
        (Fault::Disconnected, ..) => {
            "the edges do not join all the vertices, as a tree's must".into()
        }
        (Fault::Lacks(property), ..) => format!("the relation is not {property}"),
    }
}
