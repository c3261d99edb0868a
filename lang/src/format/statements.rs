//! Statements and declarations.

use itertools::Itertools;
use pretty::DocAllocator;

use super::Notation;
use super::domains::Place;
use super::writer::{Doc, INDENT, Packing, Writer};
use crate::spec::Direction;
use crate::syntax::tree::{
    Declaration, Definition, Domain, DomainKind, Expr, ExprKind, File, Scalar, Statement,
    StatementKind,
};

impl<'a> Writer<'a> {
    pub(super) fn file(&mut self, file: &File) -> Doc<'a> {
        let mut all = self.arena.nil();
        for (position, statement) in file.statements.iter().enumerate() {
            let start = statement.span.start;
            if position > 0 {
                all = all + self.gap(start, self.arena.hardline()) + self.blank_line(start);
            }
            all = all + self.leading(start) + self.statement(statement);
            for word in statement.declared_words() {
                if let Some(law) =
                    self.readings.as_ref().and_then(|it| it.tree_laws.get(&word.name))
                {
                    all = all + self.arena.hardline() + self.text(law);
                }
            }
        }
        all + self.closing(u32::MAX, self.arena.nil()).0
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Doc<'a> {
        match &statement.kind {
            StatementKind::Language { name, version } => {
                let version = version.iter().map(|part| &part.name).join(".");
                self.text(format!("language {} {version}", name.name).trim_end())
            }
            StatementKind::Given(all) => self.declarations("given ", all),
            StatementKind::Find(all) => self.declarations("find ", all),
            StatementKind::Letting(all) => self.declarations("letting ", all),
            StatementKind::Where(items) => self.items("where", items),
            StatementKind::SuchThat(items) => self.items("such that", items),
            StatementKind::Objective(direction, objective) => {
                let keyword =
                    if *direction == Direction::Minimising { "minimising" } else { "maximising" };
                self.items(keyword, std::slice::from_ref(objective))
            }
            StatementKind::Branching(order) => {
                // The typed spec keeps nothing of this statement, so there are no readings for it.
                let readings = self.readings.take();
                let order = self.expr(order);
                self.readings = readings;
                self.text("branching on ") + order
            }
            StatementKind::Heuristic(name) => self.text("heuristic ") + self.word(name),
        }
    }

    /// Several items get a line each.
    fn items(&mut self, keyword: &'a str, items: &[Expr]) -> Doc<'a> {
        let start = items.first().map_or(0, |first| first.span.start);
        let line = if items.len() > 1 || self.starts_line(start) {
            self.arena.hardline()
        } else {
            self.arena.line()
        };
        let body = self.gap(start, line)
            + self.separated(items, Packing::Rows, |item| item.span, Self::loose);
        (self.text(keyword) + body.nest(INDENT)).group()
    }

    fn declarations(&mut self, keyword: &'a str, all: &[Declaration]) -> Doc<'a> {
        let on_own_lines =
            all.iter().skip(1).any(|declaration| self.starts_line(declaration.span.start));
        let packing = if on_own_lines { Packing::Rows } else { Packing::Stacked };
        let indent = if all.len() > 1 { keyword.len() as isize } else { 0 };
        let first = self.leading(all.first().map_or(0, |first| first.span.start));
        let rest = self.separated(all, packing, |declaration| declaration.span, Self::declaration);
        (self.text(keyword) + first.nest(keyword.len() as isize) + rest.nest(indent)).group()
    }

    fn declaration(&mut self, declaration: &Declaration) -> Doc<'a> {
        let names = self
            .separated(&declaration.names, Packing::Filled, |word| word.span, Self::word)
            .nest(INDENT);
        let after_names = declaration.names.last().map_or(0, |last| last.span.end);
        let definition = match &declaration.definition {
            Definition::Within(domain) => self.text(" : ") + self.domain(domain, Place::Whole),
            Definition::GivenEnum { short: true } if self.notation != Notation::Ascii => {
                self.text(" enum(...)")
            }
            Definition::GivenEnum { .. } => self.text(" new type enum"),
            Definition::Value { domain, value } => {
                let typed = domain
                    .as_ref()
                    .map(|domain| self.text(" : ") + self.domain(domain, Place::Whole));
                let between = self
                    .slice(domain.as_ref().map_or(after_names, |it| it.span.end)..value.span.start);
                let keeps_sign =
                    between.trim_start().starts_with('=') && self.notation != Notation::Ascii;
                self.arena.nil() + typed + if keeps_sign { " =" } else { " be" } + self.value(value)
            }
            Definition::Domain(domain) => {
                let was_short = !self.slice(after_names..domain.span.start).contains("domain");
                let is_short = self.in_paper(was_short) && announces_itself(domain);
                self.text(if is_short { " be " } else { " be domain " })
                    + self.domain(domain, Place::Whole)
            }
            Definition::Enum(members) => {
                let members = (&members[..], declaration.span.end);
                self.text(" be new type enum ")
                    + self.bracketed(["{", "}"], members, Packing::Filled, |it| it.span, Self::word)
            }
            Definition::Unnamed(size) => self.text(" be new type of size ") + self.expr(size),
        };
        (names + definition).group()
    }

    /// A value that ends in a bracket starts on the line of its name.
    fn value(&mut self, value: &Expr) -> Doc<'a> {
        match value.kind {
            ExprKind::Chain(..) | ExprKind::Quantified(..) => {
                (self.gap(value.span.start, self.arena.line()) + self.expr(value)).nest(INDENT)
            }
            _ => self.arena.space() + self.expr(value),
        }
    }
}

/// Whether its first word shows that it is a domain, so that `be` needs no `domain` after it.
fn announces_itself(domain: &Domain) -> bool {
    matches!(
        domain.kind,
        DomainKind::Scalar(Scalar::Int | Scalar::Bool, _) | DomainKind::Collection { .. }
    )
}
