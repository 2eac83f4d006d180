//! Systems, fields, operators and orders as formulas, and as source that reads back.

use std::rc::Rc;

use super::labels::{Labels, variants};
use super::systems::{SystemKind, SystemValue};
use crate::algebra::{Fraction, Order, OrderKind, Ring};
use crate::bounds::KeptKernel;
use crate::family::{DeclaredSystem, Entry, Expr, RuleView, Statement};
use crate::notation::{Formula, Name, Names, Operation, listed};
use crate::proof::Theory;
use crate::reduction::{Field, Kernel, Operator, Origin, Reducer, Rule, Standing};

pub struct SystemView<'a> {
    pub name: Name,
    pub operator: Rc<Operator>,
    pub order: Rc<Order>,
    pub is_complete: bool,
    kind: &'a SystemKind,
}

/// A definition or a lemma.
pub struct StatementView {
    pub is_lemma: bool,
    pub statement: Statement,
}

impl StatementView {
    pub fn all(Theory { definitions, lemmas }: &Theory) -> impl Iterator<Item = StatementView> {
        let view = |is_lemma, name: &Name, variables: &[Name], body: &Expr, measure: Option<&Expr>| {
            let labels = Labels::new(definitions, variables, measure.into_iter().chain([body]));
            let (body, measure) = (labels.formula(body), measure.map(|measure| labels.formula(measure)));
            StatementView {
                is_lemma,
                statement: Statement { name: name.clone(), variables: labels.names, body, measure },
            }
        };
        let defs =
            definitions.all().iter().map(move |def| view(false, &def.name, &def.parameters, &def.body, None));
        defs.chain(
            lemmas.iter().map(move |it| view(true, &it.name, &it.variables, &it.claim, it.measure.as_ref())),
        )
    }

    /// A chain of cases gets a line for each.
    fn source(&self) -> String {
        let Statement { name, variables, body, measure } = &self.statement;
        if self.is_lemma {
            let induction =
                measure.as_ref().map_or_else(String::new, |it| format!("\n  by induction on {it}"));
            return format!("lemma {name}({}): {body}{induction}", listed(variables));
        }
        let (mut cases, mut last) = (Vec::new(), body);
        while let Formula::Operation(Operation::If, parts) = last
            && let [test, value, otherwise] = &parts[..]
            && ![test, value].iter().any(|part| matches!(part, Formula::Operation(Operation::If, _)))
        {
            cases.push(format!("if {test} then {value}\n  else "));
            last = otherwise;
        }
        let body = if cases.len() > 1 { format!("\n  {}{last}", cases.concat()) } else { format!(" {body}") };
        format!("def {name}({}) ={body}", listed(variables))
    }
}

type RuleViews<'a> = Box<dyn Iterator<Item = RuleView> + 'a>;

fn labels<'a>(system: &'a DeclaredSystem, entry: &Entry) -> Labels<'a> {
    Labels::new(system.definitions(), &entry.indices, entry.when.iter().chain(&entry.p).chain([&entry.q]))
}

fn entry_view(system: &DeclaredSystem, entry: &Entry) -> RuleView {
    view_with(&labels(system, entry), entry)
}

/// With formulas that mean the same when they are taken out of the entry.
pub(super) fn detached_view(system: &DeclaredSystem, entry: &Entry) -> RuleView {
    view_with(&labels(system, entry).apart_from_the_field(), entry)
}

fn view_with(labels: &Labels<'_>, entry: &Entry) -> RuleView {
    let formula = |expr: &Expr| labels.formula(expr);
    let (name, p) =
        if entry.is_kernel { ("".into(), None) } else { (entry.name.clone(), entry.p.as_ref().map(formula)) };
    RuleView {
        name,
        indices: labels.names.clone(),
        when: entry.when.as_ref().map(formula),
        p,
        q: formula(&entry.q),
    }
}

impl SystemValue {
    pub fn view(&self) -> SystemView<'_> {
        let (operator, order, is_complete) = match &self.kind {
            SystemKind::Finite(system, _) => {
                (system.operator(), system.order(), system.standing() == Standing::Complete)
            }
            SystemKind::Declared(declared) => {
                (declared.system.operator(), declared.system.order(), declared.system.is_proved())
            }
        };
        let (name, operator, order) = (self.name.clone(), operator.clone(), order.clone());
        SystemView { name, operator, order, is_complete, kind: &self.kind }
    }
}

/// The kernel entries, or else the rules.
pub(super) fn entries_of(system: &DeclaredSystem, of_kernel: bool) -> impl Iterator<Item = &Entry> {
    system.entries.iter().filter(move |entry| entry.is_kernel == of_kernel)
}

fn entry_views(system: &DeclaredSystem, of_kernel: bool) -> RuleViews<'_> {
    Box::new(entries_of(system, of_kernel).map(|entry| entry_view(system, entry)))
}

impl SystemView<'_> {
    /// One at a time, because the formulas of a long completion take several times the room of their text.
    pub fn rules(&self) -> RuleViews<'_> {
        let view = |rule: &Rc<Rule>| {
            RuleView::of_identity(rule.name(), self.operator.field(), &self.order, rule.identity())
        };
        match self.kind {
            SystemKind::Finite(system, _) => Box::new(system.rules().iter().map(view)),
            SystemKind::Declared(declared) => entry_views(&declared.system, false),
        }
    }

    pub fn kernel(&self) -> RuleViews<'_> {
        let view = |kernel: &Rc<Kernel>| RuleView::of_kernel(self.operator.field(), &self.order, kernel);
        match self.kind {
            SystemKind::Finite(system, _) => {
                let kept = self
                    .kept_kernel()
                    .into_iter()
                    .flat_map(|kept| kept.entries.iter().map(|entry| entry_view(&kept.system, entry)));
                Box::new(system.kernel().iter().map(view).chain(kept))
            }
            SystemKind::Declared(declared) => entry_views(&declared.system, true),
        }
    }

    fn kept_kernel(&self) -> Option<&KeptKernel> {
        if let SystemKind::Finite(system, _) = self.kind { KeptKernel::of(system) } else { None }
    }

    fn entries(&self) -> impl Iterator<Item = String> {
        let rule = |rule: RuleView| match rule.indices.as_slice() {
            [] => format!("  rule {}{}\n", rule.name, rule.body("  ")),
            indices => format!("  family {}({}){}\n", rule.name, listed(indices), rule.body("  ")),
        };
        self.rules().map(rule).chain(self.kernel().map(|kernel| format!("  kernel {}\n", kernel.as_kernel())))
    }

    pub fn is_same_system(&self, other: &SystemView<'_>) -> bool {
        self.operator == other.operator && self.order == other.order && self.entries().eq(other.entries())
    }

    fn declaration(&self) -> String {
        let operator = Self::operator_source(&self.operator);
        let head = format!("system {} for {operator} order {} {{\n", self.name, self.order_formula());
        std::iter::once(head).chain(self.entries()).chain(["}".to_owned()]).collect()
    }

    pub fn order_formula(&self) -> Formula {
        Self::formula_of_order(&self.order, Some(self.operator.field()))
    }

    /// The definitions and lemmas that belong to the system alone: no script declares them under their names.
    pub fn own_theory(&self) -> Option<&Theory> {
        if let SystemKind::Declared(declared) = self.kind { declared.own_theory.as_ref() } else { None }
    }

    /// The declaration, after the definitions and lemmas that belong to it alone.
    pub fn text(&self) -> String {
        let statements = self.own_theory().into_iter().flat_map(StatementView::all);
        statements.map(|it| it.source()).chain([self.declaration()]).collect::<Vec<_>>().join("\n\n")
    }

    /// A whole file. A finite or discovered system brings its own theory, if it needs one.
    pub fn source(&self, theory: Option<&Theory>) -> String {
        let theory = theory.or(self.own_theory()).or(self.kept_kernel().map(|kept| &kept.theory));
        let statements = theory.into_iter().flat_map(StatementView::all).map(|it| it.source());
        let parts = std::iter::once(Self::field_source(self.operator.field())).chain(statements);
        parts.chain([self.declaration()]).collect::<Vec<_>>().join("\n\n")
    }

    /// The left and right side of each equation. A generator whose derivative is the next one, named with
    /// one more prime, needs none.
    pub fn equations(field: &Field) -> impl Iterator<Item = (String, Formula)> {
        field.generators().filter_map(|var| {
            let primed = format!("{}'", field.generator_names[var]);
            let is_implied = field.generator_names.get(var + 1).is_some_and(|next| **next == primed)
                && field.derivatives[var] == Fraction::variable(var + 1);
            (!is_implied).then(|| (primed, field.fraction(&field.derivatives[var])))
        })
    }

    pub fn field_source(field: &Field) -> String {
        let constants = field.constant_names.iter().map(|name| format!("  const {name}\n"));
        let equations = Self::equations(field).map(|(left, right)| format!("  {left} = {right}\n"));
        format!("field {} {{\n{}}}", field.name, constants.chain(equations).collect::<String>())
    }

    pub fn symbol_formula(operator: &Operator) -> Formula {
        operator.field().laurent_formula(
            &operator.symbol(),
            &Order::lexicographic(operator.field().generator_count()),
            Fraction::clone,
        )
    }

    /// The two sides of `L(u) = factor*diff(u/v)`, unless L is the derivative itself or has nothing to do with it.
    pub fn operator_equation(operator: &Operator) -> Option<[Formula; 2]> {
        let (factor, v) = operator.as_derivative().filter(|(factor, v)| !factor.is_one() || !v.is_one())?;
        let field = operator.field();
        let u = Formula::Name(variants(&"u".into()).find(|name| field.variable_named(name).is_none())?);
        let derivative = Formula::call("diff", [u.clone() / field.factored(v)]);
        Some([Formula::call("L", [u]), field.factored(&factor) * derivative])
    }

    pub fn operator_source(operator: &Operator) -> String {
        let field = operator.field();
        match operator.origin() {
            Origin::Denominator(v) if v.is_one() => format!("operator({})", field.name),
            Origin::Denominator(v) => format!("operator({}, denominator: {})", field.name, field.fraction(v)),
            Origin::Symbol => format!("operator({}, symbol: {})", field.name, Self::symbol_formula(operator)),
        }
    }

    pub fn formula_of_order(order: &Order, field: Option<&Field>) -> Formula {
        match (order.kind(), field) {
            (OrderKind::Lex(vars), Some(field)) => {
                Formula::call("lex", vars.iter().map(|&var| field.variable(var)))
            }
            (OrderKind::DegLex(vars), Some(field)) => {
                Formula::call("deglex", vars.iter().map(|&var| field.variable(var)))
            }
            (OrderKind::DegRevLex(vars), Some(field)) => {
                Formula::call("degrevlex", vars.iter().map(|&var| field.variable(var)))
            }
            (OrderKind::Matrix(rows), _) => {
                Formula::call("matrix", rows.iter().map(|row| Formula::vector(row)))
            }
            _ => Formula::call("matrix", order.rows().map(|row| Formula::vector(&row))),
        }
    }
}
