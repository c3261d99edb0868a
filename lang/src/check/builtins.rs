//! Calls, and the built-ins that need more than a row in the table of signatures.

use super::checker::Checker;
use super::definitions::defined_names;
use super::faults::{Checked, about, all, both, fail, plural};
use super::graphs::GRAPH_OPERATORS;
use super::literals::{CONSTRUCTORS, literal_number};
use super::nodes::{apply, as_set, compare, comprehension, fold, list, truth, values_of};
use super::selection::field;

use super::types::{dimensions, part, unify};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{Comparison, Expr, Fold, Op, Type};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::syntax::vocabulary::{is_attribute, is_builtin};
use crate::syntax::{MAX_DEPTH, too_deep};

/// The built-ins of this file, and how many arguments each takes at least and at most.
const SPECIAL: &[(&str, usize, usize)] = &[
    ("image", 2, 2),
    ("active", 2, 2),
    ("flatten", 1, 2),
    ("concatenate", 1, 1),
    ("cat", 1, usize::MAX),
    ("list", 0, usize::MAX),
    ("transform", 2, 2),
    ("quickPermutationOrder", 2, 2),
    ("dontCare", 1, 1),
    ("makeTable", 1, 1),
    ("indexOf", 1, 1),
];

impl Checker<'_> {
    /// A declared name hides a built-in only if it can be applied, so `max` can name an integer.
    pub(super) fn call(
        &mut self,
        callee: &tree::Expr,
        arguments: &[tree::Expr],
        hint: &Type,
        span: Span,
    ) -> Checked<Expr> {
        let name = match &callee.kind {
            Written::Bool(true) => return self.infer_all(arguments).map(|_| truth(true, span)),
            Written::Name(name) if !self.is_known(name) && !is_builtin(name) => {
                return fail(self.unknown(name, "function", callee.span));
            }
            Written::Name(name) if !self.is_known(name) => {
                return self.builtin(name, arguments, hint, span);
            }
            _ => callee.name(),
        };
        let callee = self.infer(callee)?;
        let applies = matches!(
            callee.ty,
            Type::Function(..) | Type::Sequence(_) | Type::Permutation(_) | Type::Relation(_)
        );
        match name {
            Some(name) if !applies && is_builtin(name) => self.builtin(name, arguments, hint, span),
            _ => self.application(callee, arguments, span),
        }
    }

    pub(super) fn builtin(
        &mut self,
        name: &str,
        written: &[tree::Expr],
        hint: &Type,
        span: Span,
    ) -> Checked<Expr> {
        if let Some(&(_, least, most)) = SPECIAL.iter().find(|row| row.0 == name) {
            require_arguments(name, least, most, written.len(), span)?;
        }
        match name {
            _ if CONSTRUCTORS.contains(&name) => self.constructor(name, written, hint, span),
            _ if is_attribute(name) => self.property(name, written, span),
            _ if let Some(row) = GRAPH_OPERATORS.iter().find(|row| row.0.name() == name) => {
                self.graph_operator(*row, written, span)
            }
            "image" => {
                let function = self.infer(&written[0])?;
                self.image(function, &written[1], span)
            }
            "active" => match self.infer(&written[0])? {
                variant if matches!(variant.ty, Type::Variant(_)) => Ok(apply(
                    Op::Active(field(&variant, &written[1])?),
                    [variant],
                    Type::Bool,
                    span,
                )),
                other => fail(about("`active` needs a variant", [&other])),
            },
            "transform" | "quickPermutationOrder" => {
                // The permutations may differ in type, so they make no matrix.
                let listed =
                    if let Written::Matrix(each) = &written[0].kind { each } else { &written[..1] };
                let (permutations, value) = both(self.infer_all(listed), self.infer(&written[1]))?;
                let image = transformed(permutations, &value, span)?;
                Ok(if name == "transform" {
                    image
                } else {
                    compare(Comparison::LessEqual, value, image, span)
                })
            }
            "makeTable" => self.expect(&written[0], &Type::Bool),
            "sum" | "product" => {
                let numbers = Type::list_of(Type::Int);
                let operands = all(written.iter().map(|argument| self.expr(argument, &numbers)))?;
                let operands =
                    operands.into_iter().map(|operand| self.count_members(operand)).collect();
                self.overloaded(name, operands, span)
            }
            _ => {
                let operands = self.infer_all(written)?;
                self.builtin_on(name, operands, span)
            }
        }
    }

    fn builtin_on(&mut self, name: &str, operands: Vec<Expr>, span: Span) -> Checked<Expr> {
        match (name, &operands[..]) {
            ("flatten", [matrix]) => flattened(matrix, dimensions(&matrix.ty).0.max(1) - 1, span),
            ("flatten", [depth, matrix]) => match literal_number(depth).map(usize::try_from) {
                Some(Ok(depth)) => flattened(matrix, depth, span),
                _ => fail(
                    Diagnostic::error("the depth of `flatten` must be a plain number")
                        .at(depth.span, ""),
                ),
            },
            ("concatenate", [matrix]) => flattened(matrix, 1, span),
            ("cat" | "list", _) => self.joined(name, operands, span),
            ("dontCare", [value]) => self.is_least(value, span),
            ("indexOf", [matrix]) => Ok(values_of(&self.indices_of(matrix)?, span)),
            ("min" | "max", [_, _, ..]) => {
                let (entries, ty) = self.alike(operands, &format!("the arguments of `{name}`"))?;
                self.overloaded(name, vec![list(entries, ty, span)], span)
            }
            ("together" | "apart", [elements @ .., partition]) if !elements.is_empty() => {
                let set = self.group_of(elements, &part(&partition.ty, 0))?;
                self.overloaded(name, vec![set, partition.clone()], span)
            }
            // Conjure counts every point of a declared permutation as defined.
            ("defined", [permutation]) if matches!(permutation.ty, Type::Permutation(_)) => {
                match self.domain_of(permutation).and_then(|domain| self.part_of(&domain, 0)) {
                    Some(points) => Ok(values_of(&points, span)),
                    None => self.overloaded(name, operands, span),
                }
            }
            _ if defined_names().any(|defined| defined == name) => {
                self.by_definition(name, operands, span)
            }
            _ => self.overloaded(name, operands, span),
        }
    }

    /// `image(f, x)` is `f(x)`, unless `x` is a set of arguments, which has the set of their images.
    fn image(&mut self, function: Expr, written: &tree::Expr, span: Span) -> Checked<Expr> {
        let (
            Type::Function(..) | Type::Sequence(_) | Type::Permutation(_),
            Some(Type::Tuple(pair)),
        ) = (&function.ty, function.ty.member())
        else {
            return self.application(function, std::slice::from_ref(written), span);
        };
        let argument = self.expr(written, &pair[0])?;
        if unify(&argument.ty, &pair[0]).is_some() || !matches!(argument.ty, Type::Set(_)) {
            return self.applied(function, argument, span);
        }
        let (generator, member) = self.each(&self.fit(argument, &Type::set_of(pair[0].clone()))?);
        let (clauses, image) = match function.ty {
            Type::Permutation(_) => (vec![generator], self.applied(function, member, span)?),
            _ => {
                let images = self.overloaded("imageSet", vec![function, member], span)?;
                let (inner, image) = self.each(&images);
                (vec![generator, inner], image)
            }
        };
        Ok(as_set(comprehension(image, clauses, span)))
    }

    /// The set that `together` is asked about: the paper lists its members, and Conjure's manual
    /// gives a list.
    fn group_of(&self, elements: &[Expr], element: &Type) -> Checked<Expr> {
        match elements {
            [only] if only.ty != *element && only.ty.member().is_some() => Ok(as_set(only.clone())),
            _ => {
                let span = elements[0].span.to(elements[elements.len() - 1].span);
                let (members, ty) = self.alike(elements.to_vec(), "these elements")?;
                Ok(apply(Op::MakeSet, members, Type::set_of(ty), span))
            }
        }
    }

    /// `cat` joins matrices end to end, and `list` lists every entry of its arguments.
    fn joined(&mut self, name: &str, operands: Vec<Expr>, span: Span) -> Checked<Expr> {
        let rows =
            all(operands.into_iter().map(|operand| match (name, dimensions(&operand.ty).0) {
                ("list", 0) => Ok(list(vec![operand.clone()], operand.ty.clone(), operand.span)),
                ("list", count) => flattened(&operand, count - 1, operand.span),
                _ => flattened(&operand, 0, operand.span),
            }))?;
        let (rows, ty) = self.alike(rows, &format!("the arguments of `{name}`"))?;
        flattened(&list(rows, ty, span), 1, span)
    }

    /// That `value` is the first of its domain.
    fn is_least(&mut self, value: &Expr, span: Span) -> Checked<Expr> {
        let Some(domain) = self.domain_of(value) else {
            return fail(about("`dontCare` needs a variable with a declared domain", [value]));
        };
        let values = values_of(&domain, span);
        let (test, clauses) = match &value.ty {
            ty if ty.is_scalar() => {
                return Ok(compare(
                    Comparison::Equal,
                    value.clone(),
                    fold(Fold::Min, values, span),
                    span,
                ));
            }
            Type::Matrix { entry, .. } => {
                let (generator, index) = self.each(&values_of(&self.indices_of(value)?, span));
                let entry = apply(Op::Index, [value.clone(), index], (**entry).clone(), span);
                (self.is_least(&entry, span)?, vec![generator])
            }
            _ => {
                let (generator, other) = self.each(&values);
                let order = Op::TildeCompare(Comparison::LessEqual);
                (apply(order, [value.clone(), other], Type::Bool, span), vec![generator])
            }
        };
        Ok(fold(Fold::And, comprehension(test, clauses, span), span))
    }
}

pub(super) fn require_arguments(
    name: &str,
    least: usize,
    most: usize,
    found: usize,
    span: Span,
) -> Checked<()> {
    let wanted = match found {
        _ if (least..=most).contains(&found) => return Ok(()),
        _ if least == most => plural(least, "argument"),
        _ if found < least => format!("at least {}", plural(least, "argument")),
        _ => format!("at most {}", plural(most, "argument")),
    };
    fail(
        Diagnostic::error(format!("`{name}` takes {wanted}"))
            .at(span, format!("this gives it {found}")),
    )
}

pub(super) fn flattened(matrix: &Expr, depth: usize, span: Span) -> Checked<Expr> {
    let (count, innermost) = dimensions(&matrix.ty);
    if count <= depth && *innermost != Type::Any {
        let wanted = if depth == 0 {
            String::new()
        } else {
            format!(" with {}", plural(depth + 1, "dimension"))
        };
        return fail(about(format!("expected a matrix{wanted}"), [matrix]));
    }
    let depth = depth.min(count.max(1) - 1);
    let entry = (0..=depth).fold(matrix.ty.clone(), |ty, _| part(&ty, 1));
    Ok(apply(Op::Flatten(depth), [matrix.clone()], Type::list_of(entry), span))
}

fn transformed(each: Vec<Expr>, value: &Expr, span: Span) -> Checked<Expr> {
    if each.len() > MAX_DEPTH {
        return fail(too_deep(span));
    }
    each.iter().try_fold(value.clone(), |value, permutation| match permutation.ty {
        Type::Permutation(_) => {
            let ty = value.ty.clone();
            Ok(apply(Op::Transform, [permutation.clone(), value], ty, span))
        }
        _ => fail(
            about("expected a permutation", [permutation]).help("write `transform([p, q], x)`"),
        ),
    })
}

#[cfg(test)]
#[test]
fn the_vocabulary_has_each_function_that_has_a_rule() {
    use std::collections::BTreeSet;
    let special = SPECIAL.iter().map(|row| row.0).chain(CONSTRUCTORS.iter().copied());
    let special = special.chain(GRAPH_OPERATORS.map(|row| row.0.name()));
    let named = super::signatures::overloaded_names()
        .filter(|name| !name.ends_with("lex") && *name != "in");
    assert_eq!(
        BTreeSet::from_iter(named.chain(special).chain(defined_names())),
        BTreeSet::from_iter(crate::syntax::vocabulary::FUNCTIONS.iter().copied())
    );
}
