//! Each fact of the library beside Arb's values of its function.

use super::domain::Domain;
use super::facts::*;
use crate::algebra::Rational;
use crate::integrate::Topic;
use crate::interp::{read_arithmetic, standard_facts, standard_functions};
use crate::notation::{Constant, Formula, Name, Operation, Relation};
use crate::numeric::{self, Ball, Enclosure};

const TERMS: usize = 9;
#[rustfmt::skip]
const POINTS: [&str; 17] =
    ["0", "1", "-1", "1/2", "-1/3", "3", "-5/2", "I", "-I", "2*I", "-I/3", "1/3 + I/2", "-2 - I", "3/5 - 4*I/5", "4", "pi/2", "pi/4"];

/// Each function with its argument as `z`. The helpers of the library are reached through these.
#[rustfmt::skip]
const CALLS: [&str; 67] = [
    "sqrt(z)", "sinh(z)", "cosh(z)", "exp(z)", "log(z)", "sin(z)", "cos(z)", "sign(z)", "floor(z)", "atan(z)", "asin(z)",
    "acos(z)", "atanh(z)", "asinh(z)", "acosh(z)", "acot(z)", "acoth(z)", "asec(z)", "acsc(z)", "asech(z)", "acsch(z)",
    "LambertW(z)", "erf(z)", "erfc(z)", "erfi(z)", "fresnels(z)", "fresnelc(z)", "Ei(z)", "li(z)", "Shi(z)", "Si(z)", "Chi(z)",
    "Ci(z)", "gamma(z)", "loggamma(z)", "zeta(z)", "zeta(2*z)", "elliptic_k(z)", "elliptic_e(z)", "airyai(z)", "airyaiprime(z)",
    "airybi(z)", "airybiprime(z)", "polygamma(n, z)", "uppergamma(n, z)", "lowergamma(n, z)", "expint(n, z)", "polylog(n, z)",
    "polylog(n + 2, z)", "besselj(n, z)", "bessely(n, z)", "besseli(n, z)", "besselk(n, z)", "hyp2f1(1/3, 1/5, 4/3, z)",
    "hyp2f1(-2/7, 3/4, 7/4, z)", "hyp2f1(1/3, 1/5, 1/7, z)", "elliptic_f(z, 1/3)", "elliptic_f(z, 2)", "elliptic_f(2*z, -3)",
    "elliptic_e_inc(z, 1/3)", "elliptic_e_inc(z, 2)", "elliptic_e_inc(z, 1)", "elliptic_pi(1/3, z, 1/2)", "polygamma(n, z + 3)",
    "gamma(z/2)", "LambertW(exp(z))", "zeta(z - 4)",
];

fn read(text: &str) -> Formula {
    read_arithmetic(text).unwrap().with("I", &Formula::Constant(Constant::ImaginaryUnit))
}

/// In the functions that Arb has, and without remainders.
fn evaluable(formula: &Formula, domain: &Domain<'_>) -> Formula {
    formula.replace(&|part| {
        let Formula::Call(name, arguments) = part else { return None };
        let inner = Vec::from_iter(arguments.iter().map(|it| evaluable(it, domain)));
        Some(match &**name {
            REMAINDER => Formula::integer(0),
            REAL_PART | IMAGINARY_PART | FACTORIAL | POCHHAMMER => domain.simplified(part).ok()?,
            _ if Ball::function(name, inner.len()).is_none() => {
                evaluable(&domain.facts.definition(name, &inner)?, domain)
            }
            _ => Formula::call(name, inner),
        })
    })
}

/// Each argument at which the fact is tried, with the point that it is near to, and the bits that must agree.
fn trials(topic: &Topic) -> Vec<(String, Option<Formula>, i64)> {
    let directions = ["1", "-1", "I", "-I", "(1 + I)", "(-1 - I)"];
    match topic {
        Topic::NearNumber(point) => directions.map(|it| (format!("{point} + {it}/200"), None, 40)).to_vec(),
        Topic::NearInfinity => directions.map(|it| (format!("{it}*90"), None, 30)).to_vec(),
        Topic::NearCut => [("-2", "I"), ("-2", "-I"), ("pi/4", "-1")]
            .map(|(point, side)| (format!("{point} + {side}/10^20"), Some(read(point)), 25))
            .to_vec(),
        Topic::Cut | Topic::Real => Vec::new(),
        _ => POINTS.map(|it| (it.to_owned(), None, 60)).to_vec(),
    }
}

#[test]
fn each_fact_agrees_with_the_values_of_its_function() {
    let (functions, library, x) = (standard_functions(), standard_facts(), Name::from("x"));
    let facts = Facts { functions: &functions, library: &library };
    let domain = Domain::new(facts, &x, &[], &[]).unwrap().unwrap();
    let ball = |formula: &Formula| {
        numeric::value(formula, 512, &*functions).filter(|it| it.width().is_within(&it.bound(), -80))
    };
    let with_orders = |call: &str| match call.contains("n,") || call.contains("n + ") {
        true => {
            Vec::from_iter(["0", "1", "2", "3", "-2", "1/3"].map(|order| read(call).with("n", &read(order))))
        }
        false => vec![read(call)],
    };
    let (mut wrong, mut compared) = (Vec::new(), std::collections::BTreeSet::new());
    for call in CALLS.into_iter().flat_map(with_orders) {
        let Formula::Call(name, general) = &call else { unreachable!() };
        for (position, fact) in facts.of(name).enumerate() {
            for (z, point, bits) in trials(&fact.topic) {
                let is_plain = general.iter().any(|it| *it == Formula::name("z"));
                let at = general.iter().map(|it| domain.simplified(&it.with("z", &read(&z))));
                let Ok(arguments) = at.collect::<Result<Vec<_>, _>>() else { continue };
                let Some(value) = ball(&Formula::call(name, arguments.clone())) else { continue };
                let is_near = !matches!(fact.topic, Topic::Value | Topic::Equal | Topic::Range);
                let is_off_the_cut = fact.topic == Topic::NearCut && (&**name == "Ei") == z.contains("pi");
                let is_complex = !value.is_real() || arguments.iter().any(Formula::has_imaginary_unit);
                if (is_near && !is_plain) || is_off_the_cut || (fact.topic == Topic::Range && is_complex) {
                    continue;
                }
                let bound =
                    Vec::from_iter(fact.parameters.iter().cloned().zip(arguments.into_iter().chain(point)));
                let mut body = super::domain::at_sample(&fact.body, &bound);
                if fact.topic == Topic::Range {
                    body = Formula::operation(
                        Operation::If,
                        [body, Formula::call(name, bound.into_iter().map(|it| it.1)), read("99")],
                    );
                }
                let said = domain
                    .with_constants(|constants| resolved(&body, TERMS, &mut |test| constants.decide(test)));
                let Some(claimed) = said.ok().flatten().and_then(|it| ball(&evaluable(&it, &domain))) else {
                    continue;
                };
                // Only two terms of that one are declared.
                let bits =
                    if (&**name, &fact.topic) == ("LambertW", &Topic::NearInfinity) { 2 } else { bits };
                let size = if is_near {
                    value.bound()
                } else {
                    value.bound().plus(&Ball::rational(&Rational::ONE, 64), 64)
                };
                compared.insert((name.to_string(), position));
                if !claimed.minus(&value, 512).is_within(&size, -bits) {
                    wrong.push(format!(
                        "{:?} of {call} at {z}: {} for {}",
                        fact.topic,
                        claimed.estimate(),
                        value.estimate()
                    ));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    for name in functions.names().chain(["zeta"]) {
        let untried = facts
            .of(name)
            .enumerate()
            .find(|(at, it)| !trials(&it.topic).is_empty() && !compared.contains(&(name.into(), *at)));
        assert!(untried.is_none(), "{name}: {:?}", untried.map(|it| &it.1.topic));
    }
}

#[test]
fn what_is_taken_to_be_real_is_real() {
    let (functions, library, x) = (standard_functions(), standard_facts(), Name::from("x"));
    let (facts, z) = (Facts { functions: &functions, library: &library }, [Name::from("z")]);
    let beyond_a_cut = ["elliptic_f(z, 2)", "elliptic_e_inc(z, 2)", "elliptic_pi(2, z, 1/2)"];
    let mut count = 0;
    for point in ["-7/2", "-1/2", "1/3", "3/2", "3"] {
        let near = [(Relation::Greater, "-"), (Relation::Less, "+")]
            .map(|(relation, sign)| read("z").compared(relation, read(&format!("{point} {sign} 1/99"))));
        let domain = Domain::new(facts, &x, &z, &near).unwrap().unwrap();
        for call in CALLS.into_iter().chain(beyond_a_cut).map(|it| read(it).with("n", &read("2"))) {
            let at_point = call.with("z", &read(point));
            let Some(value) = numeric::value(&at_point, 128, &*functions) else { continue };
            let is_claimed = domain.is_real(&call) || domain.is_real(&at_point);
            assert!(!is_claimed || !value.imaginary_part().is_nonzero(), "{at_point}");
            count += usize::from(is_claimed);
        }
    }
    assert!(count > 100);
}
