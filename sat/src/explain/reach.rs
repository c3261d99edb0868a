//! How large a collection need be for some constraints to be decided.
//!
//! A look-up, a `min`, a `max`, a `forAll` or an `exists` is settled by one member. If constraints
//! use a collection in no other way, any solution is still one with all other members removed. So
//! a search of the small values alone proves that there is none of any size.

use essence_lang::control::Control;
use essence_lang::eval::Evaluator;
use essence_lang::instance::Instance;
use essence_lang::source::Span;
use essence_lang::spec::{Clause, DeclId, Expr, ExprKind, Fold, Op, Type};
use essence_lang::value::Value;

/// The most members of `variable` that `expressions` rest on or, of a sequence, the last position.
pub(super) fn reach(
    variable: DeclId,
    expressions: &[Expr],
    instance: &Instance,
    control: &Control,
) -> Option<i64> {
    let is_sequence = match instance.spec.declaration(variable).ty {
        Type::Sequence(_) => true,
        Type::Set(_) | Type::MSet(_) | Type::Function(..) | Type::Relation(_) => false,
        _ => return None,
    };
    let evaluator = Evaluator::new(instance, control);
    let mut walk = Walk { variable, is_sequence, evaluator, around: vec![], reach: 0 };
    expressions.iter().try_for_each(|expr| walk.visit(expr))?;
    Some(walk.reach)
}

pub(super) fn integer(number: i64) -> Expr {
    Expr::new(ExprKind::Value(Value::Int(number)), Type::Int, Span::default())
}

fn needs_a_solution(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.kind, ExprKind::Decision(_)))
}

/// Each method gives `None` at a use that it cannot bound.
struct Walk<'a> {
    variable: DeclId,
    is_sequence: bool,
    evaluator: Evaluator<'a>,
    /// The clauses of the quantifiers that the walk is inside.
    around: Vec<Clause>,
    reach: i64,
}

impl Walk<'_> {
    fn visit(&mut self, expr: &Expr) -> Option<()> {
        match &expr.kind {
            _ if self.is_variable(expr) => None,
            ExprKind::Comprehension { body, clauses } => self.quantifier(body, clauses, false),
            ExprKind::Apply(op, operands) => self.operator(op, operands),
            _ => expr.children().into_iter().try_for_each(|child| self.visit(child)),
        }
    }

    fn operator(&mut self, op: &Op, operands: &[Expr]) -> Option<()> {
        let selects = matches!(op, Op::Fold(Fold::And | Fold::Or | Fold::Min | Fold::Max));
        match (op, operands) {
            (Op::Image, [whole, position]) if self.is_sequence && self.is_variable(whole) => {
                self.reach = self.reach.max(self.over_bindings(Fold::Max, position)?);
                Some(())
            }
            (Op::Image, [whole, key]) | (Op::In, [key, whole]) if self.is_variable(whole) => {
                self.keep_one_member()?;
                self.visit(key)
            }
            (_, [whole]) if selects => match &whole.kind {
                _ if self.is_variable(whole) => self.keep_one_member(),
                ExprKind::Comprehension { body, clauses } => self.quantifier(body, clauses, true),
                _ => self.visit(whole),
            },
            _ => operands.iter().try_for_each(|operand| self.visit(operand)),
        }
    }

    /// One that `selects` takes its value from a single binding.
    fn quantifier(&mut self, body: &Expr, clauses: &[Clause], selects: bool) -> Option<()> {
        let depth = self.around.len();
        for clause in clauses {
            match clause {
                Clause::Generator(_, source) if selects && self.is_variable(source) => {
                    self.keep_one_member()?
                }
                _ => self.visit(clause.expr())?,
            }
            self.around.push(clause.clone());
        }
        self.visit(body)?;
        self.around.truncate(depth);
        Some(())
    }

    /// The entries of a sequence would move if others were removed.
    fn keep_one_member(&mut self) -> Option<()> {
        let uses = self.over_bindings(Fold::Sum, &integer(1)).filter(|_| !self.is_sequence)?;
        self.reach = self.reach.checked_add(uses)?;
        Some(())
    }

    /// Folds `body` over every binding that the quantifiers around it may make.
    fn over_bindings(&mut self, fold: Fold, body: &Expr) -> Option<i64> {
        let mut clauses = self.around.clone();
        clauses
            .retain(|clause| !matches!(clause, Clause::Condition(test) if needs_a_solution(test)));
        let list = Type::Matrix { index: Type::Int.into(), entry: Type::Int.into() };
        let all = ExprKind::Comprehension { body: body.clone(), clauses };
        let all = Some(Expr::new(all, list, body.span)).filter(|all| !needs_a_solution(all))?;
        let folded = Expr::new(ExprKind::Apply(Op::Fold(fold), vec![all]), Type::Int, body.span);
        self.evaluator.value(&folded).ok()??.as_int()
    }

    fn is_variable(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Decision(id) if id == self.variable)
    }
}
