//! `given`, `find` and `letting`.

use super::checker::Checker;
use super::faults::{Checked, all};
use super::names::Meaning;
use super::nodes::{apply, values_of};
use super::statements::SpecBuilder;
use super::types::require_modest;
use crate::diagnostic::Diagnostic;
use crate::print::shortened;
use crate::spec::{
    DeclId, Declaration, DeclarationKind, DomainExpr, Expr, ExprKind, Name, NewType, Op,
    Requirement, Type,
};
use crate::syntax::token::Dialect;
use crate::syntax::tree::{self, Definition, Word};

/// How deep an expression is with the aliases in it written out.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    lettings: usize,
    levels: usize,
}

impl SpecBuilder<'_> {
    fn next_id(&self) -> DeclId {
        DeclId(self.spec.declarations.len())
    }

    /// Whether the name is still free. If not, that is reported.
    fn claim(&mut self, word: &Word) -> bool {
        let owners = self
            .names
            .members
            .get(&word.name)
            .into_iter()
            .flatten()
            .map(|(owner, _)| self.spec.declaration(*owner));
        let mut owners = owners.filter(|owner| matches!(owner.kind, DeclarationKind::Enum(_)));
        let (first, label) = match (self.names.declared.get(&word.name), owners.next()) {
            (Some(id), _) => (self.spec.declaration(*id).span, "first declared here".into()),
            (_, Some(owner)) => (owner.span, format!("it is a member of `{}`", owner.name)),
            _ => return true,
        };
        let error = Diagnostic::error(format!("`{}` is declared twice", word.name));
        self.errors.push(error.at(word.span, "declared again here").at(first, label));
        false
    }

    /// `None` stands for a definition that was refused.
    fn declare(
        &mut self,
        word: &Word,
        definition: Option<(Type, DeclarationKind)>,
    ) -> Option<DeclId> {
        let definition =
            definition.filter(|(ty, _)| self.check(|_| require_modest(ty, word.span)).is_some());
        let Some((ty, kind)) = definition.filter(|(_, kind)| self.is_shallow(word, kind)) else {
            self.names.broken.insert(word.name.clone());
            return None;
        };
        let id = self.claim(word).then(|| self.next_id())?;
        self.names.declared.insert(word.name.clone(), id);
        self.spec.declarations.push(Declaration {
            name: word.name.clone(),
            span: word.span,
            ty,
            kind,
        });
        Some(id)
    }

    /// Later stages write an alias out where it is used, so a chain of them nests.
    fn is_shallow(&mut self, word: &Word, kind: &DeclarationKind) -> bool {
        const MOST_LETTINGS: usize = 5000;
        /// What the stack can take. An operator is one or two levels, and so is each name on the way.
        const DEEPEST: usize = 30_000;
        let DeclarationKind::Alias(meaning) = kind else { return true };
        let inner = self.nesting(meaning);
        let nesting = Nesting { lettings: inner.lettings + 1, ..inner };
        self.alias_depths.insert(self.next_id(), nesting);
        let problem = match nesting {
            Nesting { lettings, .. } if lettings > MOST_LETTINGS => {
                format!("`{}` ends a chain of more than {MOST_LETTINGS} lettings", word.name)
            }
            Nesting { levels, .. } if levels > DEEPEST => format!(
                "with its lettings written out, `{}` is more than {DEEPEST} levels deep",
                word.name
            ),
            _ => return true,
        };
        let advice = "make some of them `find`s, each with a constraint that defines it";
        self.errors.push(Diagnostic::error(problem).at(word.span, "").help(advice));
        false
    }

    fn nesting(&self, expr: &Expr) -> Nesting {
        let inner = match &expr.kind {
            ExprKind::Decision(id)
                if matches!(self.spec.declaration(*id).kind, DeclarationKind::Alias(_)) =>
            {
                self.alias_depths[id]
            }
            _ => expr.children().into_iter().map(|child| self.nesting(child)).fold(
                Nesting::default(),
                |a, b| Nesting {
                    lettings: a.lettings.max(b.lettings),
                    levels: a.levels.max(b.levels),
                },
            ),
        };
        Nesting { levels: inner.levels + 1, ..inner }
    }

    fn new_type(&self, word: &Word) -> NewType {
        NewType { id: self.next_id(), name: word.name.clone() }
    }

    pub(super) fn given(&mut self, written: &tree::Declaration) {
        let Definition::Within(domain) = &written.definition else {
            for word in &written.names {
                self.declare(
                    word,
                    Some((Type::Enum(self.new_type(word)), DeclarationKind::GivenEnum)),
                );
            }
            return;
        };
        if self.dialect == Dialect::Prime {
            self.declare_bounds(domain);
        }
        self.variables(&written.names, domain, DeclarationKind::Given);
    }

    pub(super) fn find(&mut self, written: &tree::Declaration) {
        if let Definition::Within(domain) = &written.definition {
            self.variables(&written.names, domain, DeclarationKind::Find);
        }
    }

    fn variables(
        &mut self,
        names: &[Word],
        domain: &tree::Domain,
        kind: fn(DomainExpr) -> DeclarationKind,
    ) {
        let domain = self.check(|checker| checker.domain(domain));
        for word in names {
            self.declare(word, domain.clone().map(|domain| (domain.ty.clone(), kind(domain))));
        }
    }

    /// In Essence' a `given` matrix defines the new names that stand as the ends of its indices.
    fn declare_bounds(&mut self, mut domain: &tree::Domain) {
        let mut indices = vec![];
        while let tree::DomainKind::Matrix(more, entry) = &domain.unbracketed().kind {
            indices.extend(more);
            domain = entry;
        }
        let mut bounds: Vec<(Word, usize, bool)> = vec![];
        for (dimension, index) in indices.into_iter().enumerate() {
            let tree::DomainKind::Scalar(tree::Scalar::Int, Some(ranges)) = &index.kind else {
                continue;
            };
            let [tree::Expr { kind: tree::ExprKind::Range(low, high), .. }] = &ranges[..] else {
                continue;
            };
            for (end, upper) in [(low, false), (high, true)] {
                if let Some((name, end)) = end.as_ref().and_then(|end| end.name().zip(Some(end)))
                    && !Checker::new(&self.spec, &self.names).is_known(name)
                    && bounds.iter().all(|(word, ..)| word.name != *name)
                {
                    bounds.push((Word { name: name.clone(), span: end.span }, dimension, upper));
                }
            }
        }
        let matrix = DeclId(self.next_id().0 + bounds.len());
        for (word, dimension, upper) in bounds {
            self.declare(
                &word,
                Some((Type::Int, DeclarationKind::GivenBound { matrix, dimension, upper })),
            );
        }
    }

    pub(super) fn letting(&mut self, written: &tree::Declaration) {
        let definition = match &written.definition {
            Definition::Value { domain: Some(domain), value } => {
                return self.typed_letting(&written.names, domain, value);
            }
            Definition::Value { value, .. } if let Some(members) = self.new_names_in(value) => {
                let name = &written.names[0].name;
                let error = Diagnostic::error("none of these names is declared").at(value.span, "");
                let listed = members.iter().map(|it| &*it.name).collect::<Vec<_>>().join(", ");
                let meant = format!("letting {name} be new type enum {{{}}}", shortened(listed));
                self.errors.push(error.help(format!("to declare them, write `{meant}`")));
                self.names.broken.extend(members.into_iter().map(|member| member.name));
                None
            }
            Definition::Value { value, .. } => self.check(|checker| checker.definition(value)),
            Definition::Domain(domain) => {
                self.check(|checker| checker.domain(domain)).map(named_domain)
            }
            Definition::Enum(members) => {
                return written.names.iter().for_each(|word| self.enumeration(word, members));
            }
            Definition::Unnamed(size) => return self.unnamed(&written.names, size),
            Definition::Within(_) | Definition::GivenEnum { .. } => None,
        };
        for word in &written.names {
            self.declare(word, definition.clone());
        }
    }

    /// The members of a set of several names, if all are unknown.
    fn new_names_in(&self, set: &tree::Expr) -> Option<Vec<Word>> {
        let tree::ExprKind::Set(members) = &set.kind else { return None };
        let checker = Checker::new(&self.spec, &self.names);
        let is_new = |name: &&Name| !checker.is_known(name) && !self.names.broken.contains(*name);
        let word =
            |it: &tree::Expr| Some(Word { name: it.name().filter(is_new)?.clone(), span: it.span });
        members.iter().map(word).collect::<Option<Vec<_>>>().filter(|words| words.len() > 1)
    }

    fn enumeration(&mut self, word: &Word, members: &[Word]) {
        let ty = Type::Enum(self.new_type(word));
        let Some(id) = self.declare(word, Some((ty, DeclarationKind::Enum(vec![])))) else {
            return self.names.broken.extend(members.iter().map(|member| member.name.clone()));
        };
        for (position, member) in (1..).zip(members) {
            if self.claim(member) {
                self.names
                    .members
                    .entry(member.name.clone())
                    .or_default()
                    .insert(0, (id, position));
            }
        }
        self.spec.declarations[id.0].kind =
            DeclarationKind::Enum(members.iter().map(|it| it.name.clone()).collect());
    }

    fn unnamed(&mut self, names: &[Word], size: &tree::Expr) {
        let size = self.check(|checker| {
            let size = checker.standalone(size, &Type::Int)?;
            checker.require_constant(
                &size,
                "the size of a type",
                "make the type large enough, and use a subset of it",
            )?;
            Ok(size)
        });
        for word in names {
            let ty = Type::Unnamed(self.new_type(word));
            self.declare(word, size.clone().map(|size| (ty, DeclarationKind::Unnamed { size })));
        }
    }

    /// The `letting m : D = e` of Essence', where `e` must lie in `D`.
    fn typed_letting(&mut self, names: &[Word], domain: &tree::Domain, value: &tree::Expr) {
        let checked = self.check(|checker| {
            let domain = checker.domain(domain)?;
            let value = checker.standalone(value, &domain.ty)?;
            checker.require_constant(
                &value,
                "a `letting` with a domain",
                "leave the domain out",
            )?;
            Ok((checker.with_indices(value, &domain)?, domain))
        });
        for word in names {
            let definition = checked
                .clone()
                .map(|(value, _)| (value.ty.clone(), DeclarationKind::Constant(value)));
            if let Some((id, (value, domain))) =
                self.declare(word, definition).zip(checked.as_ref())
            {
                let name = Expr::new(ExprKind::Constant(id), value.ty.clone(), word.span);
                let condition = apply(
                    Op::In,
                    [name, values_of(domain, domain.span)],
                    Type::Bool,
                    word.span.to(domain.span),
                );
                self.spec.requirements.push(Requirement { condition, after: id.0 + 1 });
            }
        }
    }
}

fn named_domain(domain: DomainExpr) -> (Type, DeclarationKind) {
    (domain.ty.clone(), DeclarationKind::Domain(domain))
}

impl Checker<'_> {
    fn definition(&mut self, written: &tree::Expr) -> Checked<(Type, DeclarationKind)> {
        if let Some(name) = written.name()
            && let Some(Meaning::Domain(domain)) = self.meaning(name, &Type::Any, written.span)?
        {
            return Ok(named_domain(domain));
        }
        let value = self.closed(written, &Type::Any)?;
        let kind = if self.decision_in(&value).is_some() {
            DeclarationKind::Alias
        } else {
            DeclarationKind::Constant
        };
        Ok((value.ty.clone(), kind(value)))
    }

    /// Gives the lists in `value` the indices that `domain` declares for them.
    fn with_indices(&self, value: Expr, domain: &DomainExpr) -> Checked<Expr> {
        let Some((index, entry)) = self.part_of(domain, 0).zip(self.part_of(domain, 1)) else {
            return Ok(value);
        };
        let (kind, has_indices) = match &value.kind {
            ExprKind::Matrix { entries, index } => {
                let entries = all(entries.iter().map(|it| self.with_indices(it.clone(), &entry)))?;
                (ExprKind::Matrix { entries, index: index.clone() }, index.is_some())
            }
            ExprKind::Comprehension { body, clauses } => {
                let body = self.with_indices(body.clone(), &entry)?;
                (ExprKind::Comprehension { body, clauses: clauses.clone() }, false)
            }
            _ => return Ok(value),
        };
        let listed = Expr::new(kind, value.ty.clone(), value.span);
        if has_indices { Ok(listed) } else { self.reindexed(listed, index, value.span) }
    }
}
