//! A piece of Essence', with what is known of its value, and the operators that join pieces.
//!
//! In Essence' an undefined integer makes the nearest Boolean false, while a model's junk must do
//! no harm. So each piece knows its possible values, and whether it always has one.

use std::rc::Rc;

use super::layout::{self, Doc, enclosed, hanging, text};
use crate::print::Precedence;
use crate::spec::{Comparison, Fold};
use crate::value::IntSet;

/// The most operands that are given a line each.
const MOST_STACKED: usize = 12;

#[derive(Clone)]
pub(super) struct Phrase {
    pub(super) doc: Doc,
    pub(super) precedence: Precedence,
    pub(super) is_bool: bool,
    /// Holds every value that it can take.
    pub(super) values: IntSet,
    /// Whether it is sure to be defined.
    pub(super) total: bool,
    pub(super) outermost: Outermost,
}

/// The parts that an enclosing operator may take over, to save brackets.
#[derive(Clone)]
pub(super) enum Outermost {
    Other,
    /// What follows the sign.
    Negation(Doc),
    Implication(Rc<[Phrase; 2]>),
}

pub(super) fn any_integer() -> IntSet {
    IntSet::range(i64::MIN, i64::MAX)
}

pub(super) fn hull(values: impl IntoIterator<Item = i128> + Clone) -> IntSet {
    let clamp = |end: Option<i128>| end.unwrap_or(0).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    IntSet::range(clamp(values.clone().into_iter().min()), clamp(values.into_iter().max()))
}

impl Phrase {
    pub(super) fn boolean(doc: Doc, precedence: Precedence) -> Self {
        Self { is_bool: true, ..Self::integer(doc, precedence, IntSet::range(0, 1), true) }
    }

    pub(super) fn integer(doc: Doc, precedence: Precedence, values: IntSet, total: bool) -> Self {
        Self { doc, precedence, is_bool: false, values, total, outermost: Outermost::Other }
    }

    pub(super) fn name(name: &str, values: IntSet) -> Self {
        Self::integer(text(name), Precedence::Atom, values, true)
    }

    pub(super) fn truth(truth: bool) -> Self {
        let values = IntSet::range(truth.into(), truth.into());
        Self { values, ..Self::boolean(text(truth.to_string()), Precedence::Atom) }
    }

    pub(super) fn number(number: i64) -> Self {
        let digits = Self::name(&number.unsigned_abs().to_string(), IntSet::default());
        let signed = if number < 0 { digits.negate() } else { digits };
        Self { values: IntSet::range(number, number), ..signed }
    }

    pub(super) fn scalar(number: i64, is_bool: bool) -> Self {
        if is_bool { Self::truth(number != 0) } else { Self::number(number) }
    }

    pub(super) fn ends(&self) -> (i128, i128) {
        (self.values.first().unwrap_or(0).into(), self.values.last().unwrap_or(0).into())
    }

    pub(super) fn within(&self, least: Precedence) -> Doc {
        if self.precedence < least {
            enclosed("(", self.doc.clone(), ")")
        } else {
            self.doc.clone()
        }
    }

    pub(super) fn into_integer(self) -> Self {
        match self.is_bool {
            true => {
                Self::integer(call("toInt", vec![self.doc]), Precedence::Atom, self.values, true)
            }
            false => self,
        }
    }

    pub(super) fn into_boolean(self) -> Self {
        if self.is_bool { self } else { self.compare(Comparison::Equal, Self::number(1)) }
    }

    /// As an integer that is 0 wherever it would be undefined.
    pub(super) fn made_total(self) -> Self {
        if self.total {
            return self.into_integer();
        }
        let values = self.values.union(&IntSet::range(0, 0));
        Self::integer(call("catchUndef", vec![self.doc, text("0")]), Precedence::Atom, values, true)
    }

    pub(super) fn not(self) -> Self {
        let operand = self.into_boolean().within(Precedence::Atom);
        Self::boolean(text("!").append(operand), Precedence::Prefix)
    }

    pub(super) fn implies(self, consequence: Self) -> Self {
        if let Outermost::Implication(sides) = &consequence.outermost {
            return Self::chain(Fold::And, vec![self, sides[0].clone()]).implies(sides[1].clone());
        }
        let (condition, body) = (self.into_boolean(), consequence.into_boolean());
        let head = condition.within(Precedence::Or).append(" ->");
        let whole = match body.precedence {
            Precedence::Quantifier => {
                Self::boolean(hanging(head, body.doc.clone()), Precedence::Quantifier)
            }
            _ => Self::boolean(hanging(head, body.within(Precedence::Or)), Precedence::Implication),
        };
        Self { outermost: Outermost::Implication(Rc::new([condition, body])), ..whole }
    }

    pub(super) fn iff(self, other: Self) -> Self {
        let [left, right] = [self, other].map(|side| side.into_boolean().within(Precedence::Or));
        Self::boolean(infix(left, "<->", right), Precedence::Implication)
    }

    pub(super) fn compare(self, comparison: Comparison, other: Self) -> Self {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let stay_boolean = is_equality && self.is_bool && other.is_bool;
        let [left, right] = [self, other].map(|side| match stay_boolean {
            true => side.within(Precedence::Atom),
            false => side.into_integer().within(Precedence::Sum),
        });
        Self::boolean(infix(left, comparison.symbol(), right), Precedence::Comparison)
    }

    pub(super) fn negate(self) -> Self {
        let operand = self.into_integer();
        let (low, high) = operand.ends();
        let doc = text("-").append(operand.within(Precedence::Atom));
        Self {
            outermost: Outermost::Negation(operand.operand(Precedence::Product)),
            ..Self::integer(doc, Precedence::Prefix, hull([-low, -high]), operand.total)
        }
    }

    pub(super) fn abs(self) -> Self {
        let operand = self.into_integer();
        let (low, high) = operand.ends();
        let doc = enclosed("|", operand.within(Precedence::Sum), "|");
        Self::integer(doc, Precedence::Atom, hull([0, low.abs(), high.abs()]), operand.total)
    }

    pub(super) fn divide(self, divisor: Self) -> Self {
        let ((low, high), (least, _)) = (self.ends(), divisor.ends());
        let values = if least >= 0 { hull([0, low, high]) } else { hull([low, high, -low, -high]) };
        self.divided("/", divisor, values)
    }

    pub(super) fn modulo(self, divisor: Self) -> Self {
        let (least, most) = divisor.ends();
        self.divided("%", divisor, hull([(least + 1).min(0), (most - 1).max(0)]))
    }

    fn divided(self, symbol: &str, divisor: Self, values: IntSet) -> Self {
        let total = self.total && divisor.total && !divisor.values.contains(0);
        let left = self.into_integer().within(Precedence::Product);
        let doc = infix(left, symbol, divisor.into_integer().within(Precedence::Power));
        Self::integer(doc, Precedence::Product, values, total)
    }

    pub(super) fn power(self, exponent: Self) -> Self {
        let ((low, high), (least, most)) = (self.ends(), exponent.ends());
        let largest = low.abs().max(high.abs()).max(1).saturating_pow(most.clamp(0, 127) as u32);
        let values = hull([if low < 0 { -largest } else { 0 }, largest]);
        let total = self.total && exponent.total && least >= 0;
        let [base, exponent] =
            [self, exponent].map(|side| side.into_integer().within(Precedence::Atom));
        Self::integer(base.append("**").append(exponent), Precedence::Power, values, total)
    }

    /// As it stands after an operator, where Savile Row wants a negation in brackets.
    fn operand(&self, least: Precedence) -> Doc {
        self.within(if matches!(self.outermost, Outermost::Negation(_)) {
            Precedence::Atom
        } else {
            least
        })
    }

    /// A fold over operands that are written out.
    pub(super) fn chain(fold: Fold, mut operands: Vec<Phrase>) -> Self {
        let is_logical = matches!(fold, Fold::And | Fold::Or | Fold::Xor);
        if operands.len() <= 1 {
            let neutral =
                || Self::scalar(matches!(fold, Fold::And | Fold::Product).into(), is_logical);
            return operands.pop().unwrap_or_else(neutral);
        }
        let coerce = if matches!(fold, Fold::And | Fold::Or) {
            Self::into_boolean
        } else {
            Self::into_integer
        };
        let operands: Vec<_> = operands.into_iter().map(coerce).collect();
        let (symbol, level, least) = match fold {
            Fold::And => ("/\\ ", Precedence::And, Precedence::And),
            // Brackets that are not needed, but spare the reader a doubt.
            Fold::Or => ("\\/ ", Precedence::Or, Precedence::Comparison),
            Fold::Sum => ("+ ", Precedence::Sum, Precedence::Product),
            Fold::Product => ("* ", Precedence::Product, Precedence::Power),
            Fold::Xor => return Self::chain(Fold::Sum, operands).odd(),
            Fold::Min | Fold::Max => return Self::list(operands).extreme(fold, true),
        };
        let docs = operands.iter().enumerate().map(|(i, operand)| match &operand.outermost {
            _ if i == 0 => operand.within(if is_logical { least } else { level }),
            Outermost::Negation(positive) if fold == Fold::Sum => {
                enclosed("- ", positive.clone(), "")
            }
            _ if operand.precedence == least && fold == Fold::And => {
                text(symbol).append(operand.doc.clone())
            }
            _ => enclosed(symbol, operand.operand(least), ""),
        });
        let mut docs: Vec<_> = docs.collect();
        if is_logical {
            return Self::boolean(arranged(docs), level);
        }
        let doc = layout::hanging_all(docs.remove(0), arranged(docs));
        let values = operands[1..].iter().fold(operands[0].values.clone(), |so_far, operand| {
            let ((a, b), (c, d)) = (Self::name("", so_far).ends(), operand.ends());
            if fold == Fold::Sum {
                hull([a + c, b + d])
            } else {
                hull([a * c, a * d, b * c, b * d])
            }
        });
        Self::integer(doc, level, values, operands.iter().all(|operand| operand.total))
    }

    pub(super) fn odd(self) -> Self {
        self.modulo(Self::number(2)).into_boolean()
    }

    /// A list, whose `values` and `total` speak of its entries.
    pub(super) fn list(entries: Vec<Phrase>) -> Self {
        let values =
            IntSet::from_ranges(entries.iter().flat_map(|entry| entry.values.ranges().to_vec()));
        let total = entries.iter().all(|entry| entry.total);
        let docs = layout::with_commas(entries.into_iter().map(|entry| entry.doc).collect());
        Self::integer(enclosed("[", arranged(docs), "]"), Precedence::Atom, values, total)
    }

    /// The `min` or `max` of a list.
    pub(super) fn extreme(self, fold: Fold, has_entries: bool) -> Self {
        let doc = call(if fold == Fold::Min { "min" } else { "max" }, vec![self.doc]);
        Self::integer(doc, Precedence::Atom, self.values, self.total && has_entries)
    }

    /// An entry of the matrix `name`, whose own index domains are `axes`.
    pub(super) fn entry(
        name: &str,
        axes: &[&IntSet],
        indices: Vec<Phrase>,
        cell: (&IntSet, bool),
    ) -> Self {
        let (values, is_bool) = cell;
        let in_range =
            |(index, axis): (&Phrase, &&IntSet)| index.total && index.values.is_subset(axis);
        let total = indices.iter().zip(axes).all(in_range);
        let docs: Vec<_> = indices.into_iter().map(|index| index.into_integer().doc).collect();
        let doc = match docs.is_empty() {
            true => text(name),
            false => enclosed(&format!("{name}["), layout::kept_together(docs), "]"),
        };
        match is_bool {
            true => Self::boolean(doc, Precedence::Atom),
            false => Self::integer(doc, Precedence::Atom, values.clone(), total),
        }
    }
}

fn arranged(docs: Vec<Doc>) -> Doc {
    if docs.len() <= MOST_STACKED { layout::stacked(docs) } else { layout::filled(docs) }
}

pub(super) fn infix(left: Doc, symbol: &str, right: Doc) -> Doc {
    layout::stacked(vec![left, enclosed(&format!("{symbol} "), right, "")])
}

pub(super) fn call(name: &str, arguments: Vec<Doc>) -> Doc {
    enclosed(&format!("{name}("), layout::stacked(layout::with_commas(arguments)), ")")
}
