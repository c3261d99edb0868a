//! Conjure has no graphs, so for it they are written as what they stand for.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::check::tree_laws;
use crate::print::{Precedence, Printed, Printer};
use crate::spec::{
    AttributeKind, Clause, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind,
    GraphCall, GraphOp, Local, Name, Pattern, Spec, Type,
};

/// A name for a local of ours that is no word of `text`.
fn apart_from(text: &str, local: &Local) -> Printed {
    let stem = if local.name.contains('(') { "edges" } else { &local.name };
    let is_free = |name: &String| !text.split(|it: char| !it.is_alphanumeric()).contains(&&**name);
    let mut names = [stem.into()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    Printed::atom(names.find(is_free).unwrap_or_default())
}

/// Whether it is a literal or a name that cannot be undefined, as a `letting` can.
fn is_plain(spec: &Spec, operand: &Expr) -> bool {
    match &operand.kind {
        ExprKind::Constant(id) | ExprKind::Decision(id)
            if let DeclarationKind::Constant(meaning) | DeclarationKind::Alias(meaning) =
                &spec.declaration(*id).kind =>
        {
            matches!(meaning.kind, ExprKind::Value(_))
        }
        _ => operand.children().is_empty(),
    }
}

/// The definition of a call in `text`, with its operands in place.
pub(super) fn definition(spec: &Spec, call: GraphCall, text: &str) -> String {
    let (mut printer, mut binders) = (Printer::annotating(spec), vec![]);
    call.definition.any(&mut |inner| {
        if let ExprKind::Comprehension { clauses, .. } = &inner.kind {
            let locals = clauses.iter().filter_map(Clause::pattern).flat_map(Pattern::locals);
            locals.for_each(|local| printer.rename(local, apart_from(text, local)));
        }
        false
    });
    for (local, operand) in call.parameters.iter().flat_map(Pattern::locals).zip(call.operands) {
        let written = match &operand.kind {
            ExprKind::Domain(domain) => {
                let v = apart_from(text, &Local { name: "w".into(), ..local.clone() }).text;
                Printed::atom(format!("toSet([{v} | {v} : {}])", printer.domain(domain)))
            }
            _ if is_plain(spec, operand) => printer.expr(operand),
            // A list of one is undefined if the operand is, and so then is the whole.
            _ => {
                let name = apart_from(text, local);
                binders.push(format!("{} <- [{}]", name.text, printer.expr(operand).text));
                name
            }
        };
        printer.rename(local, written);
    }
    let body = printer.expr(call.definition);
    match binders.is_empty() {
        true => body.within(Precedence::Atom),
        false => format!("[{} | {}][1]", body.text, binders.join(", ")),
    }
}

/// Whether the domain would say something else if its trees were any graphs.
fn needs_all_trees(spec: &Spec, domain: &DomainExpr) -> bool {
    use AttributeKind::*;
    let DomainKind::Compound { attributes, parts } = &*spec.opened(domain).kind else {
        return false;
    };
    let covers = |at: usize| match domain.ty {
        Type::Partition(_) => true,
        _ => attributes.iter().any(|it| match it.kind {
            Total => at == 0,
            Surjective => at + 1 == parts.len(),
            kind => matches!(kind, MinOccur | MinPartners(_) | Reflexive | Connex),
        }),
    };
    let mut parts = parts.iter().enumerate();
    parts.any(|(at, part)| covers(at) && spec.has_tree(part) || needs_all_trees(spec, part))
}

/// For each `given` and `find` that holds trees, the statement which says that they are trees.
/// There are none if one of the spec's expressions, `roots`, or domains needs the trees themselves.
pub(super) fn tree_statements(spec: &Spec, roots: &[&Expr]) -> FxHashMap<Name, String> {
    let lists_trees =
        &mut |it: &Expr| matches!(&it.kind, ExprKind::Domain(all) if spec.has_tree(all));
    let mut statements = FxHashMap::default();
    for (number, declared) in spec.declarations.iter().enumerate() {
        let (keyword, domain) = match &declared.kind {
            DeclarationKind::Given(domain) => ("where", domain),
            DeclarationKind::Find(domain) => ("such that", domain),
            _ => continue,
        };
        let ops = [GraphOp::ConnectedOn, GraphOp::Acyclic];
        let Some(law) = tree_laws(spec, (DeclId(number), domain), &ops, &mut 0) else { continue };
        if needs_all_trees(spec, domain) || roots.iter().any(|root| root.any(lists_trees)) {
            return FxHashMap::default();
        }
        let law = Printer::new(spec).expr(&law).text;
        statements.insert(declared.name.clone(), format!("{keyword} {law}"));
    }
    statements
}
