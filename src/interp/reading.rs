//! What the names in an integrand stand for, and what to tell the user about how it was read.

use std::cell::RefCell;

use super::formulas::{Meaning, condition, no_formula, translate};
use super::spellings::{self, Respelt};
use super::{Error, Result};
use crate::definite::Point;
use crate::integrate::Functions;
use crate::notation::{Constant, Formula, Name};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, StatementKind};
use crate::syntax::{Remarks, Style, Vocabulary, is_letter, parse_integrand, parse_program};

/// The likeliest first.
const USUAL_VARIABLES: [&str; 9] = ["X", "t", "u", "y", "z", "θ", "theta", "s", "r"];
/// A larger formula is not shown again, because nobody would compare it.
const LARGEST_ECHO: usize = 200;

/// A part of a question.
#[derive(Clone)]
pub enum Given {
    Typed(String),
    /// By a program, in the names of rns. Each name in it stands for itself.
    Built(Formula),
}

impl std::fmt::Display for Given {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Given::Typed(text) => out.write_str(text.trim()),
            Given::Built(formula) => formula.fmt(out),
        }
    }
}

/// An integrand as it was understood.
pub struct Reading {
    pub formula: Formula,
    pub variable: Name,
    /// How the parts were read that could be taken in two ways.
    pub notes: Vec<String>,
    /// A function that is not known, in words.
    pub unknown: Option<String>,
}

impl Reading {
    pub fn of_built(formula: &Formula, variable: &str) -> Result<Self> {
        if formula.any(&|part| *part == Formula::Constant(Constant::Infinity)) {
            return Err(Error::general("an integrand must be finite"));
        }
        require_no_condition(formula)?;
        Ok(Reading { formula: formula.clone(), variable: variable.into(), notes: Vec::new(), unknown: None })
    }
}

fn require_no_condition(formula: &Formula) -> Result<()> {
    match formula.any(&Formula::is_condition) {
        true => Err(Error::general("only numbers, names, arithmetic and functions can stand in a formula")),
        false => Ok(()),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Integrand,
    Limit,
    Assumption,
}

struct InIntegrand<'a> {
    functions: &'a Functions,
    variable: &'a str,
    style: Style,
    e_is_euler: bool,
    role: Role,
    notes: RefCell<Vec<String>>,
    unknown: RefCell<Option<String>>,
}

impl<'a> InIntegrand<'a> {
    fn new(functions: &'a Functions, variable: &'a str, style: Style, e_is_euler: bool, role: Role) -> Self {
        let (notes, unknown) = Default::default();
        InIntegrand { functions, variable, style, e_is_euler, role, notes, unknown }
    }

    fn note(&self, note: String) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    fn note_missing_variable(&self, integrand: &Formula, is_chosen: bool) {
        let parameters = integrand.free_names();
        let usual = USUAL_VARIABLES.into_iter().find(|usual| integrand.mentions(usual));
        if let Some(likely) = usual.or(parameters.iter().min().map(|name| &**name)) {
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
        let (euler, parameter) =
            (|| Formula::call("exp", [Formula::integer(1)]), Formula::Name(name.clone()));
        let (formula, reading) = match &**name {
            name if name == self.variable => return Ok(parameter),
            "pi" | "Pi" | "π" => return Ok(Formula::Constant(Constant::Pi)),
            name if self.role == Role::Limit
                && let Some(limit) = infinite_limit(name, span) =>
            {
                return limit;
            }
            "infinity" | "oo" | "Infinity" => return Err(Error::new("an integrand must be finite", span)),
            "E" => (euler(), "Euler's number"),
            "e" if self.e_is_euler => (euler(), "Euler's number"),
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

    fn other(&self, expr: &Expr) -> Result<Formula> {
        (self.role == Role::Assumption)
            .then(|| condition(expr, self))
            .flatten()
            .unwrap_or_else(|| no_formula(expr))
    }
}

/// By the names that other systems have for one.
fn infinite_limit(name: &str, span: Span) -> Option<Result<Formula>> {
    let infinity = Formula::Constant(Constant::Infinity);
    match &*name.to_ascii_lowercase() {
        "infinity" | "oo" | "inf" | "infty" => Some(Ok(infinity)),
        "minf" => Some(Ok(-infinity)),
        "zoo" | "complexinfinity" | "nan" => Some(Err(Error::new("it is no point of the real line", span))),
        _ => None,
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
    let decimal = (!as_sympy).then(|| expr.parts().find(is_decimal)).flatten();
    let decimal = decimal.map(|decimal| &text[decimal.span.start..decimal.span.end]);
    if let Some(decimal) = decimal.filter(|it| !it.contains(['e', 'E', '^'])) {
        notes.push(format!("read {decimal} as the exact number that it spells"));
    }
    let meaning = InIntegrand::new(functions, &variable, style, e_is_euler, Role::Integrand);
    meaning.notes.replace(notes);
    let formula = translate(&expr, &meaning)?;
    if !formula.mentions(&variable) {
        meaning.note_missing_variable(&formula, is_chosen);
    }
    if is_doubtful && formula.size() <= LARGEST_ECHO {
        meaning.note(format!("the integrand is {formula}"));
    }
    let (notes, unknown) = (meaning.notes.into_inner(), meaning.unknown.into_inner());
    Ok(Reading { formula, variable, notes, unknown })
}

/// For the texts that go with an integrand, and have no place in its source.
pub struct Beside<'a> {
    pub functions: &'a Functions,
    pub variable: &'a str,
    pub e_is_euler: bool,
    pub notes: Vec<String>,
}

impl Beside<'_> {
    fn formula(&mut self, expr: &Expr, style: Style, role: Role) -> Result<Formula> {
        let meaning = InIntegrand::new(self.functions, self.variable, style, self.e_is_euler, role);
        meaning.notes.replace(self.notes.clone());
        let formula = translate(expr, &meaning)?;
        self.notes = meaning.notes.into_inner();
        meaning.unknown.into_inner().map_or(Ok(formula), |reason| Err(Error::general(reason)))
    }

    fn require_constant(&self, formula: &Formula) -> Result<()> {
        match formula.mentions(self.variable) {
            true => Err(Error::general(format!("it holds the variable `{}`", self.variable))),
            false => Ok(()),
        }
    }

    fn typed_limit(&mut self, text: &str) -> Result<Formula> {
        let (functions, bare) = (self.functions, text.trim().trim_start_matches('+'));
        let is_function = |name: &str| spellings::is_function(functions, bare, name);
        let vocabulary =
            Vocabulary { variable: Some(self.variable), is_function: &is_function, prefers_sympy: true };
        let (expr, remarks) = parse_integrand(bare, 0, &vocabulary)?;
        self.notes.extend(remarks.notes);
        self.formula(&expr, remarks.style, Role::Limit)
    }

    pub fn limit(&mut self, given: &Given) -> Result<Point> {
        let mut read = || {
            let formula = match given {
                Given::Typed(text) => self.typed_limit(text)?,
                Given::Built(formula) => formula.clone(),
            };
            require_no_condition(&formula).and(self.require_constant(&formula))?;
            Point::of(formula).ok_or_else(|| Error::general("infinity can only stand alone, with its sign"))
        };
        read()
            .map_err(|error| Error::general(format!("the limit `{given}` cannot be read: {}", error.message)))
    }

    /// Conditions in the language, with `and` or commas between them.
    fn typed_conditions(&mut self, text: &str) -> Result<Vec<Formula>> {
        match &parse_program(&format!("[{}]", text.replace("&&", "&").replace('&', " and ")), 0)?[..] {
            [only] if let StatementKind::Show(Expr { kind: ExprKind::List(items), .. }) = &only.kind => {
                items.iter().map(|it| self.formula(it, Style::Plain, Role::Assumption)).collect()
            }
            _ => Err(Error::general("expected a condition")),
        }
    }

    pub fn assumptions(&mut self, given: &Given) -> Result<Vec<Formula>> {
        let mut read = || {
            let conditions = match given {
                Given::Typed(text) => self.typed_conditions(text)?,
                Given::Built(condition) => vec![condition.clone()],
            };
            conditions.iter().try_for_each(|it| self.require_constant(it))?;
            match conditions.iter().find(|it| !is_about_real_numbers(it)) {
                Some(other) => Err(Error::general(format!("`{other}` is no comparison of real numbers"))),
                None => Ok(conditions),
            }
        };
        read().map_err(|error| {
            Error::general(format!("the assumption `{given}` cannot be read: {}", error.message))
                .hint("write comparisons, such as `a > 0 and 0 < n < 1`")
        })
    }
}

fn is_about_real_numbers(condition: &Formula) -> bool {
    match condition.as_comparison() {
        Some(_) => {
            let is_no_real =
                |part: &Formula| part.is_condition() || *part == Formula::Constant(Constant::Infinity);
            condition.children().all(|side| !side.any(&is_no_real) && !side.has_imaginary_unit())
        }
        None => condition.is_condition() && condition.children().all(is_about_real_numbers),
    }
}
