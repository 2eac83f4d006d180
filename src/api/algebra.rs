//! Fields, operators and systems, without the language.

use std::fmt;
use std::rc::Rc;

use super::{Error, limited};
use crate::algebra::{Fraction, Order, OrderKind, Ring, Scalar};
use crate::interp::{SystemValue, read_arithmetic};
use crate::notation::{Name, Names};
use crate::reduction::{self, Method, Reducer, Standing};
use crate::syntax::is_name;

/// A differential field ℚ(a, …)(t₁, …, tₙ).
///
/// Norman's example, the integral of x / (tan(x)² + 1):
///
/// ```
/// use rns::Field;
///
/// let field = Field::new(&["x", "t"], &[], |draft| Ok(vec![draft.element("1")?, draft.element("t^2 + 1")?]))?;
/// let operator = field.operator(&field.element("t^2 + 1")?)?;
/// let system = operator.basic_rules(&[&[1, 0], &[0, 1]])?.complete(100)?;
/// assert!(system.is_complete());
///
/// let reduction = system.reduce(&field.element("x")?)?;
/// assert_eq!(reduction.remainder, field.element("0")?);
/// assert_eq!(reduction.preimage.to_string(), "(x^2*t^2 + x^2 + 2*x*t + 1)/4");
/// # Ok::<(), rns::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Field(Rc<reduction::Field>);

/// A rational function of the generators and constants of a [`Field`].
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    field: Field,
    fraction: Fraction,
}

/// The left side L of the Risch–Norman equation.
#[derive(Clone, Debug)]
pub struct Operator(Rc<reduction::Operator>);

/// A finite reduction system. It prints as rns source.
#[derive(Clone, Debug)]
pub struct System(Rc<reduction::System>);

/// f = L(preimage) + remainder.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The part of the solution that the rules gave.
    pub preimage: Element,
    /// What no rule reduces.
    pub remainder: Element,
    /// Whether a step limit left reducible terms, which happens only if the order is not Noetherian.
    pub stopped: bool,
}

impl Field {
    /// `derivatives` gives one for each generator, as elements of a draft of the field.
    pub fn new(
        generators: &[&str],
        constants: &[&str],
        derivatives: impl FnOnce(&Field) -> Result<Vec<Element>, Error>,
    ) -> Result<Self, Error> {
        let all = [generators, constants].concat();
        if generators.is_empty()
            || all.iter().enumerate().any(|(place, name)| all[..place].contains(name) || !is_name(name))
        {
            return Err(Error::bad_input("a field needs a generator, and distinct names"));
        }
        let names = |names: &[&str]| names.iter().map(|&name| Name::from(name)).collect();
        let zeros = vec![Fraction::zero(); generators.len()];
        let draft = Field(Rc::new(reduction::Field {
            name: "F".into(),
            generator_names: names(generators),
            constant_names: names(constants),
            derivatives: zeros,
        }));
        let derivatives = derivatives(&draft)?
            .iter()
            .map(|derivative| draft.own(derivative).cloned())
            .collect::<Result<Vec<_>, _>>()?;
        if derivatives.len() != generators.len() {
            return Err(Error::bad_input("each generator needs one derivative"));
        }
        Ok(Field(Rc::new(reduction::Field { derivatives, ..(*draft.0).clone() })))
    }

    /// Reads arithmetic on numbers and the names of the field, such as `(x + 1)/t^2`.
    pub fn element(&self, text: &str) -> Result<Element, Error> {
        limited(|| {
            let formula = read_arithmetic(text).map_err(|error| Error::bad_input(&error.message))?;
            let fraction =
                self.0.read_back(&formula).filter(|fraction| !fraction.contains_any(self.0.thetas()));
            fraction
                .map(|fraction| self.wrap(fraction))
                .ok_or_else(|| Error::bad_input("this is not an element of the field"))
        })
    }

    /// L for integrals with the denominator v.
    pub fn operator(&self, v: &Element) -> Result<Operator, Error> {
        let built = limited(|| Ok(reduction::Operator::risch_norman(&self.0, self.own(v)?)))?;
        built
            .map(|operator| Operator(Rc::new(operator)))
            .map_err(|_| Error::bad_input("the denominator must be a polynomial, and not zero"))
    }

    fn wrap(&self, fraction: Fraction) -> Element {
        Element { field: self.clone(), fraction }
    }

    fn own<'a>(&self, element: &'a Element) -> Result<&'a Fraction, Error> {
        if element.field == *self {
            Ok(&element.fraction)
        } else {
            Err(Error::bad_input("elements of two fields cannot be mixed"))
        }
    }

    fn polynomial(&self, element: &Element) -> Result<reduction::Element, Error> {
        self.0
            .element(self.own(element)?)
            .ok_or_else(|| Error::bad_input("expected a polynomial in the generators"))
    }
}

impl Element {
    /// The sum. Like all arithmetic here, it fails for elements of two fields, and past a limit.
    pub fn plus(&self, other: &Element) -> Result<Element, Error> {
        limited(|| Ok(self.field.wrap(&self.fraction + self.field.own(other)?)))
    }

    /// The difference.
    pub fn minus(&self, other: &Element) -> Result<Element, Error> {
        limited(|| Ok(self.field.wrap(&self.fraction - self.field.own(other)?)))
    }

    /// The product.
    pub fn times(&self, other: &Element) -> Result<Element, Error> {
        limited(|| Ok(self.field.wrap(&self.fraction * self.field.own(other)?)))
    }

    /// The quotient.
    pub fn over(&self, other: &Element) -> Result<Element, Error> {
        limited(|| {
            Ok(self.field.wrap(
                self.fraction
                    .over(self.field.own(other)?)
                    .ok_or_else(|| Error::bad_input("division by zero"))?,
            ))
        })
    }

    /// The derivative in its field.
    pub fn derivative(&self) -> Result<Element, Error> {
        limited(|| Ok(self.field.wrap(self.field.0.derive(&self.fraction))))
    }
}

impl fmt::Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.field.0.fraction(&self.fraction).fmt(out)
    }
}

impl Operator {
    /// L(u), for a polynomial u.
    pub fn apply(&self, u: &Element) -> Result<Element, Error> {
        let field = Field(self.0.field().clone());
        limited(|| Ok(field.wrap(field.0.join(&self.0.apply(&field.polynomial(u)?)))))
    }

    /// The basic rules (Algorithm 1), under the order that an invertible matrix gives by its rows.
    pub fn basic_rules(&self, order: &[&[i64]]) -> Result<System, Error> {
        limited(|| {
            let order = Order::new(OrderKind::Matrix(
                order.iter().map(|row| row.iter().map(|&entry| entry.into()).collect()).collect(),
            ));
            let fitting =
                order.ok().filter(|order| order.variable_count() == self.0.field().generator_count());
            let order = fitting.ok_or_else(|| {
                Error::bad_input("an order needs an invertible matrix with one column for each generator")
            })?;
            Ok(System(Rc::new(reduction::System::basic(&self.0, &Rc::new(order)))))
        })
    }
}

impl System {
    /// At most `steps` steps of the refined completion (Procedure 3). The result can be completed further.
    pub fn complete(&self, steps: usize) -> Result<System, Error> {
        let run = limited(|| {
            reduction::complete(&self.0, Method::Refined, steps)
                .map_err(|_| Error::bad_input("two preimages share a leading monomial"))
        })?;
        Ok(System(Rc::new(run.system)))
    }

    /// Whether it is established that the rules reduce every image to zero.
    pub fn is_complete(&self) -> bool {
        self.0.standing() == Standing::Complete
    }

    /// Reduces a polynomial as far as the rules go.
    pub fn reduce(&self, f: &Element) -> Result<Reduction, Error> {
        let field = Field(self.0.operator().field().clone());
        limited(|| {
            let Ok(reduction) = reduction::reduce(&*self.0, &field.polynomial(f)?);
            let [preimage, remainder] =
                [&reduction.preimage, &reduction.remainder].map(|part| field.wrap(field.0.join(part)));
            Ok(Reduction { preimage, remainder, stopped: reduction.stopped })
        })
    }
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&SystemValue::finite(self.0.clone(), Vec::new()).view().source(None))
    }
}
