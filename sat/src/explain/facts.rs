//! What is true of a value, as Essence, from the whole down to members and entries.

use essence_lang::control::Control;
use essence_lang::instance::Instance;
use essence_lang::print::Printer;
use essence_lang::source::Span;
use essence_lang::spec::{Expr, ExprKind, Type};
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

/// What is absent from a value is asked only of so many candidates.
const MOST_CANDIDATES: u64 = 1000;

/// An expression, and what one solution makes of it.
pub(super) struct Part {
    pub(super) name: String,
    pub(super) value: Value,
    pub(super) ty: Type,
    pub(super) domain: Option<Domain>,
}

/// What there is to ask about a part, once its whole value is known to vary.
#[derive(Default)]
pub(super) struct Details {
    pub(super) facts: Vec<String>,
    pub(super) parts: Vec<Part>,
}

impl Part {
    pub(super) fn equation(&self, instance: &Instance) -> String {
        format!("{} = {}", self.name, literal(instance, &self.value, &self.ty))
    }

    pub(super) fn details(&self, instance: &Instance) -> Details {
        let Self { name, value, ty, .. } = self;
        let (types, domains) = (ty.parts(), self.domain.as_ref().map_or(vec![], Domain::parts));
        let inner = |at: usize, name, value: &Value| Part {
            name,
            value: value.clone(),
            ty: types[at].clone(),
            domain: domains.get(at).cloned(),
        };
        let show = |value: &Value, ty: &Type| literal(instance, value, ty);
        let size = || format!("|{name}| = {}", value.member_count());
        let mut details = Details::default();
        let Details { facts, parts } = &mut details;
        match (value, ty) {
            (Value::Tuple(fields), Type::Record(labels)) => {
                let field = |(at, value): (usize, _)| {
                    inner(at, format!("{name}[{}]", labels[at].name), value)
                };
                parts.extend(fields.iter().enumerate().map(field));
            }
            (Value::Tuple(fields), _) => {
                let field = |(at, value)| inner(at, format!("{name}[{}]", at + 1), value);
                parts.extend(fields.iter().enumerate().map(field));
            }
            (Value::Variant(tag, content), Type::Variant(labels)) => {
                facts.push(format!("active({name}, {})", labels[*tag].name));
                parts.push(inner(*tag, format!("{name}[{}]", labels[*tag].name), content));
            }
            (Value::Matrix(matrix), Type::Matrix { index, .. }) => {
                let indices = matrix.index.ranges().iter().flat_map(|&(first, last)| first..=last);
                parts.extend(indices.zip(&matrix.entries).map(|(at, entry)| {
                    inner(1, format!("{name}[{}]", show(&Value::scalar(at, index), index)), entry)
                }));
            }
            (Value::Sequence(entries), _) => {
                facts.push(size());
                parts.extend(
                    (1..).zip(&**entries).map(|(at, it)| inner(0, format!("{name}({at})"), it)),
                );
            }
            (Value::Function(pairs), Type::Function(from, _)) => {
                let is_total =
                    matches!(self.domain, Some(Domain::Function { mapping, .. }) if mapping.total);
                if !is_total {
                    facts.push(size());
                    let mapped = pairs.iter().map(|(argument, _)| argument.clone()).collect_vec();
                    let defined = format!("defined({name})");
                    facts.extend(memberships(&defined, &mapped, domains.first(), |it| {
                        show(it, from)
                    }));
                }
                parts.extend(
                    pairs
                        .iter()
                        .map(|(at, it)| inner(1, format!("{name}({})", show(at, from)), it)),
                );
            }
            (Value::Permutation(_), Type::Permutation(point)) => {
                parts.extend(candidates(domains.first()).iter().map(|at| {
                    inner(0, format!("{name}({})", show(at, point)), value.image(at).unwrap_or(at))
                }));
            }
            (Value::MSet(members), Type::MSet(member)) => {
                facts.push(size());
                facts.extend(memberships(name, members, domains.first(), |it| show(it, member)));
                let counts = members.iter().dedup_with_count();
                facts.extend(
                    counts.map(|(n, it)| format!("freq({name}, {}) = {n}", show(it, member))),
                );
            }
            (Value::Set(groups), Type::Partition(member)) => {
                facts.push(format!("|parts({name})| = {}", groups.len()));
                let elements = groups
                    .iter()
                    .enumerate()
                    .flat_map(|(at, it)| it.items().iter().map(move |it| (it, at)));
                for ((one, here), (other, there)) in elements.sorted().tuple_combinations() {
                    let relation = if here == there { "together" } else { "apart" };
                    facts.push(format!(
                        "{relation}({{{}, {}}}, {name})",
                        show(one, member),
                        show(other, member)
                    ));
                }
            }
            (Value::Set(members), _) => {
                let member = ty.member().unwrap_or(Type::Any);
                let domain = match ty {
                    Type::Relation(_) => {
                        self.domain.as_ref().map(|_| Domain::Tuple(domains.clone()))
                    }
                    _ => domains.first().cloned(),
                };
                facts.push(size());
                facts.extend(memberships(name, members, domain.as_ref(), |it| show(it, &member)));
            }
            _ => {}
        }
        details
    }
}

/// The value as an expression that has its type wherever it stands.
fn literal(instance: &Instance, value: &Value, ty: &Type) -> String {
    let expr = Expr::new(ExprKind::Value(value.clone()), ty.clone(), Span::default());
    Printer::for_instance(instance).expr(&expr).text
}

/// That each of the sorted `members` is in the collection, and that each other candidate is not.
fn memberships(
    collection: &str,
    members: &[Value],
    domain: Option<&Domain>,
    show: impl Fn(&Value) -> String,
) -> Vec<String> {
    let domain = domain.filter(|domain| is_flat(domain));
    let others = candidates(domain).into_iter().filter(|it| members.binary_search(it).is_err());
    let present = members.iter().dedup().map(|member| format!("{} in {collection}", show(member)));
    present.chain(others.map(|other| format!("!({} in {collection})", show(&other)))).collect()
}

/// Of deeper values, so many are absent that a list of them would hide what matters.
fn is_flat(domain: &Domain) -> bool {
    let is_scalar = |domain: &Domain| domain.scalars().is_some();
    is_scalar(domain) || matches!(domain, Domain::Tuple(fields) if fields.iter().all(is_scalar))
}

fn candidates(domain: Option<&Domain>) -> Vec<Value> {
    let small = domain.filter(|domain| domain.is_finite() && domain.count() <= MOST_CANDIDATES);
    small.and_then(|domain| domain.values(&Control::default()).ok()).unwrap_or_default()
}
