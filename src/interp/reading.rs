//! What the names in an integrand stand for, and what to tell the user about how it was read.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::formulas::{Meaning, translate};
use super::spellings::{self, Respelt};
use super::{Error, Result};
use crate::integrate::Functions;
use crate::notation::{Constant, Formula, Name};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{Remarks, Style, Vocabulary, is_letter, parse_integrand};

/// The likeliest first.
const USUAL_VARIABLES: [&str; 9] = ["X", "t", "u", "y", "z", "θ", "theta", "s", "r"];
/// A larger formula is not shown again, because nobody would compare it.
const LARGEST_ECHO: usize = 200;

/// An integrand as it was understood.
pub struct Reading {
    pub formula: Formula,
    pub variable: Name,
    /// How the parts were read that could be taken in two ways.
    pub notes: Vec<String>,
    /// A function that is not known, in words.
    pub unknown: Option<String>,
}

struct InIntegrand<'a> {
    functions: &'a Functions,
    variable: &'a str,
    style: Style,
    e_is_euler: bool,
    notes: RefCell<Vec<String>>,
    parameters: RefCell<BTreeSet<Name>>,
    unknown: RefCell<Option<String>>,
}

impl InIntegrand<'_> {
    fn note(&self, note: String) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    fn note_missing_variable(&self, is_chosen: bool) {
        let parameters = self.parameters.borrow();
        let usual = USUAL_VARIABLES.into_iter().find(|usual| parameters.contains(*usual));
        if let Some(likely) = usual.or(parameters.first().map(|name| &**name)) {
            let advice = if is_chosen || likely.contains(self.variable) {
                String::new()
            } else {
                format!("; `--var {likely}` is likely meant")
            };
            self.note(format!("`{}` does not occur, so the integrand is a constant{advice}", self.variable));
        }
    }
}

impl Meaning for InIntegrand<'_> {
    fn name(&self, name: &Name, span: Span) -> Result<Formula> {
        let (euler, parameter) = (Formula::call("exp", [Formula::integer(1)]), Formula::Name(name.clone()));
        let (formula, reading) = match &**name {
            name if name == self.variable => return Ok(parameter),
            "pi" | "Pi" | "π" => return Ok(Formula::Constant(Constant::Pi)),
            "infinity" | "oo" | "Infinity" => return Err(Error::new("an integrand must be finite", span)),
            "E" => (euler, "Euler's number"),
            "e" if self.e_is_euler => (euler, "Euler's number"),
            "I" => (Formula::Constant(Constant::ImaginaryUnit), "the imaginary unit"),
            "e" => (parameter, "a parameter; Euler's number is `E`"),
            "i" => (parameter, "a parameter; the imaginary unit is `I`"),
            _ if name.ends_with('\'') => {
                return Err(Error::new("an integrand cannot hold the derivative of a name", span));
            }
            _ if name.contains(self.variable) && !is_letter(name) => {
                (parameter, "one parameter; a product needs a `*` or a space")
            }
            _ if name.eq_ignore_ascii_case(self.variable) => {
                (parameter, "a parameter, and not as the variable")
            }
            _ if matches!(&**name, "PI" | "Degree" | "deg" | "EulerGamma") => (parameter, "a parameter"),
            _ => (parameter, ""),
        };
        if let Formula::Name(name) = &formula {
            self.parameters.borrow_mut().insert(name.clone());
        }
        if !reading.is_empty() {
            self.note(format!("read `{name}` as {reading}"));
        }
        Ok(formula)
    }

    fn call(&self, spelling: &Name, arguments: Vec<Formula>, span: Span) -> Result<Formula> {
        let Respelt { formula, note, unknown } =
            spellings::respell(self.functions, spelling, arguments, self.style == Style::Maple, span)?;
        note.into_iter().for_each(|note| self.note(note));
        self.unknown.replace_with(|first| first.take().or(unknown));
        Ok(formula)
    }
}

fn is_power_of_e(expr: &Expr) -> bool {
    let ExprKind::Power(power) = &expr.kind else { return false };
    power[0].as_name().is_some_and(|name| &**name == "e") && !matches!(power[1].kind, ExprKind::Number(_))
}

/// Reads an integrand as people type it. With `prefers_sympy`, a text that could be SymPy's is read as there.
pub fn read_integrand(
    text: &str,
    file: usize,
    chosen: Option<&str>,
    functions: &Functions,
    prefers_sympy: bool,
) -> Result<Reading> {
    let is_function = |name: &str| spellings::is_function(functions, text, name);
    let vocabulary = Vocabulary { variable: chosen, is_function: &is_function, prefers_sympy };
    let (expr, Remarks { variable, is_chosen, style, mut notes }) = parse_integrand(text, file, &vocabulary)?;
    let as_sympy = prefers_sympy && !matches!(style, Style::Hand | Style::Latex);
    let e_is_euler = !as_sympy && expr.parts().any(is_power_of_e);
    let is_doubtful = !notes.is_empty() || e_is_euler || style == Style::Latex;

    let is_decimal = |part: &&Expr| matches!(&part.kind, ExprKind::Number(number) if !number.is_integer());
    let decimal = expr.parts().find(is_decimal).map(|decimal| &text[decimal.span.start..decimal.span.end]);
    if let Some(decimal) = decimal.filter(|it| !as_sympy && !it.contains(['e', 'E', '^'])) {
        notes.push(format!("read {decimal} as the exact number that it spells"));
    }
    let (notes, parameters, unknown) = (RefCell::new(notes), RefCell::default(), RefCell::default());
    let meaning =
        InIntegrand { functions, variable: &variable, style, e_is_euler, notes, parameters, unknown };
    let formula = translate(&expr, &meaning)?;
    if !formula.mentions(&variable) {
        meaning.note_missing_variable(is_chosen);
    }
    if is_doubtful && formula.size() <= LARGEST_ECHO {
        meaning.note(format!("the integrand is {formula}"));
    }
    let (notes, unknown) = (meaning.notes.into_inner(), meaning.unknown.into_inner());
    Ok(Reading { formula, variable, notes, unknown })
}
