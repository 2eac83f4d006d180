//! Formulas on one line: as rns source, for SymPy's `sympify`, or for Mathematica.

use std::borrow::Borrow;

use super::binding::Binding;
use super::{Constant, Dialect, Fold, Formula, Operation, Relation, names};
use crate::budget;

pub fn write(out: &mut String, formula: &Formula, dialect: Dialect) {
    Writer { out, dialect }.formula(formula, Binding::If);
}

struct Writer<'a> {
    out: &'a mut String,
    dialect: Dialect,
}

impl Writer<'_> {
    fn pick<T>(&self, text: T, sympy: T, mathematica: T) -> T {
        match self.dialect {
            Dialect::Sympy => sympy,
            Dialect::Mathematica => mathematica,
            Dialect::Text | Dialect::Latex => text,
        }
    }

    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    /// Writes a formula, in brackets if it binds more loosely than its place needs.
    fn formula(&mut self, formula: &Formula, needed: Binding) {
        let bracketed = formula.binding() < needed;
        self.put(if bracketed { "(" } else { "" });
        budget::spend(1);
        budget::with_stack(|| self.bare(formula));
        self.put(if bracketed { ")" } else { "" });
    }

    fn bare(&mut self, formula: &Formula) {
        match formula {
            _ if formula.is_quotient() => self.quotient(formula, "-"),
            Formula::Number(number) => self.put(&number.to_string()),
            Formula::Constant(constant) => self.put(match constant {
                Constant::Pi => self.pick("pi", "pi", "Pi"),
                Constant::ImaginaryUnit => "I",
                Constant::EulerGamma => "EulerGamma",
                Constant::Catalan => "Catalan",
                Constant::Infinity => self.pick("infinity", "oo", "Infinity"),
                Constant::True => self.pick("true", "True", "True"),
                Constant::False => self.pick("false", "False", "False"),
            }),
            Formula::Name(name) => self.put(&self.name(name)),
            Formula::Text(text) => self.put(&quoted(text)),
            Formula::Sum(terms) => self.sum(terms),
            Formula::Power(parts) if parts.1.is_one_half() => {
                self.call("sqrt", std::slice::from_ref(&parts.0))
            }
            Formula::Power(parts) => {
                self.formula(&parts.0, Binding::Atom);
                self.put(self.pick("^", "**", "^"));
                self.formula(&parts.1, Binding::Atom);
            }
            Formula::Product(_) => self.quotient(formula, "-"),
            Formula::Call(name, arguments) if let Some(pattern) = self.irregular(name, arguments.len()) => {
                self.template(Layout { pattern, separator: ", ", needed: Binding::If }, arguments);
            }
            Formula::Call(name, arguments) => self.call(name, arguments),
            Formula::Operation(operation, operands) => self.template(self.layout(*operation), operands),
        }
    }

    fn name(&self, name: &str) -> String {
        self.pick(str::to_owned as fn(&str) -> String, names::for_sympy, names::for_mathematica)(name)
    }

    fn sum(&mut self, terms: &[Formula]) {
        for (index, term) in terms.iter().enumerate() {
            if term.is_negated() {
                self.quotient(term, if index == 0 { "-" } else { " - " });
            } else {
                self.put(if index == 0 { "" } else { " + " });
                self.formula(term, Binding::Product);
            }
        }
    }

    fn quotient(&mut self, formula: &Formula, minus: &str) {
        let quotient = formula.quotient();
        self.put(if quotient.negative { minus } else { "" });
        self.joined(&quotient.above, "*", Binding::Power);
        if !quotient.below.is_empty() {
            let several = quotient.below.len() > 1;
            self.put(if several { "/(" } else { "/" });
            self.joined(&quotient.below, "*", Binding::Power);
            self.put(if several { ")" } else { "" });
        }
    }

    fn joined(&mut self, items: &[impl Borrow<Formula>], separator: &str, needed: Binding) {
        for (index, item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            self.formula(item.borrow(), needed);
        }
    }

    /// The pattern for a call whose name or arguments this dialect has in another way.
    fn irregular(&self, name: &str, arity: usize) -> Option<&'static str> {
        Some(match (name, arity, self.dialect) {
            // `CubeRoot` is the real root, and not the principal one.
            ("cbrt", 1, Dialect::Mathematica) => r"Power[0, \1/\3]",
            ("lowergamma", 2, Dialect::Mathematica) => r"Gamma[0, \0, 1]",
            ("trigamma", 1, Dialect::Mathematica) => r"PolyGamma[\1, 0]",
            ("Heaviside", 1, Dialect::Mathematica) => r"((\1 + Sign[0])/\2)",
            (_, _, Dialect::Mathematica) => return None,
            ("hyp2f1", 4, _) => "hyper([0, 1], [2], 3)",
            ("elliptic_e_inc", 2, _) => "elliptic_e(*)",
            ("struveh", _, Dialect::Sympy) => "Function(\"struveh\")(*)",
            ("struvel", _, Dialect::Sympy) => "Function(\"struvel\")(*)",
            _ => return None,
        })
    }

    fn call(&mut self, name: &str, arguments: &[Formula]) {
        let head = match (self.dialect, names::standard(name)) {
            (Dialect::Mathematica, Some(function)) => function.mathematica.to_owned(),
            (Dialect::Mathematica, None) => names::for_mathematica(name),
            (Dialect::Sympy, None) => format!("Function(\"{name}\")"),
            (Dialect::Sympy, Some(function)) if matches!(name, "max" | "min" | "abs") => {
                function.mathematica.to_owned()
            }
            (Dialect::Sympy, _) if name == "pochhammer" => "rf".to_owned(),
            _ => name.to_owned(),
        };
        self.put(&head);
        self.put(self.pick("(", "(", "["));
        self.joined(arguments, ", ", Binding::If);
        self.put(self.pick(")", ")", "]"));
    }

    fn layout(&self, operation: Operation) -> Layout {
        use Binding as B;
        let (pattern, separator, needed) = match operation {
            Operation::Implies => (self.pick("0 => 1", "Implies(0, 1)", "Implies[0, 1]"), "", B::Or),
            Operation::Or => (self.pick("*", "Or(*)", "*"), self.pick(" or ", ", ", " || "), B::And),
            Operation::And => (self.pick("*", "And(*)", "*"), self.pick(" and ", ", ", " && "), B::Not),
            Operation::Not => (self.pick("not 0", "Not(0)", "!0"), "", B::Atom),
            Operation::Compare(Relation::Equal) => (self.pick("0 == 1", "Eq(0, 1)", "0 == 1"), "", B::Sum),
            Operation::Compare(Relation::Unequal) => (self.pick("0 != 1", "Ne(0, 1)", "0 != 1"), "", B::Sum),
            Operation::Compare(Relation::Less) => ("0 < 1", "", B::Sum),
            Operation::Compare(Relation::AtMost) => ("0 <= 1", "", B::Sum),
            Operation::Compare(Relation::Greater) => ("0 > 1", "", B::Sum),
            Operation::Compare(Relation::AtLeast) => ("0 >= 1", "", B::Sum),
            Operation::Mod => {
                (self.pick("0 mod 1", "Mod(0, 1)", "Mod[0, 1]"), "", self.pick(B::Power, B::If, B::If))
            }
            Operation::Factorial => {
                (self.pick("0!", "factorial(0)", "Factorial[0]"), "", self.pick(B::Atom, B::If, B::If))
            }
            Operation::DoubleFactorial => {
                (self.pick("0!!", "factorial\\2(0)", "Factorial\\2[0]"), "", self.pick(B::Atom, B::If, B::If))
            }
            Operation::Defined { .. } => ("0", "", B::If),
            Operation::List => (self.pick("[*]", "[*]", "{*}"), ", ", B::If),
            Operation::If => {
                (self.pick("if 0 then 1 else 2", "Piecewise((1, 0), (2, True))", "If[0, 1, 2]"), "", B::If)
            }
            Operation::Fold(Fold::Sum) => {
                (self.pick("sum(0 for 1 in 2..3)", "Sum(0, (1, 2, 3))", "Sum[0, {1, 2, 3}]"), "", B::Sum)
            }
            Operation::Fold(Fold::Product) => (
                self.pick("product(0 for 1 in 2..3)", "Product(0, (1, 2, 3))", "Product[0, {1, 2, 3}]"),
                "",
                B::Sum,
            ),
            Operation::RootSum => {
                let pattern = self.pick(
                    "rootsum(0, 1, 2)",
                    "RootSum(2, Lambda(1, 0), 1)",
                    "RootSum[Function[1, 2], Function[1, 0]]",
                );
                (pattern, "", B::If)
            }
        };
        Layout { pattern, separator, needed }
    }

    fn template(&mut self, layout: Layout, operands: &[Formula]) {
        let mut pattern = layout.pattern.chars();
        while let Some(symbol) = pattern.next() {
            match (symbol, symbol.to_digit(10)) {
                ('\\', _) => self.out.extend(pattern.next()),
                ('*', _) => self.joined(operands, layout.separator, layout.needed),
                (_, Some(index)) => self.formula(&operands[index as usize], layout.needed),
                _ => self.out.push(symbol),
            }
        }
    }
}

struct Layout {
    /// A digit stands for that operand, and `*` for all of them, joined by the separator. `\` escapes either.
    pattern: &'static str,
    separator: &'static str,
    needed: Binding,
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}
