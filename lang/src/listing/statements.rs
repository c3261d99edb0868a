//! Puts the statements of a model in order, each under a comment that says where it came from.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::layout::{self, Doc, hanging, text};
use super::savile_row::Helper;
use super::writer::{Dialect, Letting, Writer};
use crate::control::Halt;
use crate::model::{Constraint, Goal, Items, Line, Model, Purpose, Variable};
use crate::print::{self, Printer};
use crate::refine::build::terms;
use crate::source::Span;
use crate::spec::{
    Attribute, Declaration, DeclarationKind, Direction, DomainExpr, DomainKind, Fold, Spec, Type,
};

pub(super) fn is_boolean(variable: &Variable) -> bool {
    variable.domain.shown.ty == Type::Bool && variable.domain.values.len() == 2
}

impl Model {
    /// Where the constraint at that position came from, as one line with no control characters.
    pub fn origin(&self, position: usize) -> String {
        let Constraint { purpose, rule, span, .. } = &self.constraints[position];
        let (spec, printer) = (&self.instance.spec, Printer::for_instance(&self.instance));
        let origin = match *purpose {
            Purpose::Structure(id) | Purpose::Channel(id) => {
                let Declaration { name, kind, .. } = spec.declaration(id);
                let attribute = if let DeclarationKind::Find(domain) = kind {
                    attribute_at(spec, domain, *span)
                } else {
                    None
                };
                match attribute {
                    Some(Attribute { kind, value: Some(value), .. }) => {
                        format!("{name}: {rule} ({kind} {})", printer.expr(value).text)
                    }
                    Some(Attribute { kind, .. }) => format!("{name}: {rule} ({kind})"),
                    None => format!("{name}: {rule}"),
                }
            }
            Purpose::Spec(number) => match spec.constraints.get(number) {
                Some(source) => format!("From: {}", print::shortened(printer.expr(source).text)),
                None => "An added constraint".into(),
            },
            Purpose::Objective => "The objective must be defined.".into(),
            Purpose::Symmetry => format!("Only when one solution is wanted: {rule}"),
        };
        print::harmless(&origin).split_whitespace().join(" ")
    }
}

impl Writer<'_> {
    pub(super) fn statements(
        mut self,
        model: &Model,
        break_symmetry: bool,
    ) -> Result<Vec<Line>, Halt> {
        let mut finds = self.finds(model)?;
        let mut problem = vec![];
        if let Some(goal) = &model.objective {
            problem.extend(self.objective(goal)?);
        }
        let kept = model.constraints.iter().enumerate();
        let kept = kept
            .filter(|(_, constraint)| break_symmetry || constraint.purpose != Purpose::Symmetry)
            .collect_vec();
        if self.dialect == Dialect::Strict {
            let goal =
                model.objective.iter().map(|goal| terms::fold(Fold::Sum, goal.terms.clone()));
            let terms = kept.iter().map(|(_, constraint)| constraint.term.clone()).chain(goal);
            self.mention_every_integer(model, &terms.collect_vec())?;
        }
        let (helpers, total) = (std::mem::take(&mut self.helpers), kept.len());
        let is_empty = total + helpers.len() == 0;
        problem.extend([blank(), plain(if is_empty { "such that true" } else { "such that" })]);
        let mut last_origin = String::new();
        for (count, &(position, constraint)) in kept.iter().enumerate() {
            self.place = constraint.span;
            let origin = model.origin(position);
            let mut lines = vec![];
            if origin != last_origin {
                problem.extend((count > 0).then(blank));
                lines = self.comment(&origin, constraint.span);
            }
            let comma = if count + 1 < total + helpers.len() { "," } else { "" };
            let doc = self.term(&constraint.term)?.into_boolean().doc.append(comma);
            lines.extend(self.laid_out(&doc, constraint.span));
            problem
                .extend(lines.into_iter().map(|line| Line { constraint: Some(position), ..line }));
            last_origin = origin;
        }
        for (count, Helper { remark, declaration, definition }) in helpers.iter().enumerate() {
            let comma = if count + 1 < helpers.len() { "," } else { "" };
            finds.push(plain(declaration));
            problem.extend((total + count > 0).then(blank));
            problem.extend(self.comment(remark, Span::default()));
            problem.extend(self.laid_out(&definition.doc.clone().append(comma), Span::default()));
        }
        let (constants, matrices) = self.used_lettings(finds.iter().chain(&problem));
        Ok([vec![plain("language ESSENCE' 1.0")], constants, matrices, finds, problem].concat())
    }

    fn finds(&mut self, model: &Model) -> Result<Vec<Line>, Halt> {
        let (mut lines, mut last_owner, levels) = (vec![], None, model.levels());
        for (variable, name) in model.variables.iter().zip(self.variable_names.clone()) {
            let declaration = self.instance.spec.declaration(variable.owner);
            self.place = declaration.span;
            if last_owner.replace(variable.owner) != Some(variable.owner) {
                let is_plain = name == *declaration.name && variable.indices.is_empty();
                lines.extend((!is_plain || lines.is_empty()).then(blank));
                let representations = levels.iter().filter(|level| level.owner == variable.owner);
                let representations =
                    representations.map(|level| &level.representation).join(" of ");
                if let DeclarationKind::Find(domain) = &declaration.kind
                    && name != *declaration.name
                {
                    let domain = print::shortened(self.printer.domain(domain));
                    let held = if representations.is_empty() { "" } else { ", held as " };
                    lines.extend(self.comment(
                        &format!("{} : {domain}{held}{representations}", declaration.name),
                        self.place,
                    ));
                }
            }
            let cell =
                if is_boolean(variable) { "bool".into() } else { self.axis(&variable.domain)? };
            let indices: Vec<_> =
                variable.indices.iter().map(|axis| self.axis(axis).map(text)).try_collect()?;
            let domain = match indices.is_empty() {
                true => text(cell),
                false => {
                    let indices = layout::enclosed(
                        "matrix indexed by [",
                        layout::filled(layout::with_commas(indices)),
                        "]",
                    );
                    layout::stacked(vec![indices, text(format!("of {cell}"))])
                }
            };
            lines.extend(
                self.laid_out(&hanging(text(format!("find {name} :")), domain), self.place),
            );
        }
        Ok(lines)
    }

    fn objective(&mut self, goal: &Goal) -> Result<Vec<Line>, Halt> {
        self.place = goal.span;
        let phrase = match &goal.terms {
            Items::One(term) if term.is_bool && self.dialect == Dialect::Strict => {
                let truth = self.term(term)?;
                self.as_integer_objective(truth)
            }
            Items::One(term) => self.term(term)?.into_integer(),
            Items::Each(terms) if terms.is_empty() => return Ok(vec![]),
            terms => self.entries(terms)?,
        };
        let word =
            if goal.direction == Direction::Minimising { "minimising" } else { "maximising" };
        Ok([vec![blank()], self.laid_out(&hanging(text(word), phrase.doc), goal.span)].concat())
    }

    /// The constants and the matrices that these lines need. A part that was written and then
    /// looked up as a whole leaves others behind.
    fn used_lettings<'l>(&self, users: impl Iterator<Item = &'l Line>) -> (Vec<Line>, Vec<Line>) {
        if self.dialect == Dialect::AsWritten {
            return (vec![], vec![]);
        }
        let mut used: FxHashSet<String> = users.flat_map(names_in).collect();
        let (mut constants, mut matrices) = (vec![], vec![]);
        for Letting { name, comment: remark, definition, span, is_matrix } in
            self.lettings.iter().rev()
        {
            if !used.contains(name) {
                continue;
            }
            let statement = self
                .laid_out(&hanging(text(format!("letting {name} be")), definition.clone()), *span);
            used.extend(statement.iter().flat_map(names_in));
            if *is_matrix { &mut matrices } else { &mut constants }
                .push([self.comment(remark, *span), statement].concat());
        }
        let section = |lettings: Vec<Vec<Line>>| {
            let gap = (!lettings.is_empty()).then(blank);
            gap.into_iter().chain(lettings.into_iter().rev().flatten()).collect()
        };
        (section(constants), section(matrices))
    }
}

fn names_in(line: &Line) -> impl Iterator<Item = String> {
    let code = if line.text.starts_with('$') { "" } else { &line.text };
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())).map(String::from)
}

fn plain(text: &str) -> Line {
    Line { text: text.into(), span: None, constraint: None }
}

fn blank() -> Line {
    plain("")
}

impl Writer<'_> {
    fn laid_out(&self, doc: &Doc, span: Span) -> Vec<Line> {
        let line = |(text, narrower): (String, Option<Span>)| Line {
            text,
            span: narrower.or(Some(span)).filter(|span| !span.is_empty()),
            constraint: None,
        };
        layout::lines(doc, self.width).into_iter().map(line).collect()
    }

    /// No character of `remark` can end the comment.
    fn comment(&self, remark: &str, span: Span) -> Vec<Line> {
        let words = print::harmless(remark).split_whitespace().map(text).collect_vec();
        let span = Some(span).filter(|span| !span.is_empty());
        let lines = layout::paragraph(words, self.width).filter(|line| !line.is_empty());
        lines.map(|line| Line { text: format!("$ {line}"), span, constraint: None }).collect()
    }
}

/// The attribute that is written at `span`, somewhere in the domain.
fn attribute_at<'s>(spec: &'s Spec, domain: &'s DomainExpr, span: Span) -> Option<&'s Attribute> {
    let DomainKind::Compound { attributes, parts } = &*spec.opened(domain).kind else {
        return None;
    };
    let own = attributes.iter().filter(|attribute| attribute.span == span).exactly_one();
    own.ok().or_else(|| parts.iter().find_map(|part| attribute_at(spec, part, span)))
}
