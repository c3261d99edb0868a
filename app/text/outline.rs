//! The typed spec as a tree of labels, for `:ast` and the AST pane.
//!
//! Invariant: nodes come in reading order, each straight after its parent or an elder sibling's last
//! descendant, so depths alone give the tree.

use essence_lang::print::Printer;
use essence_lang::source::Span;
use essence_lang::spec::{
    Clause, Declaration, DeclarationKind, Direction, DomainExpr, DomainKind, Expr, ExprKind, Op,
    Spec, Type,
};
use itertools::Itertools;

use crate::text::{Line, Role, Text};

#[derive(Clone, Debug)]
pub struct Node {
    pub depth: usize,
    pub label: Line,
    /// Empty for a node that has no value, such as a statement.
    pub ty: String,
    pub span: Span,
}

impl Node {
    /// The label with the type, unless the label ends in that already.
    pub fn line(&self) -> Line {
        let is_said =
            self.ty.is_empty() || self.label.to_string().ends_with(&format!(": {}", self.ty));
        self.label
            .clone()
            .with(Role::Muted, if is_said { String::new() } else { format!("  : {}", self.ty) })
    }
}

/// Every statement of the spec, in the order written.
pub fn of(spec: &Spec) -> Vec<Node> {
    let statement = |build: &dyn Fn(&mut Builder)| {
        let mut builder = Builder { printer: Printer::new(spec), nodes: vec![], depth: 0 };
        build(&mut builder);
        builder.nodes
    };
    let clause = |keyword, expr: &Expr| {
        statement(&|tree| tree.branch(keyword, String::new(), expr.span, |tree| tree.expr(expr)))
    };
    let objective = spec.objective.iter().map(|objective| match objective.direction {
        Direction::Minimising => clause("minimising", &objective.expr),
        Direction::Maximising => clause("maximising", &objective.expr),
    });
    let statements = (spec.declarations.iter())
        .map(|declared| statement(&|tree| tree.declaration(declared)))
        .chain(spec.requirements.iter().map(|required| clause("where", &required.condition)))
        .chain(spec.constraints.iter().map(|constraint| clause("such that", constraint)))
        .chain(objective);
    statements.sorted_by_key(|nodes| nodes.first().map(|root| root.span)).flatten().collect()
}

/// The tree as indented text, each node with its type.
pub fn lines(spec: &Spec) -> Text {
    let line = |node: Node| Line::plain("  ".repeat(node.depth)).then(node.line());
    of(spec).into_iter().map(line).collect()
}

struct Builder<'a> {
    printer: Printer<'a>,
    nodes: Vec<Node>,
    depth: usize,
}

impl Builder<'_> {
    fn branch(&mut self, label: &str, ty: String, span: Span, children: impl FnOnce(&mut Self)) {
        self.nodes.push(Node { depth: self.depth, label: Line::code(label), ty, span });
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn declaration(&mut self, declared: &Declaration) {
        let (keyword, domain, expr) = match &declared.kind {
            DeclarationKind::Given(domain) => ("given", Some(domain), None),
            DeclarationKind::GivenBound { .. } | DeclarationKind::GivenEnum => {
                ("given", None, None)
            }
            DeclarationKind::Find(domain) => ("find", Some(domain), None),
            DeclarationKind::Domain(domain) => ("letting", Some(domain), None),
            DeclarationKind::Constant(expr)
            | DeclarationKind::Alias(expr)
            | DeclarationKind::Unnamed { size: expr } => ("letting", None, Some(expr)),
            DeclarationKind::Enum(_) => ("letting", None, None),
        };
        let ty = match declared.kind {
            DeclarationKind::GivenEnum | DeclarationKind::Enum(_) => "enumerated type".to_owned(),
            DeclarationKind::Unnamed { .. } => "unnamed type".to_owned(),
            DeclarationKind::Domain(_) => format!("domain of {}", declared.ty),
            _ => declared.ty.to_string(),
        };
        let body = domain.map(|domain| domain.span).or(expr.map(|expr| expr.span));
        let span = body
            .filter(|body| !body.is_empty())
            .map_or(declared.span, |body| declared.span.to(body));
        self.branch(&format!("{keyword} {}", declared.name), ty, span, |tree| {
            domain.into_iter().for_each(|domain| tree.domain(domain));
            expr.into_iter().for_each(|expr| tree.expr(expr));
        });
    }

    fn domain(&mut self, domain: &DomainExpr) {
        let (DomainKind::Compound { attributes, parts }, false) = (&*domain.kind, domain.is_tree())
        else {
            return self.branch(&self.printer.domain(domain), "domain".into(), domain.span, |_| ());
        };
        self.branch(&constructor(&domain.ty), "domain".into(), domain.span, |tree| {
            for attribute in attributes {
                let value = attribute.value.iter().map(|value| tree.printer.expr(value).text);
                let label = [attribute.kind.to_string()].into_iter().chain(value).join(" ");
                tree.branch(&label, "attribute".into(), attribute.span, |_| ());
            }
            parts.iter().for_each(|part| tree.domain(part));
        });
    }

    fn expr(&mut self, expr: &Expr) {
        let ty = expr.ty.to_string();
        let (label, operands) = match &expr.kind {
            ExprKind::Apply(op, operands)
                if let Some((label, shown)) = self.printer.operator(expr) =>
            {
                if let (Op::Fold(_), Some(ExprKind::Comprehension { body, clauses })) =
                    (op, operands.first().map(|list| &list.kind))
                {
                    return self.comprehension(label, expr, clauses, body);
                }
                (label, shown)
            }
            ExprKind::Matrix { .. } => ("matrix".to_owned(), expr.children()),
            ExprKind::Comprehension { body, clauses } => {
                return self.comprehension("list for".to_owned(), expr, clauses, body);
            }
            _ => (self.printer.expr(expr).text, vec![]),
        };
        self.branch(&label, ty, expr.span, |tree| {
            operands.into_iter().for_each(|inner| tree.expr(inner))
        });
    }

    /// A generator over a domain or a name takes one line.
    fn clause(&mut self, clause: &Clause) {
        let (expr, printer) = (clause.expr(), &self.printer);
        let (label, ty, is_whole) = match clause {
            Clause::Generator(pattern, source) => {
                let (rest, is_whole) = match &source.kind {
                    ExprKind::Domain(domain) => (format!(": {}", printer.domain(domain)), true),
                    _ if source.children().is_empty() => {
                        (format!("∈ {}", printer.expr(source).text), true)
                    }
                    _ => ("∈ …".to_owned(), false),
                };
                (format!("{} {rest}", printer.pattern(pattern)), source.ty.member(), is_whole)
            }
            Clause::Letting(pattern, value) => {
                (format!("letting {}", printer.pattern(pattern)), Some(value.ty.clone()), false)
            }
            Clause::Condition(_) => ("where".to_owned(), None, false),
        };
        let ty = ty.map(|ty| ty.to_string()).unwrap_or_default();
        self.branch(&label, ty, expr.span, |tree| {
            if !is_whole {
                tree.expr(expr);
            }
        });
    }

    fn comprehension(&mut self, lead: String, whole: &Expr, clauses: &[Clause], body: &Expr) {
        let binders = clauses.iter().filter_map(|clause| match clause {
            Clause::Generator(pattern, _) => Some(self.printer.pattern(pattern)),
            _ => None,
        });
        let label = format!("{lead} {}", binders.format(", "));
        self.branch(&label, whole.ty.to_string(), whole.span, |tree| {
            clauses.iter().for_each(|clause| tree.clause(clause));
            tree.expr(body);
        });
    }
}

/// The word that starts a compound domain.
fn constructor(ty: &Type) -> String {
    ty.to_string().chars().take_while(|letter| letter.is_alphabetic()).collect()
}
