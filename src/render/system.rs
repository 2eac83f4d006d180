//! Fields, operators, orders and systems: as source, as the paper sets them, or as data.

use super::Format;
use super::document::{Doc, latex_lines, latex_text};
use crate::algebra::Order;
use crate::family::RuleView;
use crate::interp::{StatementView, SystemView};
use crate::notation::{Dialect, Formula, Name, Names, listed};
use crate::reduction::{Field, Identity, Operator};

fn latex(formula: &Formula) -> String {
    formula.spelt(Dialect::Latex)
}

fn names(names: &[Name]) -> Doc {
    Doc::List(names.iter().map(|name| Doc::Formula(Formula::Name(name.clone()))).collect())
}

pub fn field(field: &Field, format: Format) -> Doc {
    match format {
        Format::Text => Doc::Verbatim(SystemView::field_source(field)),
        Format::Latex => Doc::Verbatim(latex_lines(
            SystemView::equations(field)
                .map(|(left, right)| format!("{} = {}", latex(&Formula::name(&left)), latex(&right))),
        )),
        _ => Doc::record(
            "field",
            [
                ("name", Doc::Text(field.name.to_string())),
                ("constants", names(&field.constant_names)),
                ("generators", names(&field.generator_names)),
                (
                    "derivatives",
                    Doc::List(
                        field
                            .derivatives
                            .iter()
                            .map(|derivative| Doc::Formula(field.fraction(derivative)))
                            .collect(),
                    ),
                ),
            ],
        ),
    }
}

pub fn operator(operator: &Operator, format: Format) -> Doc {
    let parts =
        operator.as_derivative().map(|(factor, v)| [&factor, v].map(|part| operator.field().factored(part)));
    let part =
        |position: usize| parts.as_ref().map_or(Doc::Nothing, |parts| Doc::Formula(parts[position].clone()));
    let as_derivative = |[factor, v]: &[Formula; 2]| {
        let is_one = |part: &Formula| *part == Formula::integer(1);
        let factor =
            if is_one(factor) { String::new() } else { format!("\\left({}\\right) ", latex(factor)) };
        let quotient =
            if is_one(v) { "t^\\theta".to_owned() } else { format!("\\frac{{t^\\theta}}{{{}}}", latex(v)) };
        format!(" = {factor}\\left({quotient}\\right)'")
    };
    match format {
        Format::Text => Doc::Verbatim(SystemView::operator_source(operator)),
        Format::Latex => Doc::Verbatim(format!(
            "L(t^\\theta) = \\left({}\\right) t^\\theta{}",
            latex(&SystemView::symbol_formula(operator)),
            parts.as_ref().map(as_derivative).unwrap_or_default()
        )),
        _ => Doc::record(
            "operator",
            [
                ("field", field(operator.field(), format)),
                ("symbol", Doc::Formula(SystemView::symbol_formula(operator))),
                ("factor", part(0)),
                ("denominator", part(1)),
            ],
        ),
    }
}

pub fn order(order: &Order, source: Formula, format: Format) -> Doc {
    match format {
        Format::Text | Format::Latex => Doc::Formula(source),
        _ => Doc::List(
            order
                .rows()
                .map(|row| Doc::List(row.into_iter().map(|entry| Doc::Formula(entry.into())).collect()))
                .collect(),
        ),
    }
}

fn rule_data(rule: RuleView) -> Doc {
    let when = ("when", Doc::Formula(rule.when.unwrap_or(Formula::truth(true))));
    let (indices, q) = (("indices", names(&rule.indices)), Doc::Formula(rule.q));
    if rule.name.is_empty() {
        return Doc::record("kernel", [indices, when, ("element", q)]);
    }
    Doc::record(
        "rule",
        [
            ("name", Doc::Text(rule.name.to_string())),
            indices,
            when,
            ("P", rule.p.map_or(Doc::Nothing, Doc::Formula)),
            ("Q", q),
        ],
    )
}

fn rule_lines(rule: &RuleView) -> Vec<String> {
    let indices = (!rule.indices.is_empty()).then(|| {
        format!(
            " {} {} \\in \\mathbf{{N}}",
            latex_text(" for "),
            listed(rule.indices.iter().map(|index| latex(&Formula::Name(index.clone()))))
        )
    });
    let when = rule.when.as_ref().map(|when| format!(" {} {}", latex_text(" when "), latex(when)));
    let scope: String = indices.into_iter().chain(when).collect();
    if rule.name.is_empty() {
        return vec![format!("{} {}{scope}", latex_text("kernel: "), latex(&rule.q))];
    }
    let parts = rule
        .p
        .iter()
        .map(|p| ("P", p))
        .chain([("Q", &rule.q)])
        .map(|(name, part)| format!("\\quad {name} = {}", latex(part)));
    std::iter::once(format!("{}{scope}", latex_text(&rule.name))).chain(parts).collect()
}

pub fn identity(name: &Name, of: &Operator, identity: &Identity, format: Format) -> Doc {
    let view = RuleView::of_identity(
        name,
        of.field(),
        &Order::lexicographic(of.field().generator_count()),
        identity,
    );
    match format {
        Format::Text => {
            Doc::Verbatim(format!("identity {name} for {}{}", SystemView::operator_source(of), view.body("")))
        }
        Format::Latex => Doc::Verbatim(latex_lines(rule_lines(&view))),
        _ => rule_data(view),
    }
}

fn statement_line(StatementView { is_lemma, statement }: StatementView) -> String {
    let head = Formula::call(&statement.name, statement.variables.into_iter().map(Formula::Name));
    format!("{}{} {}", latex(&head), if is_lemma { ":" } else { " =" }, latex(&statement.body))
}

fn statement_data(StatementView { is_lemma, statement }: StatementView) -> Doc {
    let head = [("name", Doc::Text(statement.name.to_string())), ("variables", names(&statement.variables))];
    let (body, measure) =
        (Doc::Formula(statement.body), statement.measure.map_or(Doc::Nothing, Doc::Formula));
    match is_lemma {
        true => Doc::record("lemma", head.into_iter().chain([("claim", body), ("measure", measure)])),
        false => Doc::record("definition", head.into_iter().chain([("value", body)])),
    }
}

pub fn system(view: &SystemView<'_>, format: Format) -> Doc {
    let statements = view.own_theory().map(StatementView::all);
    match format {
        Format::Text => Doc::Verbatim(view.text()),
        Format::Latex => {
            let rules = view.rules().chain(view.kernel()).flat_map(|rule| rule_lines(&rule));
            Doc::Verbatim(latex_lines(statements.into_iter().flatten().map(statement_line).chain(rules)))
        }
        _ => {
            let members = [
                ("name", Doc::Text(view.name.to_string())),
                ("operator", operator(&view.operator, format)),
                ("order", order(&view.order, view.order_formula(), format)),
                ("complete", Doc::Formula(Formula::truth(view.is_complete))),
                ("rules", Doc::List(view.rules().map(rule_data).collect())),
                ("kernel", Doc::List(view.kernel().map(rule_data).collect())),
            ];
            let theory = statements.map(|all| ("theory", Doc::List(all.map(statement_data).collect())));
            Doc::record("system", members.into_iter().chain(theory))
        }
    }
}
