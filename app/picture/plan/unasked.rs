//! The scenes that a spec's declarations make plain. No name is ever read.
//!
//! Of several of one kind for one variable, the first that suits the solution and fits is drawn.

use essence_lang::instance::{Binding, Instance};
use essence_lang::print::Printer;
use essence_lang::spec::{DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Type};
use essence_lang::value::{Domain, IntSet, Value};
use itertools::Itertools;

use super::request::{Request, Term};
use crate::picture::scene::{KINDS, Places};

/// A larger graph is a tangle, and is drawn only if asked for.
const MOST_VERTICES: u64 = 120;
const MOST_EDGES_A_VERTEX: u64 = 5;
const MOST_ON_A_CIRCLE: u64 = 12;

/// A `given` or a `find`.
struct Declared<'a> {
    id: DeclId,
    domain: &'a DomainExpr,
}

struct Survey<'a> {
    instance: &'a Instance,
    givens: Vec<Declared<'a>>,
    finds: Vec<Declared<'a>>,
}

pub(super) fn requests(instance: &Instance) -> Vec<Request> {
    let spec = &instance.spec;
    let givens = spec.declarations.iter().enumerate().filter_map(|(id, it)| match &it.kind {
        DeclarationKind::Given(domain) => Some(Declared { id: DeclId(id), domain }),
        _ => None,
    });
    let finds = spec.finds().map(|(id, domain)| Declared { id, domain }).collect();
    let survey = Survey { instance, givens: givens.collect(), finds };
    let on_graphs = survey.givens.iter().filter_map(|given| survey.marked_graph(given));
    let loads = survey.finds.iter().filter_map(|find| survey.loads(find));
    let rules = [Survey::own_graph, Survey::routes, Survey::puzzle];
    let others =
        survey.finds.iter().cartesian_product(rules).filter_map(|(it, rule)| rule(&survey, it));
    loads.chain(on_graphs).chain(others).collect()
}

/// A relation may be a board as well as a graph, so it keeps its grid.
pub(super) fn is_aside(request: &Request) -> bool {
    matches!(&request.terms[..], [only] if matches!(only.expr.ty, Type::Relation(_)))
}

impl<'a> Survey<'a> {
    fn request(&self, kind: &str, arguments: &[&Declared]) -> Option<Request> {
        let term = |it: &&Declared| {
            let declared = self.instance.spec.declaration(it.id);
            let kind = match declared.kind {
                DeclarationKind::Find(_) => ExprKind::Decision(it.id),
                _ => ExprKind::Constant(it.id),
            };
            let expr = Expr::new(kind, declared.ty.clone(), declared.span);
            Term { name: None, text: declared.name.to_string(), span: declared.span, expr }
        };
        let kind = KINDS.iter().find(|it| it.name == kind)?;
        Some(Request {
            kind,
            terms: arguments.iter().map(term).collect(),
            places: Places::default(),
        })
    }

    fn parts(&self, domain: &'a DomainExpr) -> &'a [DomainExpr] {
        match &*self.instance.spec.opened(domain).kind {
            DomainKind::Compound { parts, .. } => parts,
            _ => &[],
        }
    }

    /// Whether they are written as one domain. Rows and columns may be as many by chance.
    fn are_same(&self, a: &DomainExpr, b: &DomainExpr) -> bool {
        let spec = &self.instance.spec;
        let written = |domain| Printer::new(spec).domain(spec.opened(domain)).to_string();
        match (&*a.kind, &*b.kind) {
            (DomainKind::Named(a), DomainKind::Named(b)) => a == b,
            _ => a.ty == b.ty && written(a) == written(b),
        }
    }

    fn value(&self, given: &Declared) -> Option<&'a Value> {
        match self.instance.binding(given.id) {
            Binding::Value(value) => value.as_ref(),
            _ => None,
        }
    }

    fn bounds(&self, find: &Declared) -> Option<&'a Domain> {
        match self.instance.binding(find.id) {
            Binding::Domain(domain) => domain.as_ref(),
            _ => None,
        }
    }

    /// The domain at both ends of the pairs that a collection has, or that a function starts from.
    fn vertices(&self, it: &Declared<'a>) -> Option<&'a DomainExpr> {
        let is_pair = |pair: &Domain| matches!(pair, Domain::Set { size, .. } if (size.min, size.max) == (2, 2));
        let has_pairs = match (self.value(it), self.bounds(it)) {
            (Some(Value::Function(all)), _) => all.iter().all(|(it, _)| it.items().len() == 2),
            (Some(value), _) => value.items().iter().all(|it| it.items().len() == 2),
            (_, bounds) => bounds?.parts().first().is_some_and(is_pair),
        };
        let ends = match (&it.domain.ty, self.parts(it.domain)) {
            (Type::Relation(_), columns) => columns,
            (Type::Set(_) | Type::Function(..), [pair, ..]) => match (&pair.ty, self.parts(pair)) {
                (Type::Set(_), [end]) if has_pairs => return end.ty.is_scalar().then_some(end),
                (Type::Tuple(_), ends) => ends,
                _ => return None,
            },
            _ => return None,
        };
        matches!(ends, [a, b] if a.ty.is_scalar() && self.are_same(a, b)).then(|| &ends[0])
    }

    /// The values of a variable's first scalar part.
    fn first_scalars(&self, find: &Declared) -> Option<IntSet> {
        let firsts =
            std::iter::successors(self.bounds(find).cloned(), |it| it.parts().into_iter().next());
        firsts.last()?.scalars().cloned()
    }

    /// The only given graph on some vertices, with the variables that choose or colour its parts.
    fn marked_graph(&self, graph: &Declared<'a>) -> Option<Request> {
        let vertices = self.vertices(graph)?;
        let is_graph =
            |it: &&Declared<'a>| self.vertices(it).is_some_and(|it| self.are_same(it, vertices));
        let is_over = |it: &Declared<'a>| {
            self.parts(it.domain).first().is_some_and(|first| self.are_same(first, vertices))
        };
        let is_set = |it: &&Declared<'a>| matches!(it.domain.ty, Type::Set(_)) && is_over(it);
        let is_colouring =
            |it: &&Declared<'a>| match (&it.domain.ty, self.bounds(it).map(Domain::parts)) {
                (Type::Partition(_), _) => is_over(it),
                // More values than vertices are amounts, such as times.
                (Type::Function(..) | Type::Matrix { .. }, Some(parts)) if is_over(it) => {
                    let counts =
                        parts.iter().map(|part| Some(part.scalars()?.len())).collect_tuple();
                    matches!(counts, Some((Some(from), Some(to))) if to <= from)
                }
                _ => false,
            };
        let is_path = |it: &&Declared<'a>| matches!(it.domain.ty, Type::Sequence(_)) && is_over(it);
        let is_edges =
            |it: &&Declared<'a>| is_graph(it) && !matches!(it.domain.ty, Type::Function(..));
        let finds = || self.finds.iter();
        let set = finds().filter(is_set).exactly_one().ok();
        let others = [
            finds().filter(is_colouring).exactly_one().ok(),
            finds().filter(|it| is_path(it) || is_edges(it)).exactly_one().ok(),
        ];
        let count = self.first_scalars(others.into_iter().flatten().chain(set).next()?)?.len();
        let edges = self.value(graph)?.member_count() as u64;
        let is_readable =
            count <= MOST_VERTICES && (1..=count * MOST_EDGES_A_VERTEX).contains(&edges);
        self.givens.iter().filter(is_graph).exactly_one().ok().filter(|_| is_readable)?;
        let set = set.or_else(|| self.givens.iter().filter(is_set).exactly_one().ok());
        let marks = others.into_iter().flatten().chain(set);
        self.request("graph", &[graph].into_iter().chain(marks).collect_vec())
    }

    /// A variable that is a small graph. A set of tuples is more often a board.
    fn own_graph(&self, find: &Declared<'a>) -> Option<Request> {
        self.vertices(find)?;
        let is_board = matches!(find.domain.ty.parts()[0], Type::Tuple(_));
        let is_small = (2..=MOST_ON_A_CIRCLE).contains(&self.first_scalars(find)?.len());
        self.request("graph", &[find]).filter(|_| is_small && !is_board)
    }

    /// One sequence or several, through the places of the only table of distances.
    fn routes(&self, find: &Declared<'a>) -> Option<Request> {
        let route = match &find.domain.ty {
            Type::Set(route) | Type::MSet(route) => route,
            route => route,
        };
        let (Type::Sequence(stop), stops) = (route, self.first_scalars(find)?) else { return None };
        let is_table = |given: &&Declared<'a>| {
            let (Some(Value::Matrix(rows)), Type::Matrix { index, entry }) =
                (self.value(given), &given.domain.ty)
            else {
                return false;
            };
            let at = |a: usize, b: usize| rows.entries[a].items().get(b).and_then(Value::as_int);
            let all = 0..rows.entries.len();
            // One place more is a depot.
            let has_stops =
                stops.difference(&rows.index).is_empty() && rows.index.len() <= stops.len() + 1;
            (index == stop && entry.parts() == [(**stop).clone(), Type::Int])
                && (has_stops && (3..=MOST_VERTICES).contains(&rows.index.len()))
                && all
                    .clone()
                    .all(|a| at(a, a) == Some(0) && all.clone().all(|b| at(a, b) == at(b, a)))
        };
        self.request("map", &[self.givens.iter().filter(is_table).exactly_one().ok()?, find])
    }

    /// A partition of things that have just one amount each.
    fn loads(&self, find: &Declared<'a>) -> Option<Request> {
        let (Type::Partition(_), [item]) = (&find.domain.ty, self.parts(find.domain)) else {
            return None;
        };
        let is_amount = |given: &&Declared<'a>| {
            matches!(given.domain.ty, Type::Function(..) | Type::Matrix { .. })
                && matches!(self.parts(given.domain), [from, to] if to.ty == Type::Int && self.are_same(from, item))
        };
        self.request("bars", &[find, self.givens.iter().filter(is_amount).exactly_one().ok()?])
    }

    /// A grid, and the only given one over the same cells. The scene tells if it holds clues.
    fn puzzle(&self, find: &Declared<'a>) -> Option<Request> {
        let sides = |it: &Declared<'a>| match (&it.domain.ty, self.parts(it.domain)) {
            (Type::Matrix { entry, .. }, [down, row]) if matches!(**entry, Type::Matrix { .. }) => {
                Some((down, self.parts(row).first()?, &self.parts(row).last()?.ty))
            }
            (Type::Function(from, _), [pair, to]) if matches!(**from, Type::Tuple(_)) => {
                self.parts(pair).iter().collect_tuple().map(|(down, across)| (down, across, &to.ty))
            }
            _ => None,
        };
        let (down, across, entry) = sides(find).filter(|it| it.2.is_scalar())?;
        let is_alike = |given: &&Declared<'a>| {
            sides(given).is_some_and(|(a, b, ty)| {
                ty == entry && self.are_same(a, down) && self.are_same(b, across)
            })
        };
        self.request("grid", &[find, self.givens.iter().filter(is_alike).exactly_one().ok()?])
    }
}
