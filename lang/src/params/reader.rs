//! Reads the value that a file supplies for one declaration.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::document::{Kind, Node};
use super::entries::{Entry, Supplied};
use super::{doubts, literal, names};
use crate::check::{LettingKind, Scope};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::{Binding, Instance};
use crate::print;
use crate::source::{Sources, Span};
use crate::spec::{DeclId, DeclarationKind, Name, NewType, Type};
use crate::syntax::plain;
use crate::value::{Domain, Occurrences, Value};

/// For each parameter, since a column of dates has the same fault in every row.
const MOST_DOUBTS: usize = 3;

/// The way from a name down to a part of its value, written out only for an error.
#[derive(Clone, Copy)]
pub(super) enum Path<'p> {
    Name(&'p str),
    Item(&'p Path<'p>, i64),
    Key(&'p Path<'p>, &'p Node),
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Path::Name(name) => f.write_str(name),
            Path::Item(whole, position) => write!(f, "{whole}[{position}]"),
            Path::Key(whole, key) => write!(f, "{whole}[{}]", key.text().unwrap_or("…")),
        }
    }
}

impl Path<'_> {
    pub(super) fn error(self, span: Span, problem: impl fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("in `{self}`, {problem}")).at(span, "")
    }
}

/// A type, and the domain within it that a value must be in.
#[derive(Clone, Copy)]
pub(super) struct Shape<'s> {
    pub(super) ty: &'s Type,
    pub(super) domain: &'s Domain,
}

pub(super) struct Reader<'a> {
    /// Has the declarations before `target` bound, at least.
    pub(super) instance: &'a Instance,
    pub(super) scope: &'a Scope<'a>,
    pub(super) sources: &'a Sources,
    pub(super) control: &'a Control,
    pub(super) target: DeclId,
    pub(super) warnings: Vec<Diagnostic>,
    positions: FxHashMap<DeclId, FxHashMap<&'a str, i64>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        scope: &'a Scope<'a>,
        sources: &'a Sources,
        control: &'a Control,
        target: DeclId,
    ) -> Self {
        Self {
            instance,
            scope,
            sources,
            control,
            target,
            warnings: vec![],
            positions: FxHashMap::default(),
        }
    }

    pub(super) fn rule(&self) -> Occurrences {
        match self.instance.spec.declaration(self.target).kind {
            DeclarationKind::Find(_) => Occurrences::OfAll,
            _ => Occurrences::OfThosePresent,
        }
    }

    pub(super) fn read(&mut self, entry: &Entry, domain: &Domain) -> Result<Value, Halt> {
        let declaration = self.instance.spec.declaration(self.target);
        let (path, shape) = (Path::Name(&declaration.name), Shape { ty: &declaration.ty, domain });
        let mut read = match &entry.supplied {
            Supplied::Letting(..) => {
                self.letting(entry).and_then(|expr| self.settle(&expr, shape, path))
            }
            Supplied::Table(table) => {
                let mut read = table.node(self, shape).and_then(|it| self.node(&it, shape, path));
                if let Err(Halt::Failed(errors)) = &mut read {
                    errors.iter_mut().for_each(|error| table.add_addresses(error));
                }
                read
            }
            Supplied::Ignored => Err(path.error(entry.span, "expected a value").into()),
            Supplied::Data(node) | Supplied::Labels(node) => {
                self.node(node, shape, path).or_else(|halt| {
                    // `[(1, 2), (3, 4)]` is Essence, although it parses as YAML.
                    let text = self.sources.slice(node.span);
                    let retried = node
                        .text()
                        .is_none()
                        .then(|| self.expression(text, node.span, shape, path).ok());
                    retried.flatten().ok_or(halt)
                })
            }
        };
        if let Err(Halt::Failed(errors)) = &mut read
            && let [only] = &mut errors[..]
        {
            let declared = print::shortened(print::domain(self.instance, domain, shape.ty));
            only.notes.insert(0, format!("`{path}` is declared as {declared}"));
        }
        read
    }

    pub(super) fn node(&mut self, node: &Node, shape: Shape, path: Path) -> Result<Value, Halt> {
        let value = match node.text().map(str::trim) {
            Some("") => return Err(path.error(node.span, "the value is missing").into()),
            Some(text) => match self.scalar(text, shape.ty) {
                Some(value) => value,
                None => return self.string(node, text, shape, path),
            },
            None => {
                self.control.check()?;
                self.compound(node, shape, path)?
            }
        };
        self.checked(value, node.span, shape, path)
    }

    /// Checks the outermost level, since the parts were checked as they were read.
    pub(super) fn checked(
        &self,
        value: Value,
        span: Span,
        shape: Shape,
        path: Path,
    ) -> Result<Value, Halt> {
        match shape.domain.check_attributes(&value, self.rule()) {
            Ok(()) => Ok(value),
            Err(fault) => Err(path
                .error(span, print::fault(self.instance, &value, shape.ty, shape.domain, &fault))
                .into()),
        }
    }

    pub(super) fn scalar(&mut self, text: &str, ty: &Type) -> Option<Value> {
        match ty {
            Type::Int | Type::Tagged(_) => literal::integer(text).map(Value::Int),
            // An earlier parameter may be called `off`.
            Type::Bool if text == "off" && self.has_earlier_flag(text) => None,
            Type::Bool => literal::boolean(text).map(Value::Bool),
            Type::Enum(new) => self.position(new, &plain(text)).map(Value::Int),
            Type::Unnamed(new) => {
                let text = plain(text);
                let number = names::unquoted(&text)
                    .strip_prefix(names::unquoted(&new.name))?
                    .strip_prefix('_')?;
                number.parse().ok().map(Value::Int)
            }
            _ => None,
        }
    }

    fn has_earlier_flag(&self, name: &str) -> bool {
        let earlier = &self.instance.spec.declarations[..self.target.0];
        earlier.iter().any(|declared| *declared.name == *name && declared.ty == Type::Bool)
    }

    pub(super) fn member_names(&self, new: &NewType) -> &'a [Name] {
        match self.instance.binding(new.id) {
            Binding::Enum(members) => members,
            _ => &[],
        }
    }

    fn position(&mut self, new: &NewType, text: &str) -> Option<i64> {
        let members = self.member_names(new).iter().map(|member| &**member).zip(1..);
        // Exact names come last, so they win.
        let spellings = || {
            members
                .clone()
                .map(|(name, position)| (names::unquoted(name).trim(), position))
                .chain(members.clone())
        };
        self.positions.entry(new.id).or_insert_with(|| spellings().collect()).get(text).copied()
    }

    /// A scalar that is no plain literal is an Essence expression.
    fn string(&mut self, node: &Node, text: &str, shape: Shape, path: Path) -> Result<Value, Halt> {
        let is_one_word = !text.contains(['(', '[', '{', '|', '+', '*']);
        let read = self.expression(text, node.span, shape, path);
        if *shape.ty == Type::Int {
            self.doubt(text, node.span, path);
        }
        read.map_err(|halt| match shape.ty {
            Type::Enum(new) if is_one_word => {
                let error =
                    path.error(node.span, format!("`{text}` is not a member of {}", new.name));
                self.with_members(error, text, new).into()
            }
            Type::Int if literal::overflows(text) => {
                path.error(node.span, "this integer does not fit in 64 bits").into()
            }
            _ if node.is_null() || text.parse::<f64>().is_ok() => self.mismatch(node, shape, path),
            _ => halt,
        })
    }

    /// Adds the member that `text` is a slip for, or else all of them.
    pub(super) fn with_members(&self, error: Diagnostic, text: &str, new: &NewType) -> Diagnostic {
        let members = || self.member_names(new).iter().map(|member| &**member);
        match names::nearest(text, members()) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => error.note(format!(
                "its members are {}",
                print::shortened(members().take(50).join(", "))
            )),
        }
    }

    /// Warns of an integer in a file that is read as arithmetic, and may not be meant so.
    fn doubt(&mut self, text: &str, span: Span, path: Path) {
        let is_in_file = !self.sources.name(span.file).starts_with("<value of");
        let Some((doubt, advice)) = doubts::about_arithmetic(text) else { return };
        if !is_in_file || self.warnings.len() >= MOST_DOUBTS {
            return;
        }
        let value = self.with_expression(text, span, &Type::Int, |expr| self.evaluate(expr, path));
        if let Ok(Value::Int(number)) = value {
            let text = print::shortened(text.into());
            let warning = Diagnostic::warning(format!("in `{path}`, `{text}` is read as {number}"));
            self.warnings.push(warning.at(span, doubt).help(advice));
        }
    }

    pub(super) fn mismatch(&self, node: &Node, shape: Shape, path: Path) -> Halt {
        let expected = match shape.ty {
            Type::Int | Type::Tagged(_) => "an integer".into(),
            Type::Bool => "`true` or `false`".into(),
            Type::Enum(new) | Type::Unnamed(new) => format!("a member of {}", new.name),
            Type::Record(_) | Type::Variant(_) => "a mapping from field names".into(),
            Type::Function(..) => "a mapping, or a list of `[argument, value]` pairs".into(),
            Type::Relation(_) => "a list of tuples".into(),
            Type::Partition(_) => "a list of parts".into(),
            Type::Permutation(_) => "a list of cycles".into(),
            ty => format!("a list for a {ty}"),
        };
        let found = match &node.kind {
            Kind::Scalar(text) => format!("`{}`", print::shortened(text.to_string())),
            Kind::List(_) => "a list".into(),
            Kind::Mapping(_) => "a mapping".into(),
        };
        path.error(node.span, format!("expected {expected}, but found {found}")).into()
    }
}

/// The members of a given enum.
pub(super) fn enum_members(entry: &Entry) -> Result<Vec<Name>, Diagnostic> {
    let path = Path::Name(&entry.name);
    let node = match &entry.supplied {
        Supplied::Letting(_, LettingKind::Enum(members)) => return Ok(members.clone()),
        Supplied::Letting(..) | Supplied::Table(_) | Supplied::Ignored => {
            let example = format!("write `letting {path} be new type enum {{a, b}}`");
            return Err(path.error(entry.span, "expected the members of an enum").help(example));
        }
        Supplied::Data(node) | Supplied::Labels(node) => node,
    };
    let items = node.items().ok_or_else(|| {
        path.error(node.span, "expected a list of names").help(format!("write `{path}: [a, b]`"))
    })?;
    let mut seen = FxHashMap::default();
    let members = items.into_iter().zip(1..).map(|(item, position)| {
        let error = |problem: String| Path::Item(&path, position).error(item.span, problem);
        let name = item
            .text()
            .and_then(names::from_text)
            .ok_or_else(|| error("expected a name".into()))?;
        match seen.insert(name.clone(), item.span) {
            Some(first) => Err(error(format!("`{name}` is listed twice")).at(first, "first here")),
            None => Ok(name),
        }
    });
    members.collect()
}
