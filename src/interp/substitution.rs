//! Putting values for names in a formula, and computing whatever can then be computed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Value;
use super::callees::{Callees, source};
use super::labels::variants;
use super::variables::Variables;
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget::{self, Limit};
use crate::family::{Definitions, Op};
use crate::notation::{Constant, Fold, Formula, Name, Names, Operation, Relation};
use crate::reduction::Field;

/// What a part of a formula comes to.
#[derive(Clone)]
enum Part {
    Exact(Fraction),
    Truth(bool),
    Open(Formula),
}

/// Fails with the reason why the formula has no value.
type Computed<T = Part> = Result<T, String>;

/// Where in a formula a part stands.
#[derive(Clone, Default)]
struct Place {
    /// Summation variables and parameters, the innermost last.
    locals: Vec<(Name, Part)>,
    /// Under a test or a range that is still open. The part may never be reached, so it may well be undefined,
    /// and a recursion from it need not end.
    is_guarded: bool,
}

impl Place {
    fn with(&self, name: &Name, part: Part) -> Self {
        Place { locals: [&self.locals[..], &[(name.clone(), part)]].concat(), ..*self }
    }

    fn guarded(&self) -> Self {
        Place { is_guarded: true, ..self.clone() }
    }
}

/// All names are replaced at once.
pub struct Substitution<'a> {
    field: Option<Rc<Field>>,
    /// The field, or one without names.
    names: Rc<Field>,
    images: Vec<(Name, Part)>,
    callees: &'a mut Callees,
    /// By the number of a definition. `None` where its value stays open.
    memo: FxHashMap<(usize, Vec<Fraction>), Option<Part>>,
}

impl<'a> Substitution<'a> {
    /// Each image is a number, an element of the field or a formula.
    pub fn new(field: Option<Rc<Field>>, images: &[(Name, Value)], callees: &'a mut Callees) -> Self {
        let names = field.clone().unwrap_or_else(|| Rc::new(Field::rationals()));
        let part = |value: &Value| match (value.fraction(), value.formula()) {
            (Some(fraction), _) => Some(Part::Exact(fraction)),
            (_, formula) => formula.map(|it| names.read_back(&it).map_or(Part::Open(it), Part::Exact)),
        };
        let images = images.iter().filter_map(|(name, value)| Some((name.clone(), part(value)?))).collect();
        Substitution { field, names, images, callees, memo: FxHashMap::default() }
    }

    /// For a number, an element or a formula.
    pub fn apply(&mut self, value: &Value) -> Computed<Value> {
        let part = match value {
            Value::Element(_, fraction) if let Some(point) = self.point() => {
                Part::Exact(fraction.evaluate(&|var| point[var].clone()).ok_or("division by zero")?)
            }
            Value::Element(field, fraction) => self.compute(&field.fraction(fraction), &Place::default())?,
            Value::Formula(formula, _) => self.compute(formula, &Place::default())?,
            _ => return Ok(value.clone()),
        };
        Ok(match part {
            Part::Exact(fraction) => Value::of_fraction(&self.names, fraction),
            Part::Truth(truth) => Value::Truth(truth),
            Part::Open(formula) => Value::of_formula(formula, self.field.clone()),
        })
    }

    /// The image of each variable of the field, if all are elements.
    fn point(&self) -> Option<Vec<Fraction>> {
        let mut point: Vec<_> = (0..self.names.first_free_variable()).map(Fraction::variable).collect();
        for (name, image) in &self.images {
            if let Some(var) = self.names.variable_named(name) {
                point[var] = exact(image)?;
            }
        }
        Some(point)
    }

    fn formula(&self, part: &Part) -> Formula {
        match part {
            Part::Exact(fraction) => self.names.fraction(fraction),
            Part::Truth(truth) => Formula::truth(*truth),
            Part::Open(formula) => formula.clone(),
        }
    }

    fn compute(&mut self, formula: &Formula, place: &Place) -> Computed {
        budget::spend(2);
        budget::with_stack(|| match formula {
            Formula::Number(number) => Ok(Part::Exact(number.clone().into())),
            Formula::Constant(truth @ (Constant::True | Constant::False)) => {
                Ok(Part::Truth(*truth == Constant::True))
            }
            Formula::Constant(_) | Formula::Text(_) => Ok(Part::Open(formula.clone())),
            Formula::Name(name) => Ok(self.name(name, place)),
            Formula::Operation(Operation::If, parts) => self.choice(parts, place),
            Formula::Operation(Operation::And, parts) => self.connective(parts, false, place),
            Formula::Operation(Operation::Or, parts) => self.connective(parts, true, place),
            Formula::Operation(Operation::Implies, parts) => {
                let unless = Formula::operation(Operation::Not, [parts[0].clone()]);
                self.connective(&[unless, parts[1].clone()], true, place)
            }
            Formula::Operation(operation @ (Operation::Fold(_) | Operation::RootSum), parts)
                if let [body, Formula::Name(variable), ends @ ..] = &parts[..] =>
            {
                self.binder(*operation, body, variable, ends, place)
            }
            Formula::Operation(mark @ Operation::Defined { number, .. }, parts) => {
                let arguments = parts[0].children().map(|argument| self.compute(argument, place));
                let arguments = arguments.collect::<Computed<Vec<_>>>()?;
                let value = self.defined(*number, &arguments, place)?;
                Ok(value.unwrap_or_else(|| {
                    Part::Open(Formula::operation(*mark, [self.rebuilt(&parts[0], &arguments)]))
                }))
            }
            _ => {
                let operands = formula.children().map(|child| self.compute(child, place));
                let operands = operands.collect::<Computed<Vec<_>>>()?;
                self.strict(formula, &operands, place)
            }
        })
    }

    fn name(&self, name: &Name, place: &Place) -> Part {
        let bound = place.locals.iter().rev().chain(&self.images).find(|(known, _)| known == name);
        let variable = || self.names.variable_named(name).map(|var| Part::Exact(Fraction::variable(var)));
        bound
            .map(|(_, part)| part.clone())
            .or_else(variable)
            .unwrap_or(Part::Open(Formula::Name(name.clone())))
    }

    /// An operation that needs all its operands.
    fn strict(&self, formula: &Formula, operands: &[Part], place: &Place) -> Computed {
        let fractions: Option<Vec<Fraction>> = operands.iter().map(exact).collect();
        match (formula, operands, &fractions) {
            (Formula::Operation(Operation::Not, _), [Part::Truth(truth)], _) => {
                return Ok(Part::Truth(!truth));
            }
            (Formula::Operation(Operation::Compare(relation), _), _, Some(sides))
                if let Some(truth) = self.comparison(*relation, &(&sides[0] - &sides[1])) =>
            {
                return Ok(Part::Truth(truth));
            }
            (_, _, Some(fractions)) if let Some(op) = operation_of(formula) => {
                // A root, and an operation on what is not a number yet, can stay as they are written.
                let is_final = match (&op, &fractions[..]) {
                    (Op::Power, [base, exponent]) => {
                        base.is_zero() && exponent.as_number().is_some_and(Rational::is_negative)
                    }
                    _ => fractions.iter().all(|fraction| fraction.as_number().is_some()),
                };
                match op.apply(fractions) {
                    Ok(value) => return Ok(Part::Exact(value)),
                    Err(reason) if is_final && !place.is_guarded => return Err(reason.into()),
                    Err(_) => {}
                }
            }
            _ => {}
        }
        Ok(Part::Open(self.rebuilt(formula, operands)))
    }

    /// θ stands for any exponent, so a difference that holds it may or may not be zero.
    fn comparison(&self, relation: Relation, difference: &Fraction) -> Option<bool> {
        match difference.as_number() {
            Some(number) => Some(relation.accepts(number.cmp(&Rational::ZERO))),
            None if relation.is_inequality() || difference.contains_any(self.names.thetas()) => None,
            None => Some(relation == Relation::Unequal),
        }
    }

    fn rebuilt(&self, formula: &Formula, operands: &[Part]) -> Formula {
        let mut formulas = operands.iter().map(|operand| self.formula(operand));
        match formula {
            Formula::Sum(_) => {
                let (numbers, others): (Vec<_>, Vec<_>) = Formula::sum(formulas)
                    .terms()
                    .iter()
                    .cloned()
                    .partition(|term| term.as_number().is_some());
                let number = numbers.iter().filter_map(Formula::as_number).fold(Rational::ZERO, |a, b| a + b);
                Formula::sum(others.into_iter().chain([number.into()]))
            }
            Formula::Product(_) => match Formula::product(formulas) {
                product if product.factors()[0].is_zero() && is_polynomial(&product) => Formula::integer(0),
                product => product,
            },
            Formula::Call(name, _) => Formula::Call(name.clone(), formulas.collect()),
            Formula::Operation(operation, _) => Formula::operation(*operation, formulas),
            _ => match formulas.next().zip(formulas.next()) {
                Some((one, power)) if one == Formula::integer(1) && is_polynomial(&power) => one,
                Some((base, power)) => base.raised(power),
                None => formula.clone(),
            },
        }
    }

    fn choice(&mut self, parts: &[Formula], place: &Place) -> Computed {
        match self.compute(&parts[0], place)? {
            Part::Truth(truth) => self.compute(&parts[if truth { 1 } else { 2 }], place),
            test => {
                let place = place.guarded();
                let parts = [test, self.compute(&parts[1], &place)?, self.compute(&parts[2], &place)?];
                Ok(Part::Open(Formula::operation(Operation::If, parts.iter().map(|part| self.formula(part)))))
            }
        }
    }

    fn connective(&mut self, parts: &[Formula], decisive: bool, place: &Place) -> Computed {
        let (mut open, guarded) = (Vec::new(), place.guarded());
        for part in parts {
            match self.compute(part, if open.is_empty() { place } else { &guarded })? {
                Part::Truth(truth) if truth == decisive => return Ok(Part::Truth(decisive)),
                Part::Truth(_) => {}
                other => open.push(self.formula(&other)),
            }
        }
        Ok(match open.len() {
            0 => Part::Truth(!decisive),
            1 => Part::Open(open.swap_remove(0)),
            _ => Part::Open(Formula::operation(if decisive { Operation::Or } else { Operation::And }, open)),
        })
    }

    /// A sum or product over a range, or a sum over the roots of a polynomial.
    fn binder(
        &mut self,
        operation: Operation,
        body: &Formula,
        variable: &Name,
        ends: &[Formula],
        place: &Place,
    ) -> Computed {
        let is_captured = |name: &Name| {
            let mut images = place.locals.iter().chain(&self.images);
            images.any(|(_, image)| self.formula(image).mentions(name))
                || (name != variable && ends.iter().chain([body]).any(|part| part.mentions(name)))
        };
        let label = Formula::Name(variants(variable).find(|name| !is_captured(name)).unwrap_or_default());
        let inside = place.guarded().with(variable, Part::Open(label.clone()));
        let place_of_ends = if operation == Operation::RootSum { &inside } else { place };
        let ends = ends.iter().map(|end| self.compute(end, place_of_ends)).collect::<Computed<Vec<_>>>()?;

        if let (Operation::Fold(fold), [Part::Exact(first), Part::Exact(last)]) = (operation, &ends[..])
            && let Some((first, last)) = first.as_number().zip(last.as_number())
        {
            match first.integers_up_to(last) {
                Some(range) => {
                    let mut items = Vec::new();
                    for index in range {
                        items.push(self.compute(body, &place.with(variable, Part::Exact(index.into())))?);
                        budget::require(Limit::Items, items.len());
                    }
                    let whole = if fold == Fold::Sum { Formula::Sum } else { Formula::Product };
                    return self.strict(&whole([].into()), &items, place);
                }
                None if !place.is_guarded => return Err("the ends of a range must be integers".into()),
                None => {}
            }
        }
        let body = self.compute(body, &inside)?;
        let (body, ends): (_, Vec<_>) =
            (self.formula(&body), ends.iter().map(|end| self.formula(end)).collect());
        if operation == Operation::RootSum && !place.is_guarded {
            self.require_a_value_at_each_root(&body, &label, &ends[0])?;
        }
        Ok(Part::Open(Formula::operation(operation, [body, label].into_iter().chain(ends))))
    }

    fn require_a_value_at_each_root(
        &self,
        body: &Formula,
        variable: &Formula,
        polynomial: &Formula,
    ) -> Computed<()> {
        let mut variables = Variables::new(self.names.clone());
        let mut read = |formula: &Formula| variables.read(formula, &|_| false).ok_or("division by zero");
        let (root, equation) = (read(variable)?.variables()[0], read(polynomial)?.numerator().clone());
        if equation.is_zero() {
            return Err("a `rootsum` runs over the roots of 0".into());
        }
        let mut pending = vec![body];
        while let Some(part) = pending.pop() {
            pending.extend(part.children());
            let (operand, trouble) = match part {
                Formula::Power(parts) if parts.1.as_number().is_some_and(Rational::is_negative) => {
                    (&parts.0, "division by zero")
                }
                Formula::Call(name, arguments) if &**name == "log" => {
                    (&arguments[0], "the logarithm of zero")
                }
                _ => continue,
            };
            if read(operand)?.numerator().gcd(&equation).contains(root) {
                return Err(format!("{trouble} at a root of {polynomial}"));
            }
        }
        Ok(())
    }

    /// The value of a call of a definition, unless it stays open.
    fn defined(&mut self, number: usize, arguments: &[Part], place: &Place) -> Computed<Option<Part>> {
        let arguments: Option<Vec<Fraction>> = arguments.iter().map(exact).collect();
        if let Some(arguments) = arguments.filter(|_| !place.is_guarded)
            && let Some(value) = self.unfolded(number, arguments)?
        {
            return Ok(Some(value));
        }
        let (definitions, index) = self.callees.get(number);
        self.require_unread(&definitions, index).map(|()| None)
    }

    fn unfolded(&mut self, number: usize, arguments: Vec<Fraction>) -> Computed<Option<Part>> {
        let key = (number, arguments);
        if let Some(known) = self.memo.get(&key) {
            return Ok(known.clone());
        }
        let (definitions, index) = self.callees.get(number);
        let (_, parameters, body) = source(&definitions, index);
        let body = self.callees.tie(&body, &definitions);
        let locals = parameters.into_iter().zip(key.1.iter().cloned().map(Part::Exact)).collect();
        let value = budget::recurse(|| self.compute(&body, &Place { locals, is_guarded: false }))?;
        let value = Some(value).filter(|value| !matches!(value, Part::Open(_)));
        self.memo.insert(key, value.clone());
        Ok(value)
    }

    /// A call that stays as it is would hide the names in its definition from the substitution.
    fn require_unread(&self, definitions: &Definitions, index: usize) -> Computed<()> {
        let mut read = definitions.variables_read(index).iter().map(|&var| definitions.field().variable(var));
        match read.find(|variable| self.images.iter().any(|(name, _)| variable.mentions(name))) {
            None => Ok(()),
            Some(variable) => Err(format!(
                "`{}` reads {variable}, and cannot be computed until the indices and exponents that it needs have values too",
                definitions.get(index).name
            )),
        }
    }
}

fn exact(part: &Part) -> Option<Fraction> {
    if let Part::Exact(fraction) = part { Some(fraction.clone()) } else { None }
}

/// Such a formula has a value wherever its names have one.
fn is_polynomial(formula: &Formula) -> bool {
    !formula.any(&|part| match part {
        Formula::Number(_) | Formula::Name(_) | Formula::Sum(_) | Formula::Product(_) => false,
        Formula::Power(parts) => !parts.1.as_number().is_some_and(Rational::is_positive),
        _ => true,
    })
}

fn operation_of(formula: &Formula) -> Option<Op> {
    Some(match formula {
        Formula::Sum(_) => Op::Sum,
        Formula::Product(_) => Op::Product,
        Formula::Power(_) => Op::Power,
        Formula::Operation(Operation::Mod, _) => Op::Mod,
        Formula::Operation(Operation::Factorial, _) => Op::Factorial,
        Formula::Operation(Operation::DoubleFactorial, _) => Op::DoubleFactorial,
        Formula::Call(name, arguments) => match (&**name, arguments.len()) {
            ("binomial", 2) => Op::Binomial,
            ("pochhammer", 2) => Op::Pochhammer,
            ("floor", 1) => Op::Floor,
            _ => return None,
        },
        _ => return None,
    })
}
