//! Sends each operator to its symbolic form, if it has one.

use essence_lang::spec::{Comparison, Expr, ExprKind, Fold, Op, Type};
use essence_lang::value::Value;
use itertools::Itertools;

use super::collections::member_type;
use super::regroup::regrouped;
use super::selection::Selector;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::{Kind, Term};

type Operand = (Symbolic, Type);

/// Whether it is a domain's set of values, which may be too large to list.
fn is_domain(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Domain(_) => true,
        ExprKind::Apply(Op::Union | Op::Intersect | Op::Difference, sides) => {
            sides.iter().any(is_domain)
        }
        _ => false,
    }
}

impl Compiler<'_> {
    pub(super) fn apply(&mut self, op: &Op, operands: &[Expr], ty: &Type) -> Compiled<Symbolic> {
        if let Some(term) = self.on_scalars(op, operands)? {
            return Ok(Symbolic::scalar(term, ty));
        }
        if let (Op::Slice, [matrix, selectors @ ..]) = (op, operands) {
            let whole = self.value(matrix)?;
            let selectors = selectors.iter().map(|selector| match selector.ty.is_scalar() {
                true => self.value(selector).map(Selector::At),
                false if !self.is_known(selector) => Err(Stop::Unsupported),
                false => {
                    self.evaluator.int_set(selector)?.map(Selector::Within).ok_or(Stop::Undefined)
                }
            });
            let selectors = selectors.collect::<Compiled<Vec<_>>>()?;
            return self.slice(&whole, &matrix.ty, &selectors);
        }
        let operands = operands.iter().map(|it| Ok((self.value(it)?, it.ty.clone())));
        let operands = operands.collect::<Compiled<Vec<Operand>>>()?;
        let is_listed = |it: &Operand| matches!(it.0, Symbolic::Known(_) | Symbolic::Picked(..));
        let prefers_table =
            *op == Op::MakeSet && operands.len() == 2 || operands.iter().all(is_listed);
        if prefers_table && *op != Op::MakeTuple {
            match self.tabulate(op, &operands, ty) {
                Err(Stop::Unsupported) => {}
                outcome => return outcome,
            }
        }
        match self.on_values(op, &operands, ty) {
            Err(Stop::Unsupported) => self.generic(op, &operands, ty),
            outcome => outcome,
        }
    }

    /// For an operator with no form of its own.
    pub(super) fn generic(
        &mut self,
        op: &Op,
        operands: &[Operand],
        ty: &Type,
    ) -> Compiled<Symbolic> {
        match self.tabulate(op, operands, ty) {
            Err(Stop::Unsupported) if ty.is_scalar() => {
                self.evaluated_on(op, operands, ty).map(Symbolic::Scalar)
            }
            outcome => outcome,
        }
    }

    /// The operators with a scalar result that do not simply take the values of their operands.
    fn on_scalars(&mut self, op: &Op, operands: &[Expr]) -> Compiled<Option<Term>> {
        Ok(Some(match (op, operands) {
            (Op::Fold(fold), [source]) => self.fold(*fold, source)?,
            (Op::Not, [a]) => !self.number(a)?,
            (Op::ToInt, [a]) => self.number(a)?,
            (Op::Negate, [a]) => -self.number(a)?,
            (Op::Implies, [a, b]) => match self.number(a)? {
                Term::FALSE => Term::TRUE,
                premise => {
                    let conclusion = self.number(b)?;
                    self.graph.any([!premise, conclusion])
                }
            },
            (Op::Iff, [a, b]) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                self.graph.compare(Comparison::Equal, a, b)
            }
            (Op::Compare(comparison), [a, b]) if a.ty.is_scalar() => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                // What an equation defines is read from the side on which it stands alone.
                let is_alone = |side: Term| {
                    side.source()
                        .is_some_and(|id| side == Term::of(id) && self.graph.kind(id) != Kind::Sum)
                };
                let turns = *comparison == Comparison::Equal && is_alone(b) && !is_alone(a);
                let (a, b) = if turns { (b, a) } else { (a, b) };
                self.graph.compare(*comparison, a, b)
            }
            (Op::Abs, [a]) => {
                let a = self.number(a)?;
                self.graph.abs([a])
            }
            (Op::Divide | Op::Modulo, [a, b]) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                let is_zero = self.graph.is(b, 0);
                self.need(!is_zero)?;
                self.graph.division(
                    if *op == Op::Divide { Kind::Divide } else { Kind::Modulo },
                    a,
                    b,
                )
            }
            (Op::In, [member, whole])
                if member.ty.is_scalar() && is_domain(whole) && self.is_known(whole) =>
            {
                let values = self.evaluator.int_set(whole)?.ok_or(Stop::Undefined)?;
                let member = self.value(member)?;
                self.in_scalars(&member, &values)?
            }
            (Op::In, [member, whole]) if let ExprKind::Apply(Op::PreImage, inner) = &whole.kind => {
                if matches!(inner[0].ty, Type::Permutation(_)) {
                    return Ok(None);
                }
                let operands = [&inner[0], member].map(|it| Ok((self.value(it)?, it.ty.clone())));
                let operands = operands.into_iter().collect::<Compiled<Vec<_>>>()?;
                let wanted = self.value(&inner[1])?;
                let image = self.on_values(&Op::Image, &operands, &inner[1].ty)?;
                self.equal(&image, &wanted, &inner[1].ty)?
            }
            (Op::CatchUndef, [value, fallback]) if value.ty.is_scalar() => {
                let first = self.catching(|this| this.number(value))?;
                let second = self.catching(|this| this.number(fallback))?;
                let [(a, has_a), (b, has_b)] =
                    [first, second].map(|it| it.unwrap_or((Term::FALSE, Term::FALSE)));
                let is_defined = self.graph.any([has_a, has_b]);
                self.need(is_defined)?;
                let options = self.graph.array(&[b, a]);
                self.graph.element(options, has_a)
            }
            (Op::CatchUndef | Op::IsDefined, _) => return Err(Stop::Unsupported),
            _ => return Ok(None),
        }))
    }

    fn fold(&mut self, fold: Fold, source: &Expr) -> Compiled<Term> {
        if fold == Fold::And
            && let Some(truth) = self.resource_limit(source)?
        {
            return Ok(truth);
        }
        let (mut counts, mut terms) = (vec![], vec![]);
        if let ExprKind::Matrix { entries, index: None } = &source.kind {
            for entry in entries {
                let term = self.number(entry)?;
                if let (Fold::And, Term::FALSE) | (Fold::Or, Term::TRUE) = (fold, term) {
                    return Ok(term);
                }
                counts.push(Term::TRUE);
                terms.push(term);
            }
        } else {
            let regrouped =
                self.regrouped.entry(&**source).or_insert_with(|| regrouped(fold, source));
            let source = &regrouped.clone().unwrap_or(source.clone());
            let whole = match (&source.kind, fold) {
                (ExprKind::Comprehension { body, clauses }, Fold::And | Fold::Or | Fold::Sum) => {
                    self.comprehension(body, clauses, Some((fold == Fold::And).into()))?
                }
                _ => self.value(source)?,
            };
            for (count, member) in &self.members(&whole)?.members {
                counts.push(*count);
                terms.push(self.term(member)?);
            }
        }
        if matches!(fold, Fold::Sum | Fold::Xor) {
            let parts =
                counts.iter().zip(terms).map(|(&n, it)| self.graph.product(n, it)).collect_vec();
            let total = self.graph.sum(parts);
            let two = Term::constant(2);
            return Ok(if fold == Fold::Sum {
                total
            } else {
                self.graph.division(Kind::Modulo, total, two)
            });
        }
        if fold == Fold::Product && counts.iter().any(|&count| self.graph.bounds(count).1 > 1) {
            return Err(Stop::Unsupported);
        }
        let guards = counts.into_iter().map(|count| self.is_positive(count)).collect_vec();
        let sign = if fold == Fold::Min { -1 } else { 1 };
        let lows = terms.iter().map(|term| self.graph.bounds(term.times(sign)).0);
        // What an absent member counts as.
        let neutral = match fold {
            Fold::And | Fold::Product => 1,
            Fold::Min | Fold::Max => lows.min().unwrap_or(0),
            _ => 0,
        };
        let parts = guards.iter().zip(terms).map(|(&guard, term)| match fold {
            Fold::And if guard == Term::TRUE => term,
            Fold::And => self.graph.any([!guard, term]),
            _ => self
                .graph
                .product(guard, term.times(sign).plus(neutral.saturating_neg()))
                .plus(neutral),
        });
        let parts = parts.collect_vec();
        Ok(match fold {
            Fold::And => self.graph.all(parts),
            Fold::Or => self.graph.any(parts),
            Fold::Product => parts.into_iter().fold(Term::TRUE, |a, b| self.graph.product(a, b)),
            _ => {
                let has_any = self.graph.any(guards);
                self.need(has_any)?;
                self.graph.max(parts).times(sign)
            }
        })
    }

    pub(super) fn compare(
        &mut self,
        how: Comparison,
        a: &Symbolic,
        b: &Symbolic,
        ty: &Type,
    ) -> Compiled<Term> {
        match how {
            Comparison::Equal => self.equal(a, b, ty),
            Comparison::NotEqual => Ok(!self.equal(a, b, ty)?),
            _ if ty.is_scalar() => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                Ok(self.graph.compare(how, a, b))
            }
            _ => {
                let operands = [a, b].map(|side| (side.clone(), ty.clone()));
                let truth = self.generic(&Op::Compare(how), &operands, &Type::Bool)?;
                self.term(&truth)
            }
        }
    }

    fn on_values(&mut self, op: &Op, operands: &[Operand], ty: &Type) -> Compiled<Symbolic> {
        let values = || operands.iter().map(|operand| operand.0.clone());
        Ok(match (op, operands) {
            (Op::MakeTuple, _) => {
                let known =
                    values().map(|it| if let Symbolic::Known(it) = it { Some(it) } else { None });
                match known.collect::<Option<Vec<_>>>() {
                    Some(fields) => Symbolic::Known(Value::tuple(fields)),
                    None => Symbolic::Tuple(values().collect()),
                }
            }
            (Op::MakeSet | Op::MakeMSet | Op::MakeRelation, _) => {
                self.collect(&values().map(|value| (Term::TRUE, value)).collect_vec(), ty)?
            }
            (Op::MakeSequence, _) => {
                let keys = (1..=operands.len() as i64).map(Value::Int).collect();
                Symbolic::mapping(keys, vec![Term::TRUE; operands.len()], values().collect())
            }
            (Op::Field(number), [(tuple, _)]) => self.field(tuple, *number)?,
            (Op::Index, [(Symbolic::Matrix(matrix), _), (index, _)]) => {
                self.index(matrix, index, ty)?
            }
            (Op::Image, [(Symbolic::Keyed(keyed), whole), (key, _)]) => {
                self.image(keyed, key, whole)?
            }
            (Op::Flatten(depth), [(matrix, _)]) => self.flatten(matrix, *depth)?,
            (Op::Reindex, [(Symbolic::Matrix(list), _), (Symbolic::Known(index), _)]) => {
                self.need(Term::constant((list.1.len() == index.member_count()).into()))?;
                Symbolic::matrix(
                    index.items().iter().flat_map(Value::as_int).collect(),
                    list.1.clone(),
                )
            }
            (Op::Provided, [(value, _), (condition, _)]) => {
                let condition = self.term(condition)?;
                self.defined((value.clone(), condition))?
            }
            (Op::Union | Op::Intersect | Op::Difference, [(a, _), (b, _)]) => {
                self.combine(op, a, b, ty)?
            }
            (Op::SubsetsOfSize, [(set, whole), (Symbolic::Known(Value::Int(size)), _)]) => {
                self.subsets(set, whole, *size)?
            }
            (Op::ToSet, [(set, Type::Partition(_) | Type::Set(_) | Type::Relation(_))]) => {
                set.clone()
            }
            (Op::ToSet | Op::ToRelation, [(whole, Type::Function(..) | Type::Sequence(_))]) => {
                Symbolic::Bag(self.members(whole)?)
            }
            (Op::ToSet | Op::ToMSet, [(whole, _)]) => {
                let bag = self.members(whole)?;
                self.collect(&bag.members, ty)?
            }
            (Op::Defined, [(Symbolic::Keyed(keyed), _)]) => {
                Symbolic::keyed(keyed.keys.clone(), keyed.counts.clone())
            }
            (Op::Defined | Op::Range, [(whole, _)]) => {
                let pairs = self.members(whole)?;
                let side = self.projected(&pairs.members, (*op == Op::Range).into())?;
                self.collect_once(whole, &side, op, ty)?
            }
            (Op::PreImage, [(Symbolic::Keyed(keyed), whole), (wanted, image)]) => {
                let images =
                    keyed.images.as_ref().filter(|_| !matches!(whole, Type::Permutation(_)));
                let counts =
                    images.ok_or(Stop::Unsupported)?.iter().zip(&keyed.counts).map(|(it, &n)| {
                        let is_wanted = self.equal(it, wanted, image)?;
                        Ok(self.graph.and(n, is_wanted))
                    });
                Symbolic::keyed(keyed.keys.clone(), counts.collect::<Compiled<_>>()?)
            }
            (Op::Restrict, [(Symbolic::Keyed(keyed), Type::Function(..)), (allowed, set)]) => {
                let counts = keyed.keys.iter().zip(&keyed.counts).map(|(key, &count)| {
                    let is_allowed = self.contains(allowed, set, &Symbolic::Known(key.clone()))?;
                    Ok(self.graph.and(count, is_allowed))
                });
                let counts = counts.collect::<Compiled<_>>()?;
                Symbolic::mapping(
                    keyed.keys.clone(),
                    counts,
                    keyed.images.clone().unwrap_or_default(),
                )
            }
            (Op::Project { free }, [(Symbolic::Keyed(keyed), _), fixed @ ..]) => {
                let columns = |wanted| free.iter().positions(move |&free| free == wanted);
                let mut members = vec![];
                for (key, &count) in keyed.keys.iter().zip(&keyed.counts) {
                    let mut count = count;
                    for (column, (value, ty)) in columns(false).zip(fixed) {
                        let agrees =
                            self.equal(&Symbolic::Known(key.items()[column].clone()), value, ty)?;
                        count = self.graph.and(count, agrees);
                    }
                    if count != Term::FALSE {
                        let rest =
                            Value::tuple(columns(true).map(|column| key.items()[column].clone()));
                        members.push((count, Symbolic::Known(rest)));
                    }
                }
                self.collect(&members, ty)?
            }
            (Op::Participants, [(whole, _)]) => {
                Symbolic::Known(Value::set(self.numbering(whole)?.keys.iter().cloned()))
            }
            (Op::Party, [(Symbolic::Known(element), _), (whole, _)]) => {
                let numbering = self.numbering(whole)?;
                let numbers = numbering.images.as_deref().unwrap_or_default();
                let own = &numbers[numbering.find(element).ok_or(Stop::Unsupported)?];
                let counts = numbers.iter().map(|number| self.equal(number, own, &Type::Int));
                Symbolic::keyed(numbering.keys.clone(), counts.collect::<Compiled<_>>()?)
            }
            _ => Symbolic::scalar(self.scalar_result(op, operands)?, ty),
        })
    }

    /// The arguments or images of a mapping, which a loop may ask for again and again.
    fn collect_once(
        &mut self,
        whole: &Symbolic,
        side: &[(Term, Symbolic)],
        op: &Op,
        ty: &Type,
    ) -> Compiled<Symbolic> {
        let (Symbolic::Keyed(keyed), Op::Range) = (whole, op) else {
            return self.collect(side, ty);
        };
        let key = super::tabulate::address(std::rc::Rc::as_ptr(keyed));
        if !self.caches.ranges.contains_key(&key) {
            let range = self.collect(side, ty)?;
            self.caches.ranges.insert(key, [range, whole.clone()]);
        }
        Ok(self.caches.ranges[&key][0].clone())
    }

    fn scalar_result(&mut self, op: &Op, operands: &[Operand]) -> Compiled<Term> {
        Ok(match (op, operands) {
            (Op::Compare(how), [(a, ty), (b, _)]) => self.compare(*how, a, b, ty)?,
            (Op::Size, [(whole, ty)]) => self.size(whole, ty)?,
            (Op::In, [(member, _), (whole, ty)]) => self.contains(whole, ty, member)?,
            (Op::Freq, [(whole, ty), (member, _)]) => self.frequency(whole, ty, member)?,
            (Op::Subset { strict }, [(a, ty), (b, _)]) => {
                let is_whole = if *strict { self.equal(a, b, ty)? } else { Term::FALSE };
                let is_part = self.subset(a, b, ty)?;
                self.graph.and(is_part, !is_whole)
            }
            (Op::Together | Op::Apart, [(set, ty), (whole, _)]) => {
                self.grouped(op, set, ty, whole)?
            }
            (
                Op::Subsequence | Op::Substring,
                [(Symbolic::Known(part), _), (Symbolic::Keyed(whole), _)],
            ) => self.embeds(op, part.items(), whole)?,
            (Op::Power, [(base, _), (Symbolic::Known(Value::Int(exponent @ 1..=3)), _)]) => {
                let base = self.term(base)?;
                (1..*exponent).fold(base, |power, _| self.graph.product(power, base))
            }
            (Op::AllDiff | Op::AllDiffExcept, [(list, ty), except @ ..]) => {
                let (mut members, ty) = (self.members(list)?.members.clone(), member_type(ty));
                for ((count, member), (spared, _)) in members.iter_mut().zip(except.iter().cycle())
                {
                    let is_spared = self.equal(member, spared, &ty)?;
                    *count = self.graph.product(*count, !is_spared);
                }
                self.all_differ(&members, &ty)?
            }
            (Op::Cardinality(how), [(list, ty), (values, _), (counts, _)]) => {
                let (values, counts) = (self.entries(values)?, self.entries(counts)?);
                let mut all = vec![Term::constant((values.1.len() == counts.1.len()).into())];
                for (value, count) in values.1.iter().zip(&counts.1) {
                    let (found, count) = (self.frequency(list, ty, value)?, self.term(count)?);
                    all.push(self.graph.compare(*how, found, count));
                }
                self.graph.all(all)
            }
            (Op::Table, [(list, ty), (rows, _)]) => {
                let (list, mut options) = (self.entries(list)?, vec![]);
                for row in &self.entries(rows)?.1 {
                    let row = self.entries(row)?;
                    let agree =
                        list.1.iter().zip(&row.1).map(|(a, b)| self.equal(a, b, &member_type(ty)));
                    let agree = agree.collect::<Compiled<Vec<_>>>()?;
                    options.push(self.graph.all(agree).times((list.1.len() == row.1.len()).into()));
                }
                self.graph.any(options)
            }
            _ => return Err(Stop::Unsupported),
        })
    }
}
