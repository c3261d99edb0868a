//! Puts the columns of one parameter's table in the order of its type, and leaves out notes.

use std::borrow::Cow;

use itertools::Itertools;

use super::ROWS_SAMPLED;
use super::cell::Cells;
use super::headers::{heads_notes, loosely};
use super::sheet::{Cell, Row, in_order};
use crate::diagnostic::Diagnostic;
use crate::spec::{DeclarationKind, DomainExpr, DomainKind, Spec, Type};

/// Headers that say which end of an arrow their column holds.
const ENDS: [[&str; 3]; 2] = [["from", "source", "origin"], ["to", "target", "destination"]];

/// The loose name of each scalar domain in this one, from the left, or nothing where it has none.
fn scalar_names(spec: &Spec, domain: &DomainExpr) -> Vec<String> {
    match (&*domain.kind, &domain.ty) {
        (DomainKind::Named(id), ty) => match &spec.declaration(*id).kind {
            DeclarationKind::Domain(inner) if !ty.is_scalar() => scalar_names(spec, inner),
            _ => vec![loosely(&spec.declaration(*id).name)],
        },
        (DomainKind::Compound { parts, .. }, ty) => {
            let positions = matches!(ty, Type::Sequence(_)).then(String::new);
            positions
                .into_iter()
                .chain(parts.iter().flat_map(|it| scalar_names(spec, it)))
                .collect()
        }
        (_, Type::Enum(new) | Type::Unnamed(new)) => vec![loosely(&new.name)],
        _ => vec![String::new()],
    }
}

impl Cells<'_, '_> {
    /// The rows with a column for each of `fields`, if the header and the cells show which is which.
    /// Otherwise only columns of notes go, and never so many that fewer than `least` are left.
    pub(super) fn arranged<'r>(
        &mut self,
        rows: &'r [Row],
        fields: &[Type],
        least: usize,
    ) -> Cow<'r, [Row]> {
        let (top, sample) = (&rows[0], &rows[1..rows.len().min(ROWS_SAMPLED)]);
        if sample.is_empty() {
            return rows.into();
        }
        let order = self.places(top, sample, fields).unwrap_or_else(|| {
            let kept =
                (0..top.len()).filter(|at| *at == 0 || !self.is_notes(top, sample, *at, fields));
            Some(kept.collect_vec())
                .filter(|it| it.len() >= least)
                .unwrap_or((0..top.len()).collect())
        });
        if order.iter().copied().eq(0..top.len()) {
            return rows.into();
        }
        let mut is_kept = vec![false; top.len()];
        order.iter().for_each(|at| is_kept[*at] = true);
        for (cell, _) in top.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept).take(10) {
            let name = &self.reader.instance.spec.declaration(self.reader.target).name;
            let warning = Diagnostic::warning(format!("this column is no part of `{name}`"));
            self.reader
                .warnings
                .push(warning.at(cell.span, format!("{}: ignored", cell.address())));
        }
        in_order(rows, &order).into()
    }

    /// Whether most of the column's filled cells are of the type. One slip does not move a column.
    fn holds(&mut self, sample: &[Row], at: usize, ty: &Type) -> Option<bool> {
        let cells = sample.iter().map(|row| &row[at]).filter(|it| !it.is_blank()).collect_vec();
        let fitting = cells.iter().filter(|cell| self.fits(cell, ty)).count();
        (!cells.is_empty()).then_some(2 * fitting > cells.len())
    }

    fn is_words(&mut self, cell: &Cell, fields: &[Type]) -> bool {
        // `x` and `n` are likelier to be headers than truth values.
        let mut types = fields.iter().filter(|ty| **ty != Type::Bool || cell.text.len() > 1);
        cell.text.starts_with(char::is_alphabetic) && !types.any(|ty| self.fits(cell, ty))
    }

    fn is_notes(&mut self, top: &[Cell], sample: &[Row], at: usize, fields: &[Type]) -> bool {
        self.is_words(&top[at], fields)
            && (heads_notes(&top[at].text)
                || fields.iter().all(|ty| self.holds(sample, at, ty) == Some(false)))
    }

    /// The column of each field: the one whose header names its domain, or else that holds its type.
    fn places(&mut self, top: &[Cell], sample: &[Row], fields: &[Type]) -> Option<Vec<usize>> {
        if top.len() < fields.len() || !top.iter().all(|cell| self.is_words(cell, fields)) {
            return None;
        }
        let spec = &self.reader.instance.spec;
        let mut names = match &spec.declaration(self.reader.target).kind {
            DeclarationKind::Given(domain) | DeclarationKind::Find(domain) => {
                scalar_names(spec, domain)
            }
            _ => vec![],
        };
        names.resize(fields.iter().take_while(|ty| ty.is_scalar()).count(), String::new());
        let headers = top.iter().map(|cell| loosely(&cell.text)).collect_vec();
        let named = |field: usize| {
            let name =
                names.get(field).filter(|it| names.iter().filter(|n| n == it).count() == 1)?;
            headers.iter().positions(|header| header == name).exactly_one().ok()
        };
        let mut places = (0..fields.len()).map(named).collect_vec();
        let (mut is_turned, mut is_guess) = (false, false);
        // Ones and noughts suit two types, so placing one type may settle another.
        for ty in fields.iter().chain(fields) {
            let open = (0..fields.len()).filter(|at| fields[*at] == *ty && places[*at].is_none());
            let open = open.collect_vec();
            let free = (0..top.len()).filter(|at| !places.contains(&Some(*at)));
            let free = free.filter(|at| !heads_notes(&headers[*at]));
            let mut suited = free
                .filter(|at| self.holds(sample, *at, ty).unwrap_or(!ty.is_scalar()))
                .collect_vec();
            if suited.len() == open.len() {
                let end = |at: usize| ENDS.iter().position(|end| end.contains(&&*headers[at]));
                // Only the two ends change places, since the other headers say nothing of order.
                let place = |which| suited.iter().position(|at| end(*at) == Some(which));
                if let Some((from, to)) = place(0).zip(place(1)).filter(|(from, to)| from > to) {
                    suited.swap(from, to);
                    is_turned = true;
                }
                is_guess |= suited.len() > 2
                    || suited.len() == 2 && suited.iter().any(|at| end(*at).is_none());
                open.iter().zip(suited).for_each(|(field, at)| places[*field] = Some(at));
            }
        }
        // Words down the first column may stand for integer indices.
        let has_labels = fields.first() == Some(&Type::Int) && !places.contains(&Some(0));
        let is_sure = !has_labels || named(0).is_some();
        let places = places.into_iter().collect::<Option<Vec<_>>>().filter(|_| is_sure)?;
        if is_guess && (is_turned || !places.is_sorted()) {
            let order = places.iter().map(|at| &top[*at].text).join(", ");
            let warning =
                Diagnostic::warning(format!("the columns are taken in the order {order}"));
            let help = "if that is wrong, put them in the order of the domain";
            self.reader.warnings.push(warning.at(top[0].span, top[0].address()).help(help));
        }
        Some(places)
    }
}
