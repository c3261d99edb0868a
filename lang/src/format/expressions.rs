//! Expressions. Their brackets are the author's, so no operator changes its operands.

use pretty::DocAllocator;

use super::Notation;
use super::domains::Place;
use super::writer::{Doc, INDENT, Packing, Writer};
use crate::source::Span;
use crate::syntax::Level;
use crate::syntax::token::Operator;
use crate::syntax::tree::{Domain, DomainKind, Expr, ExprKind, Link, Scalar, Statement};

fn is_short(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Tagged(..) | ExprKind::Name(_) => true,
        ExprKind::Negate(inner) => is_short(inner),
        ExprKind::Maplet(from, to) => is_short(from) && is_short(to),
        ExprKind::Tuple(parts) | ExprKind::Set(parts) => {
            parts.len() <= 4 && parts.iter().all(is_short)
        }
        _ => false,
    }
}

impl<'a> Writer<'a> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Doc<'a> {
        let comments = self.leading(expr.span.start);
        let counts =
            |span| self.readings.as_ref().is_some_and(|readings| readings.counted.contains(span));
        let bare = expr.unbracketed();
        if counts(&bare.span) {
            return comments + "toInt(" + self.leading(bare.span.start) + self.form(bare) + ")";
        }
        comments + self.form(expr)
    }

    /// As [`Self::expr`], where no tighter operator is near, so that `!(x in s)` can be `x ∉ s`.
    pub(super) fn loose(&mut self, expr: &Expr) -> Doc<'a> {
        if let (ExprKind::Not(inner), Notation::Unicode) = (&expr.kind, self.notation)
            && let Some((item, link)) = inner.unbracketed().binary()
            && link.operator == Operator::In
            && !link.operand.ends_in_quantifier()
        {
            return self.expr(item) + " ∉ " + self.expr(&link.operand);
        }
        self.expr(expr)
    }

    fn form(&mut self, expr: &Expr) -> Doc<'a> {
        let (span, written) = (expr.span, self.written(expr.span));
        match &expr.kind {
            ExprKind::Bool(value) => self.text(value.to_string()),
            ExprKind::Int(number) => self.text(number.to_string()),
            ExprKind::Tagged(number, tag) => self.text(format!("{number}:{tag}")),
            ExprKind::Name(name) => self.text(&**name),
            ExprKind::Bracketed(inner) => self.loose(inner).nest(1).parens(),
            ExprKind::Not(inner) => {
                self.text(if self.in_paper(written.starts_with('¬')) { "¬" } else { "!" })
                    + self.expr(inner)
            }
            ExprKind::Negate(inner) => self.text("-") + self.expr(inner),
            ExprKind::Factorial(inner) => self.expr(inner) + "!",
            ExprKind::Bars(inner) => self.expr(inner).enclose("|", "|"),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, span),
            ExprKind::Index(whole, indices) => {
                self.expr(whole) + self.arguments(["[", "]"], indices, span.end)
            }
            ExprKind::Maplet(from, to) => {
                self.expr(from)
                    + " "
                    + self.symbol("-->", "↦", from.span, to.span)
                    + " "
                    + self.expr(to)
            }
            ExprKind::Range(low, high) => {
                let [low, high] = [low, high].map(|end| end.as_ref().map(|end| self.expr(end)));
                self.arena.nil() + low + ".." + high
            }
            ExprKind::Tuple(parts)
                if self.notation != Notation::Ascii && !written.ends_with(')') =>
            {
                self.list(["⟨", "⟩"], parts, span.end)
            }
            ExprKind::Tuple(parts) => {
                self.list([if parts.len() < 2 { "tuple(" } else { "(" }, ")"], parts, span.end)
            }
            ExprKind::Set(_) if written == "∅" && self.notation != Notation::Ascii => {
                self.text(written)
            }
            ExprKind::Set(members) => self.list(["{", "}"], members, span.end),
            ExprKind::Aggregate(kind, fields) => {
                let write = |this: &mut Self, (name, value): &(_, _)| {
                    this.word(name) + " = " + this.expr(value)
                };
                self.text(kind.keyword())
                    + " "
                    + self.bracketed(
                        ["{", "}"],
                        (fields, span.end),
                        Packing::Stacked,
                        |it| it.0.span,
                        write,
                    )
            }
            ExprKind::Comprehension { braces: true, .. } => {
                let brackets = if self.readings.is_some() { ["toSet([", "])"] } else { ["{", "}"] };
                self.matrix(brackets, expr, None, span)
            }
            ExprKind::Matrix(_) | ExprKind::Comprehension { .. } => {
                self.matrix(["[", "]"], expr, None, span)
            }
            ExprKind::Indexed(entries, index) => {
                self.matrix(["[", "]"], entries, Some(index), span)
            }
            ExprKind::Quantified(quantifier, items, body) => {
                self.quantified(*quantifier, items, body, written)
            }
            ExprKind::Domain(domain) if !written.starts_with('`') && self.readings.is_none() => {
                self.domain(domain, Place::Whole)
            }
            ExprKind::Domain(domain) => self.domain(domain, Place::Whole).enclose("`", "`"),
            // Once its Booleans are written as numbers, the type would no longer fit.
            ExprKind::Annotated(inner, _)
                if let Some(readings) = &self.readings
                    && readings
                        .counted
                        .iter()
                        .any(|&it| it != inner.span && inner.span.contains(it)) =>
            {
                self.expr(inner)
            }
            ExprKind::Annotated(inner, domain)
                if !written.ends_with('`')
                    && self.notation != Notation::Ascii
                    && is_plain(domain) =>
            {
                self.expr(inner) + ":" + self.domain(domain, Place::Part)
            }
            ExprKind::Annotated(inner, domain) => {
                self.expr(inner) + " : " + self.domain(domain, Place::Whole).enclose("`", "`")
            }
            ExprKind::Local(value, statements) => self.with_locals(value, statements, span),
        }
    }

    fn chain(&mut self, first: &Expr, links: &[Link]) -> Doc<'a> {
        if let [Link { operator: Operator::NotIn, operand, .. }] = links
            && self.notation == Notation::Ascii
        {
            return self.text("!(") + self.expr(first) + " in " + self.expr(operand) + ")";
        }
        let level = links.first().map_or(Level::Power, |link| link.operator.level(self.dialect));
        let operand = if level <= Level::And { Self::loose } else { Self::expr };
        let (first, mut rest) = (operand(self, first), self.arena.nil());
        for link in links {
            let written = self.written(link.span);
            let symbol = if link.operator == Operator::Minus {
                "-"
            } else {
                self.spell(link.operator.spelling(), written)
            };
            let start = link.operand.span.start;
            let joint = match level {
                Level::Power if symbol == "^" => self.text(symbol),
                Level::Power => self.text(" ") + symbol + " ",
                Level::Comparison | Level::Membership if stays_close(&link.operand) => {
                    self.text(" ") + symbol + " "
                }
                Level::Implication | Level::Comparison | Level::Membership => {
                    self.text(" ") + symbol + self.kept_break(start)
                }
                _ => self.gap(start, self.arena.line()) + self.leading(start) + symbol + " ",
            };
            rest = rest + joint + operand(self, &link.operand);
        }
        let hangs = matches!(level, Level::Implication | Level::Comparison | Level::Membership)
            && !links.iter().all(|link| level != Level::Implication && stays_close(&link.operand));
        (first + rest.nest(if hangs { INDENT } else { 0 })).group()
    }

    /// A break before `position`, which is certain if the author made it.
    pub(super) fn kept_break(&mut self, position: u32) -> Doc<'a> {
        let line =
            if self.starts_line(position) { self.arena.hardline() } else { self.arena.line() };
        self.gap(position, line)
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Doc<'a> {
        if let Some(definition) = self.readings.as_ref().and_then(|it| it.definitions.get(&span)) {
            return self.text(definition);
        }
        let is_builtin = self
            .readings
            .as_ref()
            .is_some_and(|it| callee.name().is_some_and(|name| !it.declared.contains(name)));
        match (callee.name().filter(|_| is_builtin).map(|name| &**name), arguments) {
            (Some("alldifferent"), _) => {
                self.text("allDiff") + self.arguments(["(", ")"], arguments, span.end)
            }
            (Some(name @ ("together" | "apart")), [elements @ .., partition])
                if elements.len() > 1 =>
            {
                let set = self.list(["{", "}"], elements, partition.span.start);
                self.text(name) + "(" + set + ", " + self.expr(partition) + ")"
            }
            (Some(name @ ("min" | "max")), [_, _, ..]) => {
                self.text(name) + self.list(["([", "])"], arguments, span.end)
            }
            _ => self.expr(callee) + self.arguments(["(", ")"], arguments, span.end),
        }
    }

    /// A lone argument that has brackets of its own shares their lines.
    fn arguments(
        &mut self,
        brackets @ [open, close]: [&'a str; 2],
        arguments: &[Expr],
        end: u32,
    ) -> Doc<'a> {
        match arguments {
            [only]
                if ends_in_bracket(only)
                    || matches!(only.kind, ExprKind::Name(_) | ExprKind::Int(_)) =>
            {
                self.expr(only).enclose(open, close)
            }
            _ => self.list(brackets, arguments, end),
        }
    }

    pub(super) fn list(&mut self, brackets: [&'a str; 2], items: &[Expr], end: u32) -> Doc<'a> {
        self.bracketed(brackets, (items, end), self.packing(items), |item| item.span, Self::loose)
    }

    /// Rows that the author gave a line each stay so.
    fn packing(&self, items: &[Expr]) -> Packing {
        let mut gaps =
            items.windows(2).map(|pair| self.slice(pair[0].span.end..pair[1].span.start));
        match items {
            [_, _, ..] if gaps.all(|gap| gap.contains('\n')) => Packing::Rows,
            _ if items.iter().all(is_short) => Packing::Filled,
            _ => Packing::Stacked,
        }
    }

    fn matrix(
        &mut self,
        brackets: [&'a str; 2],
        entries: &Expr,
        index: Option<&Domain>,
        span: Span,
    ) -> Doc<'a> {
        let start = match &entries.kind {
            ExprKind::Matrix(items) => items.first().map(|first| first.span.start),
            ExprKind::Comprehension { body, .. } => Some(body.span.start),
            _ => None,
        };
        self.enclosed(brackets, start.map(|start| start..span.end), |this| {
            let entries = match &entries.kind {
                ExprKind::Matrix(items) => {
                    this.separated(items, this.packing(items), |item| item.span, Self::loose)
                }
                ExprKind::Comprehension { body, items, .. } => this.comprehension(body, items),
                _ => this.arena.nil(),
            };
            let Some(index) = index else { return entries };
            entries
                + ";"
                + this.gap(index.span.start, this.arena.line())
                + this.domain(index, Place::Whole)
        })
    }

    fn with_locals(&mut self, value: &Expr, statements: &[Statement], span: Span) -> Doc<'a> {
        self.enclosed(["{", "}"], Some(value.span.start..span.end), |this| {
            let value = this.expr(value) + " @";
            statements.iter().fold(value, |all, statement| {
                let start = statement.span.start;
                all + this.gap(start, this.arena.line())
                    + this.leading(start)
                    + this.statement(statement)
            })
        })
    }
}

/// Whether it stays on the line of the comparison before it.
fn stays_close(expr: &Expr) -> bool {
    ends_in_bracket(expr) || is_short(expr)
}

fn ends_in_bracket(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Matrix(_)
            | ExprKind::Comprehension { .. }
            | ExprKind::Indexed(..)
            | ExprKind::Set(_)
    )
}

/// Whether the paper's `{}:D` can be written with no doubt about where `D` ends.
fn is_plain(domain: &Domain) -> bool {
    match &domain.kind {
        DomainKind::Scalar(Scalar::Int | Scalar::Bool | Scalar::Named(_), _) => true,
        DomainKind::Collection { member, .. } => is_plain(member),
        _ => false,
    }
}
