//! The facts that make up the value of a set, function, relation or partition, whatever its
//! representation: `3 in s`, `f(1) = 2`, `together({1, 2}, p)`.

use essence_lang::check::Scope;
use essence_lang::control::{Control, Halt};
use essence_lang::instance::{Binding, Instance};
use essence_lang::model::Model;
use essence_lang::print;
use essence_lang::source::Sources;
use essence_lang::spec::{DeclId, Type};
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

use crate::flat::Bit;
use crate::ground::Flat;

/// The most rows or columns of a table.
pub(super) const LONGEST_SIDE: u64 = 40;

/// The facts about one `find`, in rows and columns.
#[derive(Debug)]
pub(super) struct Facts {
    pub(super) variable: DeclId,
    /// Such as `a with b`: what a mark in a row and a column says.
    pub(super) legend: &'static str,
    pub(super) rows: Vec<String>,
    pub(super) columns: Vec<String>,
    /// Row by row: each as Essence, and what it comes to in this model.
    pub(super) texts: Vec<String>,
    pub(super) bits: Vec<Bit>,
}

/// A scalar along the side of a table. A member of an unnamed type is just its number.
pub(super) fn label(instance: &Instance, value: i64, ty: &Type) -> String {
    match ty {
        Type::Unnamed(_) => value.to_string(),
        _ => print::value(instance, &Value::scalar(value, ty), ty),
    }
}

impl Facts {
    /// `None` if the variable is too large, or its members are not scalars.
    pub(super) fn of(variable: DeclId, instance: &Instance) -> Option<Self> {
        let declared = instance.spec.declaration(variable);
        let Binding::Domain(Some(domain)) = instance.binding(variable) else { return None };
        let (name, mut types, mut domains) = (&declared.name, declared.ty.parts(), domain.parts());
        if let ([Type::Tuple(fields)], [Domain::Tuple(parts)], Type::Set(_)) =
            (&types[..], &domains[..], &declared.ty)
        {
            (types, domains) = (fields.to_vec(), parts.clone());
        }
        let side = |(ty, domain): (&Type, &Domain)| {
            let values = domain.scalars().filter(|values| values.len() <= LONGEST_SIDE)?;
            Some(
                values
                    .iter()
                    .map(|it| print::value(instance, &Value::scalar(it, ty), ty))
                    .collect_vec(),
            )
        };
        let sides: Vec<_> = types.iter().zip(&domains).map(side).collect::<Option<_>>()?;
        type Wording = fn(&str, &str, &str) -> String;
        let image: Wording = |name, a, b| format!("{name}({a}) = {b}");
        let (legend, rows, columns, wording): (_, _, _, Wording) = match (domain, &sides[..]) {
            (Domain::Set { .. } | Domain::MSet { .. }, [members]) => {
                ("members", vec![String::new()], members, |name, _, b| format!("{b} in {name}"))
            }
            (Domain::Set { .. } | Domain::Relation { .. }, [from, to]) => {
                ("pairs", from.clone(), to, |name, a, b| format!("({a}, {b}) in {name}"))
            }
            (Domain::Function { .. }, [from, to]) => ("images", from.clone(), to, image),
            (Domain::Permutation { .. }, [points]) => ("images", points.clone(), points, image),
            (Domain::Sequence { size, .. }, [entries]) if size.max <= LONGEST_SIDE as i64 => {
                ("entries", (1..=size.max).map(|at| at.to_string()).collect(), entries, image)
            }
            (Domain::Partition { .. }, [members]) => {
                ("together", members.clone(), members, |name, a, b| {
                    format!("together({{{a}, {b}}}, {name})")
                })
            }
            _ => return None,
        };
        let texts =
            rows.iter().cartesian_product(columns).map(|(a, b)| wording(name, a, b)).collect();
        let is_unnamed = |ty: Option<&Type>| matches!(ty, Some(Type::Unnamed(_)));
        let labels = |names: &[String], ty| {
            let number = |name: &String| name.rsplit('_').next().unwrap_or_default().to_owned();
            if is_unnamed(ty) { names.iter().map(number).collect() } else { names.to_vec() }
        };
        let (rows, columns) = (labels(&rows, types.first()), labels(columns, types.last()));
        Some(Self { variable, legend, rows, columns, texts, bits: vec![] })
    }

    /// Refines and grounds each fact, just as if it were a constraint.
    pub(super) fn grounded(
        mut self,
        model: &Model,
        flat: &mut Flat,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (mut sources, scope) = (Sources::default(), Scope::for_instance(&model.instance));
        let read = |text: &String| {
            let file = sources.add("<fact>", text);
            scope.expression(&sources, file, Some(&Type::Bool))
        };
        let facts: Vec<_> = self.texts.iter().map(read).try_collect()?;
        let extended = model.extended(model.instance.clone(), &facts, control)?;
        for position in model.constraints.len()..extended.constraints.len() {
            let roots = flat.constraints(&extended, [position], control)?;
            self.bits.push(flat.graph.all(roots.iter().map(|root| root.bit).collect()));
        }
        Ok(self)
    }
}
