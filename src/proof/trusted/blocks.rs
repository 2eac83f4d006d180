//! P and Q as sums of blocks, so that the coefficient at a symbolic exponent is a finite expression.

use super::case::{Halt, Open, Step};
use super::symbolic::short;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Ring, Var, affine};
use crate::family::{Expr, Op, guard};
use crate::logic::Condition;
use crate::notation::{Fold, Name};
use crate::reduction::Operator;
use crate::span::Span;

/// The sum of `coefficient · t^exponents` over all values of the bound variables that pass the binders.
#[derive(Clone)]
pub struct Block {
    pub binders: Vec<Binder>,
    pub coefficient: Expr,
    pub exponents: Vec<Poly>,
}

/// Each may rely on those before it.
#[derive(Clone)]
pub enum Binder {
    Range(Var, Name, Expr, Expr),
    Guard(Expr, bool),
    /// The exponent of a power that was expanded by the binomial theorem, which needs it natural.
    Natural(Expr),
}

/// Values for bound variables.
pub type Binding = Vec<(Var, Poly)>;

impl Block {
    pub fn bound(&self) -> impl Iterator<Item = (Var, &Name)> {
        self.binders.iter().filter_map(|binder| {
            if let Binder::Range(var, name, ..) = binder { Some((*var, name)) } else { None }
        })
    }

    pub fn exponents_at(&self, binding: &Binding, case: &Case) -> Vec<Poly> {
        let at = |exponent: &Poly| {
            binding.iter().fold(exponent.clone(), |poly, (var, value)| poly.substitute(*var, value))
        };
        self.exponents.iter().map(|exponent| case.normalize(&at(exponent))).collect()
    }

    fn times(&self, other: &Block) -> Block {
        Block {
            binders: [&self.binders[..], &other.binders[..]].concat(),
            coefficient: self.coefficient.times(&other.coefficient),
            exponents: self.exponents.iter().zip(&other.exponents).map(|(a, b)| a + b).collect(),
        }
    }

    /// For a block without binders.
    fn power(&self, exponent: &Poly) -> Block {
        let span = self.coefficient.span;
        let coefficient =
            Expr::new(Op::Power, [self.coefficient.clone(), Expr::value(exponent.clone(), span)], span);
        Block {
            binders: Vec::new(),
            coefficient,
            exponents: self.exponents.iter().map(|part| part * exponent).collect(),
        }
    }

    fn under(mut self, binder: &Binder) -> Block {
        self.binders.insert(0, binder.clone());
        self
    }

    pub fn negated(&self) -> Block {
        Block {
            coefficient: self.coefficient.times(&Expr::value(Fraction::integer(-1), self.coefficient.span)),
            ..self.clone()
        }
    }
}

pub fn bound_at(expr: &Expr, binding: &Binding) -> Step<Expr> {
    expr.try_map_values(&mut |value| {
        let substitute =
            |value: Fraction, (var, image): &(Var, Poly)| value.substitute(*var, &image.clone().into());
        binding.iter().try_fold(value.clone(), substitute).ok_or_else(|| Halt::open("division by zero"))
    })
}

/// Adds up the blocks without binders that have the same exponents.
pub fn merged(blocks: impl IntoIterator<Item = Block>) -> Vec<Block> {
    let mut result: Vec<Block> = Vec::new();
    for block in blocks {
        let is_alike = |other: &&mut Block| {
            other.binders.is_empty() && block.binders.is_empty() && other.exponents == block.exponents
        };
        match result.iter_mut().find(is_alike) {
            Some(alike) => {
                alike.coefficient =
                    Expr::new(Op::Sum, [alike.coefficient.clone(), block.coefficient], alike.coefficient.span)
            }
            None => result.push(block),
        }
    }
    result
}

fn product(left: &[Block], right: &[Block]) -> Vec<Block> {
    merged(left.iter().flat_map(|a| right.iter().map(move |b| a.times(b))))
}

impl Prover {
    fn scalar(&self, coefficient: Expr) -> Block {
        Block {
            binders: Vec::new(),
            coefficient,
            exponents: vec![Poly::zero(); self.field().generator_count()],
        }
    }

    fn plain(&self, value: &Fraction, span: Span) -> Option<Vec<Block>> {
        let terms = self.field().laurent(value)?.into_terms().map(|(monomial, coefficient)| Block {
            exponents: monomial
                .to_point(self.field().generator_count())
                .into_iter()
                .map(Poly::constant)
                .collect(),
            ..self.scalar(Expr::value(coefficient, span))
        });
        Some(terms.collect())
    }

    /// The blocks of an expression that may mention the `bound` variables of enclosing sums. The case
    /// says nothing of those, so nothing that mentions them is evaluated yet.
    pub(super) fn blocks(&self, expr: &Expr, bound: &[Var], case: &mut Case) -> Step<Vec<Block>> {
        if !self.definitions.involves_generators(expr) {
            return Ok(vec![self.scalar(expr.clone())]);
        }
        if bound.is_empty() {
            match self.value(expr, case) {
                Ok(value) if let Some(blocks) = self.plain(&value, expr.span) => return Ok(blocks),
                Err(Halt::Split(condition)) => return Err(Halt::Split(condition)),
                _ => {}
            }
        }
        let operands = &*expr.operands;
        let out_of_reach =
            || Halt::open("this is no sum of terms whose exponents are affine in the indices").at(expr.span);
        match &expr.op {
            Op::Value(value) => self.plain(value, expr.span).ok_or_else(out_of_reach),
            Op::Sum => Ok(merged(
                operands
                    .iter()
                    .map(|term| self.blocks(term, bound, case))
                    .collect::<Step<Vec<_>>>()?
                    .concat(),
            )),
            Op::Product => {
                let one = vec![self.scalar(Expr::value(Fraction::one(), expr.span))];
                operands
                    .iter()
                    .try_fold(one, |all, factor| Ok(product(&all, &self.blocks(factor, bound, case)?)))
            }
            Op::Inverse => self
                .power_blocks(&operands[0], &Poly::integer(-1), bound, case)
                .map_err(|halt| halt.at(expr.span)),
            Op::Power => self
                .power_blocks(&operands[0], &self.exponent(&operands[1], bound, case)?, bound, case)
                .map_err(|halt| halt.at(expr.span)),
            Op::Call(callee) if !self.definitions.is_recursive(*callee) => {
                self.blocks(&self.definitions.get(*callee).body.bind(operands), bound, case)
            }
            Op::If if bound.is_empty() => {
                let branch = if self.truth(&operands[0], case)? { 1 } else { 2 };
                self.blocks(&operands[branch], bound, case)
            }
            Op::If => {
                let mut blocks = Vec::new();
                for (branch, taken) in operands[1..].iter().zip([true, false]) {
                    let guard = Binder::Guard(operands[0].clone(), taken);
                    blocks.extend(
                        self.blocks(branch, bound, case)?.into_iter().map(|block| block.under(&guard)),
                    );
                }
                Ok(blocks)
            }
            Op::Fold(Fold::Sum, variable) => {
                let limit =
                    |position: usize| guard::rational(&operands[position], &self.definitions, &mut |_| None);
                if let Some((first, count)) = limit(0)
                    .zip(limit(1))
                    .and_then(|(first, last)| Some((first.clone(), short(&(last - first))? + 1)))
                {
                    let terms =
                        (0..count).map(|step| operands[2].bind_values(&[&first + Fraction::integer(step)]));
                    return self.blocks(&Expr::new(Op::Sum, terms, expr.span), bound, case);
                }
                let var = case.fresh(&variable.0);
                let range = Binder::Range(var, variable.0.clone(), operands[0].clone(), operands[1].clone());
                let terms = self.blocks(
                    &operands[2].bind_values(&[Fraction::variable(var)]),
                    &[bound, &[var]].concat(),
                    case,
                )?;
                Ok(terms.into_iter().map(|block| block.under(&range)).collect())
            }
            _ => Err(out_of_reach()),
        }
    }

    fn exponent(&self, expr: &Expr, bound: &[Var], case: &mut Case) -> Step<Poly> {
        let mut halted = None;
        let mut outer_part = |part: &Expr| {
            let is_outer = !part.any_value(|value| value.contains_any(bound.iter().copied()));
            is_outer.then(|| self.value(part, case).map_err(|halt| halted = Some(halt)).ok())?
        };
        let value = guard::rational(expr, &self.definitions, &mut outer_part);
        let complaint = || Halt::open("an exponent must be a polynomial in the summation variables");
        let value = value.ok_or_else(|| halted.unwrap_or_else(complaint).at(expr.span))?;
        Ok(case.normalize(&case.polynomial(&value).map_err(|halt| halt.at(expr.span))?))
    }

    fn power_blocks(&self, base: &Expr, exponent: &Poly, bound: &[Var], case: &mut Case) -> Step<Vec<Block>> {
        let terms = self.blocks(base, bound, case)?;
        if terms.iter().any(|term| !term.binders.is_empty()) || terms.len() != 1 {
            if let Some(count) = short(&exponent.clone().into()).and_then(|count| usize::try_from(count).ok())
            {
                return self.blocks(
                    &Expr::new(Op::Product, vec![base.clone(); count], base.span),
                    bound,
                    case,
                );
            }
            if bound.is_empty() && !case.decide(&Condition::nonnegative(exponent))? {
                case.split_on_few_values()?;
            }
        }
        self.multinomial(&terms, exponent, base.span, case).map(|block| vec![block])
    }

    /// (first + rest)ⁿ = Σ binomial(n, m)·firstⁿ⁻ᵐ·restᵐ.
    fn multinomial(&self, terms: &[Block], exponent: &Poly, span: Span, case: &mut Case) -> Step<Block> {
        let Some((first, rest)) =
            terms.split_first().filter(|_| terms.iter().all(|term| term.binders.is_empty()))
        else {
            return Err(Halt::open("the base of this power must be a sum of a fixed number of terms"));
        };
        if rest.is_empty() {
            return Ok(first.power(exponent));
        }
        let name: Name = "taken".into();
        let var = case.fresh(&name);
        let (taken, total) = (Poly::variable(var), Expr::value(exponent.clone(), span));
        let binomial =
            self.scalar(Expr::new(Op::Binomial, [total.clone(), Expr::value(taken.clone(), span)], span));
        let term = binomial
            .times(&first.power(&(exponent - &taken)))
            .times(&self.multinomial(rest, &taken, span, case)?);
        Ok(term
            .under(&Binder::Range(var, name, Expr::value(Fraction::zero(), span), total.clone()))
            .under(&Binder::Natural(total)))
    }

    /// The blocks of L(Q·t^θ) / t^θ: one for each block of Q and term of p.
    pub(super) fn image_blocks(&self, operator: &Operator, q: &[Block]) -> Vec<Block> {
        let field = self.field();
        let symbol = operator.symbol();
        merged(q.iter().flat_map(|block| {
            let moved = |var: Var| match var
                .checked_sub(field.generator_count())
                .and_then(|index| block.exponents.get(index))
            {
                Some(exponent) => Poly::variable(var) + exponent,
                None => Poly::variable(var),
            };
            symbol.terms().iter().map(move |(shift, coefficient)| {
                let factor = Fraction::from(coefficient.numerator().compose(moved))
                    * Fraction::common_unit([coefficient]);
                let exponents =
                    shift.to_point(field.generator_count()).into_iter().map(Poly::constant).collect();
                block.times(&Block { exponents, ..self.scalar(Expr::value(factor, block.coefficient.span)) })
            })
        }))
    }

    /// Whether the block has a term at these values of its bound variables.
    pub(super) fn has_term(&self, block: &Block, binding: &Binding, case: &mut Case) -> Step<bool> {
        for binder in &block.binders {
            let mut value = |expr: &Expr| self.integer_value(&bound_at(expr, binding)?, case);
            let passes = match binder {
                Binder::Range(var, _, first, last) => {
                    let (first, last) = (value(first)?, value(last)?);
                    let Some((_, at)) = binding.iter().find(|(bound, _)| bound == var) else {
                        return Ok(true);
                    };
                    case.decide(&Condition::all([
                        Condition::nonnegative(&(at - first)),
                        Condition::nonnegative(&(last - at)),
                        Condition::integer(at),
                    ]))?
                }
                Binder::Guard(test, taken) => self.truth(&bound_at(test, binding)?, case)? == *taken,
                Binder::Natural(exponent) => {
                    let natural = Condition::nonnegative(&value(exponent)?);
                    case.decide(&natural)?
                        || return Err(Halt::open("a sum of terms is raised to a power that may be negative")
                            .at(exponent.span))
                }
            };
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The values of the bound variables at which the block has a term with the given exponents.
    pub(super) fn term_at(
        &self,
        block: &Block,
        exponents: &[Poly],
        case: &mut Case,
    ) -> Step<Option<Binding>> {
        let vars: Vec<Var> = block.bound().map(|(var, _)| var).collect();
        let solved = affine::solve(
            block
                .exponents
                .iter()
                .zip(exponents)
                .map(|(ours, wanted)| case.normalize(&(ours - wanted)))
                .collect(),
            &vars,
        );
        if solved.values.len() < vars.len() {
            return Err(Halt::open("the exponents of this sum do not determine its summation variables")
                .at(block.coefficient.span));
        }
        let is_there = case.decide(&Condition::all(solved.rest.iter().map(Condition::zero)))?
            && self.has_term(block, &solved.values, case)?;
        Ok(is_there.then_some(solved.values))
    }

    pub(super) fn coefficient_at(
        &self,
        blocks: &[Block],
        exponents: &[Poly],
        case: &mut Case,
    ) -> Step<Fraction> {
        // All the splits on ranges come first, because they are cheap to repeat.
        let present =
            blocks.iter().map(|block| self.term_at(block, exponents, case)).collect::<Step<Vec<_>>>()?;
        let terms = blocks.iter().zip(present).filter_map(|(block, binding)| Some((block, binding?)));
        terms.into_iter().try_fold(Fraction::zero(), |sum, (block, binding)| {
            Ok(sum + self.value(&bound_at(&block.coefficient, &binding)?, case)?)
        })
    }

    /// Cases that together hold every term of a block, each with that term's exponents.
    pub(super) fn terms(&self, block: &Block, case: &Case) -> Result<Vec<(Case, Vec<Poly>)>, Box<Open>> {
        let mut case = case.clone();
        let binding: Binding =
            block.bound().map(|(var, name)| (var, Poly::variable(case.fresh(name)))).collect();
        let leaves = case.leaves(|case| {
            Ok(self.has_term(block, &binding, case)?.then(|| block.exponents_at(&binding, case)))
        })?;
        Ok(leaves.into_iter().filter_map(|(case, exponents)| Some((case, exponents?))).collect())
    }
}
