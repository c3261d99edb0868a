//! A part of a spec, as a spec of its own: some constraints, and their variables with some
//! attributes left out.
//!
//! Invariant: leaving anything out loses no solution. So an attribute is never left out of a
//! domain that must be covered, such as the arguments of a `total` function.

use essence_lang::control::Control;
use essence_lang::eval::Evaluator;
use essence_lang::instance::Instance;
use essence_lang::source::Span;
use essence_lang::spec::AttributeKind::{self, *};
use essence_lang::spec::{
    Attribute, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Spec, Type,
};
use itertools::Itertools;

use super::Suspect;
use super::reach::{integer, reach};

#[derive(Clone)]
pub(super) struct Fragment<'a> {
    pub(super) whole: &'a Instance,
    pub(super) constraints: Vec<Expr>,
    /// Whether the objective must be defined.
    pub(super) has_objective: bool,
    /// The variables that it has even if nothing mentions them.
    pub(super) variables: Vec<DeclId>,
    pub(super) left_out: Vec<Span>,
}

/// What takes the place of an upper bound that is left out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Room {
    /// Nothing that could lose the last solution. The domain may then be infinite.
    Enough,
    /// The same bound, raised by so much.
    Extra(i64),
}

pub(super) struct Written {
    pub(super) spec: Spec,
    /// Those that could be left out next, outermost first.
    pub(super) attributes: Vec<Suspect>,
    /// Whether [`Room::Extra`] has put in a bound, so that having no solution proves nothing.
    pub(super) is_cramped: bool,
}

impl Fragment<'_> {
    pub(super) fn write(&self, room: Room, control: &Control) -> Written {
        let whole = &*self.whole.spec;
        let objective = whole.objective.clone().filter(|_| self.has_objective);
        let mut expressions = self.constraints.clone();
        expressions.extend(objective.iter().map(|objective| objective.expr.clone()));
        let mentioned = open_aliases(&mut expressions, whole);
        let mut spec = Spec { constraints: self.constraints.clone(), objective, ..whole.clone() };
        let evaluator = Evaluator::new(self.whole, control);
        let mut pruner =
            Pruner { fragment: self, room, evaluator, kept: vec![], is_cramped: false };
        for (id, domain) in whole.finds() {
            spec.declarations[id.0].kind =
                if mentioned.contains(&id) || self.variables.contains(&id) {
                    let reach = reach(id, &expressions, self.whole, control);
                    DeclarationKind::Find(pruner.domain(id, domain, Depth::Outermost { reach }))
                } else {
                    DeclarationKind::Domain(domain.clone())
                };
        }
        let attributes = pruner.kept.into_iter().unique_by(|suspect| suspect.span).collect();
        Written { spec, attributes, is_cramped: pruner.is_cramped }
    }
}

/// Adds the meaning of each `letting` that they use, and gives all the names that vary in them.
fn open_aliases(expressions: &mut Vec<Expr>, spec: &Spec) -> Vec<DeclId> {
    let (mut mentioned, mut next) = (vec![], 0);
    while let Some(expr) = expressions.get(next).cloned() {
        expr.any(&mut |part| {
            if let ExprKind::Decision(id) = part.kind
                && !mentioned.contains(&id)
            {
                mentioned.push(id);
                if let DeclarationKind::Alias(meaning) = &spec.declaration(id).kind {
                    expressions.push(meaning.clone());
                }
            }
            false
        });
        next += 1;
    }
    mentioned
}

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// With the number of members that is enough, if that is known.
    Outermost {
        reach: Option<i64>,
    },
    Inner,
}

struct Pruner<'a> {
    fragment: &'a Fragment<'a>,
    room: Room,
    evaluator: Evaluator<'a>,
    kept: Vec<Suspect>,
    is_cramped: bool,
}

impl Pruner<'_> {
    fn domain(&mut self, variable: DeclId, domain: &DomainExpr, depth: Depth) -> DomainExpr {
        let Fragment { whole, left_out, .. } = self.fragment;
        let DomainKind::Compound { attributes, parts } = &*whole.spec.opened(domain).kind else {
            return domain.clone();
        };
        let (gone, mut attributes): (Vec<_>, Vec<_>) =
            attributes.iter().cloned().partition(|it| left_out.contains(&it.span));
        let inner_domain = (depth == Depth::Inner).then_some(domain.span);
        let spans = attributes.iter().map(|it| it.span).filter(|span| !span.is_empty());
        self.kept.extend(spans.map(|span| Suspect { span, variable, inner_domain }));
        let parts = parts.iter().enumerate().map(|(position, part)| {
            let is_covered = matches!(domain.ty, Type::Partition(_))
                || attributes.iter().any(|it| covers(it.kind, position, parts.len()));
            if is_covered { part.clone() } else { self.domain(variable, part, Depth::Inner) }
        });
        let parts = parts.collect();
        if !gone.is_empty() && !attributes.iter().any(|it| matches!(it.kind, Size | MaxSize)) {
            let bound = match (self.room, depth) {
                (Room::Extra(extra), _) => self.raised_bound(extra, &gone, &domain.ty),
                (_, Depth::Outermost { reach: Some(reach) }) => {
                    self.harmless_bound(reach, &attributes)
                }
                _ => None,
            };
            self.is_cramped |= bound.is_some() && self.room != Room::Enough;
            attributes.extend(bound.map(|(kind, most)| Attribute {
                kind,
                value: Some(integer(most)),
                span: Span::default(),
            }));
        }
        DomainExpr::new(DomainKind::Compound { attributes, parts }, domain.ty.clone(), domain.span)
    }

    /// There is one if removing members breaks none of the `kept` attributes but a `minSize`.
    fn harmless_bound(&mut self, reach: i64, kept: &[Attribute]) -> Option<(AttributeKind, i64)> {
        let most = kept.iter().try_fold(reach, |most, attribute| match attribute.kind {
            MinSize => Some(most.max(self.number(attribute)?)),
            Injective | MaxOccur => Some(most),
            _ => None,
        });
        Some((MaxSize, most?))
    }

    fn raised_bound(
        &mut self,
        extra: i64,
        gone: &[Attribute],
        ty: &Type,
    ) -> Option<(AttributeKind, i64)> {
        let old = |kinds: &[AttributeKind]| gone.iter().find(|it| kinds.contains(&it.kind));
        let (kind, old) = match (old(&[Size, MaxSize]), old(&[MaxOccur])) {
            (Some(size), _) => (MaxSize, self.number(size)),
            (_, Some(occurrences)) => (MaxOccur, self.number(occurrences)),
            _ if matches!(ty, Type::Sequence(_)) && old(&[Injective]).is_some() => (MaxSize, None),
            _ => return None,
        };
        Some((kind, old.unwrap_or(0).max(0).saturating_add(extra)))
    }

    fn number(&mut self, attribute: &Attribute) -> Option<i64> {
        self.evaluator.value(attribute.value.as_ref()?).ok()??.as_int()
    }
}

/// Whether the attribute asks something of every value of the part at `position`.
fn covers(attribute: AttributeKind, position: usize, parts: usize) -> bool {
    match attribute {
        Total => position == 0,
        Surjective => position + 1 == parts,
        MinPartners(column) => position == column,
        MinOccur | Reflexive | Connex => true,
        _ => false,
    }
}
