//! The state of one listing: the names given out, the `letting`s made, and the open binders.

use rustc_hash::{FxHashMap, FxHashSet};

use super::binders::Binder;
use super::layout::{self, Doc};
use super::savile_row::{Helper, unlike_a_cell};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::model::{ESSENCE_WORDS, Identifiers, Variable, plain};
use crate::print::Printer;
use crate::source::Span;
use crate::spec::{Expr, Pattern};
use crate::value::IntSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Only Booleans, integers and matrices: every other known part becomes a matrix.
    Strict,
    /// Known parts stay as the spec has them. Nothing is evaluated, and nothing can fail.
    AsWritten,
}

pub(super) struct Letting {
    pub(super) name: String,
    pub(super) comment: String,
    /// What follows `be`.
    pub(super) definition: Doc,
    pub(super) span: Span,
    /// Matrices are long, so they go below the other constants.
    pub(super) is_matrix: bool,
}

pub(super) struct Writer<'a> {
    pub(super) instance: &'a Instance,
    pub(super) variables: &'a [Variable],
    pub(super) variable_names: Vec<String>,
    pub(super) dialect: Dialect,
    pub(super) evaluator: Evaluator<'a>,
    /// Knows the names that the open binders have been given.
    pub(super) printer: Printer<'a>,
    pub(super) binders: Vec<Binder>,
    /// The members that the open unrolled loops are at.
    pub(super) meanings: Vec<(Pattern, Expr)>,
    /// Each mentions only earlier ones.
    pub(super) lettings: Vec<Letting>,
    /// The source being written, which a refusal points at.
    pub(super) place: Span,
    /// For a comprehension that has nothing else to range over.
    pub(super) once: String,
    /// The spec's own domains that have been written, by their values.
    pub(super) named_domains: FxHashMap<IntSet, String>,
    /// The columns of a line.
    pub(super) width: usize,
    pub(super) helpers: Vec<Helper>,
    globals: Identifiers,
    /// The names kept for the spec's own declarations, until a `letting` claims them.
    reserved: FxHashMap<String, String>,
    bound_names: FxHashSet<String>,
    /// The name of each `letting`, by its stem and its definition.
    declared: FxHashMap<(String, String), String>,
    control: Control,
    allowance: u64,
}

impl<'a> Writer<'a> {
    /// `allowance` caps the terms written and the matrix entries computed.
    pub(super) fn new(
        instance: &'a Instance,
        variables: &'a [Variable],
        dialect: Dialect,
        allowance: u64,
        control: &Control,
    ) -> Self {
        let is_strict = dialect == Dialect::Strict;
        let mut globals = Identifiers::avoiding(if is_strict { ESSENCE_WORDS } else { "" });
        let mut name = |wanted: &str| match is_strict {
            true => globals.fresh(&unlike_a_cell(&plain(wanted), variables)),
            false => {
                globals.take(wanted);
                wanted.to_string()
            }
        };
        let variable_names = variables.iter().map(|variable| name(&variable.name)).collect();
        let declared = instance.spec.declarations.iter();
        let reserved =
            declared.map(|declared| (declared.name.to_string(), name(&declared.name))).collect();
        Self {
            instance,
            variables,
            variable_names,
            dialect,
            evaluator: Evaluator::new(instance, control),
            printer: Printer::for_instance(instance),
            binders: vec![],
            meanings: vec![],
            lettings: vec![],
            place: Span::default(),
            once: if is_strict { globals.fresh("once") } else { String::new() },
            named_domains: FxHashMap::default(),
            width: layout::WIDTH,
            helpers: vec![],
            globals,
            reserved,
            bound_names: FxHashSet::default(),
            declared: FxHashMap::default(),
            control: control.clone(),
            allowance,
        }
    }

    pub(super) fn can_afford(&self, work: u64) -> bool {
        work <= self.allowance
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Halt> {
        if !self.can_afford(work) {
            return Err(Diagnostic::error("this is too large to write as Essence'")
                .at(self.place, "its parameters would need too large a matrix")
                .help("try smaller parameters, or export to another format")
                .into());
        }
        self.allowance -= work;
        self.poll()
    }

    pub(super) fn poll(&self) -> Result<(), Halt> {
        self.control.check()
    }

    /// The name of a `letting` with this definition, which is made unless there is one.
    pub(super) fn declare(&mut self, mut letting: Letting) -> String {
        let key = (letting.name.clone(), layout::one_line(&letting.definition));
        if let Some(name) = self.declared.get(&key) {
            return name.clone();
        }
        let name =
            self.reserved.remove(&letting.name).unwrap_or_else(|| self.fresh_name(&letting.name));
        letting.name = name.clone();
        self.lettings.push(letting);
        self.declared.insert(key, name.clone());
        name
    }

    /// A name for a new declaration.
    pub(super) fn fresh_name(&mut self, wanted: &str) -> String {
        loop {
            let name = self.globals.fresh(wanted);
            if !self.bound_names.contains(&name) {
                return name;
            }
        }
    }

    /// A name like `wanted` that hides no other.
    pub(super) fn bound_name(&mut self, wanted: &str) -> String {
        let stem = if self.dialect == Dialect::Strict { plain(wanted) } else { wanted.to_string() };
        let mut name = stem.clone();
        for number in 2.. {
            let is_open = self.binders.iter().any(|binder| binder.name == name);
            if !is_open && !self.globals.is_taken(&name) {
                break;
            }
            name = format!("{stem}{number}");
        }
        self.bound_names.insert(name.clone());
        name
    }
}
