//! Values as text, LaTeX, SymPy, Mathematica, JSON or pictures.

mod definite;
mod document;
mod integral;
mod manual;
mod plot;
mod report;
mod system;

pub use document::Doc;
pub use integral::{Answer, conditions, warning};
pub use manual::{help, overview};

use rustc_hash::FxHashSet;

use crate::bounds::Bound;
use crate::interp::{SystemView, Value};
use crate::notation::{Dialect, Formula, listed};
use crate::{budget, files};

/// A way to write results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The language itself
    #[default]
    Text,
    /// One object a line, with formulas for SymPy
    Json,
    /// For math mode, with amsmath
    Latex,
    /// For SymPy's sympify
    Sympy,
    /// For Mathematica
    Mathematica,
}

impl Format {
    pub(crate) fn dialect(self) -> Dialect {
        match self {
            Format::Text => Dialect::Text,
            Format::Latex => Dialect::Latex,
            Format::Json | Format::Sympy => Dialect::Sympy,
            Format::Mathematica => Dialect::Mathematica,
        }
    }
}

/// One value, without a last line end.
pub fn render(value: &Value, format: Format, colour: bool) -> String {
    match (value, format) {
        (Value::Plot(lattice), Format::Text) => plot::text(lattice, colour),
        (Value::Operator(operator), Format::Text)
            if let Some([left, right]) = SystemView::operator_equation(operator) =>
        {
            format!("{}  # {left} = {right}", SystemView::operator_source(operator))
        }
        _ => describe(value, format).written(format),
    }
}

/// What must be said with a value, and is not part of it in that format.
pub fn remarks_on(value: &Value, format: Format) -> Vec<String> {
    let mut remarks = Vec::new();
    for item in value.integrals() {
        match (item, value) {
            (Value::Integral(found), _) => remarks.extend(integral::caveats(&found.0)),
            _ if format == Format::Json => {}
            (Value::Definite(found), Value::List(_)) => remarks.extend(definite::caveats(found)),
            (Value::Definite(found), _) => remarks.extend(definite::remarks(found, format)),
            _ => {}
        }
    }
    let mut said = FxHashSet::default();
    remarks.retain(|remark| said.insert(remark.clone()));
    remarks
}

pub fn picture(value: &Value) -> Option<String> {
    if let Value::Plot(lattice) = value { Some(plot::svg(lattice)) } else { None }
}

/// Writes a plot that names a file. Returns whether the value was one.
pub fn save_picture(value: &Value) -> Result<bool, String> {
    let Value::Plot(lattice) = value else { return Ok(false) };
    let Some(file) = &lattice.file else { return Ok(false) };
    let path = files::path_of(file);
    let is_device = path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
    if !is_device && !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err(format!("a plot is written as SVG, so the name must end in `.svg`, and {file} does not"));
    }
    if files::is_precious(&path, plot::is_svg_of_plot) {
        return Err(format!("{file} is no plot of rns, so it is not replaced"));
    }
    files::replace(&path, &plot::svg(lattice)).map(|()| true)
}

pub fn describe(value: &Value, format: Format) -> Doc {
    budget::spend(1);
    match value {
        Value::Text(text) => Doc::Text(text.to_string()),
        Value::List(items) => {
            let item = |item: &Value| match (item, format) {
                // Its digits are a comment, which would hide the rest of the line.
                (Value::Definite(found), Format::Text) if let Some(value) = &found.value => {
                    Doc::Formula(value.clone())
                }
                _ => budget::with_stack(|| describe(item, format)),
            };
            Doc::List(items.iter().map(item).collect())
        }
        Value::Record(record) => {
            let shown = record
                .members
                .iter()
                .filter(|(name, _)| format == Format::Json || !record.hidden.contains(name));
            Doc::record(record.kind, shown.map(|(name, member)| (*name, describe(member, format))))
        }
        Value::Field(field) => system::field(field, format),
        Value::Operator(operator) => system::operator(operator, format),
        Value::Order(order, field) => {
            system::order(order, SystemView::formula_of_order(order, field.as_deref()), format)
        }
        Value::Identity(identity) => system::identity(&identity.0, &identity.1, &identity.2, format),
        Value::System(value) => system::system(&value.view(), format),
        Value::Bound(bound) => describe_bound(bound),
        Value::Report(report) => report::describe(&report.0, &report.1, format),
        Value::Integral(integral) => integral::describe(&integral.0, format),
        Value::Definite(found) => definite::describe(found, format),
        Value::Plot(lattice) => plot::describe(lattice),
        Value::Def(closure) => Doc::Text(format!(
            "def {}({})",
            closure.def.name.name,
            listed(closure.def.parameters.iter().map(|parameter| &parameter.name))
        )),
        Value::Builtin(builtin) => Doc::Text(builtin.usage.to_owned()),
        Value::Function(name) => Doc::Text(format!("function {name}")),
        _ => value.formula().map_or(Doc::Nothing, Doc::Formula),
    }
}

fn describe_bound(bound: &Bound) -> Doc {
    let formula = bound.closed_form(&Formula::name("d")).map_or_else(
        || Doc::Text("no closed form was found; call the bound at a degree d".into()),
        Doc::Formula,
    );
    let standing = match (bound.heuristic, bound.is_tight()) {
        (Some(reason), _) => format!("heuristic: {reason}"),
        (None, Some(true)) => "rigorous and tight".into(),
        (None, Some(false)) => "rigorous, but may not be tight".into(),
        (None, None) => "rigorous".into(),
    };
    Doc::record(
        "bound",
        [
            (
                "weights",
                Doc::List(bound.weights.iter().map(|weight| Doc::Formula(weight.clone().into())).collect()),
            ),
            ("at_degree_d", formula),
            ("standing", Doc::Text(standing)),
        ],
    )
}
