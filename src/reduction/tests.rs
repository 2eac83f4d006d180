//! Rules, completion and solving on random fields, against plain Gaussian elimination.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use super::*;
use crate::algebra::tests::{for_seeds, random_poly};
use crate::algebra::{Monomial, Order, OrderKind, Rational, Ring, Scalar};
use crate::budget;

/// The monomials in `count` generators with no exponent above `most`.
fn monomials_up_to(count: usize, most: i64) -> Vec<Monomial> {
    (0..count).fold(vec![Monomial::ONE], |lower, var| {
        lower
            .iter()
            .flat_map(|monomial| (0..=most).map(move |exponent| monomial.clone().with(var, exponent)))
            .collect()
    })
}

/// The leading monomials of the span of the images, by elimination that knows nothing of rules.
fn leading_monomials(operator: &Operator, order: &Order, preimages: &[Monomial]) -> BTreeSet<Monomial> {
    let mut basis = std::collections::BTreeMap::<Monomial, Element>::new();
    for mut image in preimages.iter().map(|monomial| operator.image(monomial)) {
        while let Some((lead, coefficient)) = order.leading(&image).cloned() {
            match basis.get(&lead) {
                Some(row) => image = image - row.scaled(&coefficient),
                None => drop(
                    basis.insert(lead, std::mem::take(&mut image).scaled(&coefficient.inverse().unwrap())),
                ),
            }
        }
    }
    basis.into_keys().collect()
}

fn random_operator(rng: &mut Rng) -> Rc<Operator> {
    let count = rng.usize(1..=3);
    let has_constant = rng.usize(0..4) == 0;
    let mut derivative = |generator: usize| -> Fraction {
        let vars: Vec<_> = (0..=generator).chain(has_constant.then_some(2 * count)).collect();
        let (terms, degree) = (rng.usize(1..=2), rng.i64(1..=2));
        let top = Fraction::from(random_poly(rng, &vars, terms, degree));
        match rng.usize(0..5) {
            0..3 if generator == 0 => Fraction::one(),
            0 => top.over(&Fraction::variable(0)).unwrap(),
            _ => top,
        }
    };
    let field = Rc::new(Field {
        name: "F".into(),
        derivatives: (0..count).map(&mut derivative).collect(),
        generator_names: ["x", "y", "z"][..count].iter().map(|&name| name.into()).collect(),
        constant_names: has_constant.then(|| "a".into()).into_iter().collect(),
    });
    let var = rng.usize(0..count);
    let v = Fraction::from(random_poly(rng, &[var], 2, 2));
    Rc::new(
        Operator::risch_norman(&field, &if v.is_zero() || rng.bool() { Fraction::one() } else { v }).unwrap(),
    )
}

fn random_order(rng: &mut Rng, count: usize) -> Rc<Order> {
    let mut vars: Vec<_> = (0..count).collect();
    rng.shuffle(&mut vars);
    let kind = match rng.usize(0..5) {
        0 | 1 => OrderKind::Lex(vars),
        2 => OrderKind::DegLex(vars),
        3 => OrderKind::DegRevLex(vars),
        _ => OrderKind::Matrix(
            (0..count).map(|_| (0..count).map(|_| rng.i64(0..3).into()).collect()).collect(),
        ),
    };
    Rc::new(Order::new(kind).unwrap_or_else(|_| Order::tower(count)))
}

fn random_element(rng: &mut Rng, count: usize) -> Element {
    random_poly(rng, &(0..count).collect::<Vec<_>>(), 3, 3).map(|number| number.clone().into())
}

/// A few steps of completion on a random operator, unless they are a lot of work.
fn random_system(rng: &mut Rng, method: Method) -> Option<System> {
    let operator = random_operator(rng);
    let order = random_order(rng, operator.field().generator_count());
    budget::attempt(200_000, || complete(&System::basic(&operator, &order), method, 6).unwrap().system)
}

#[test]
fn completion_keeps_rules_true_and_a_complete_system_agrees_with_elimination() {
    let (mut complete_systems, mut unfinished) = (0, 0);
    for_seeds(150, |rng| {
        let method = if rng.usize(0..3) == 0 { Method::Norman } else { Method::Refined };
        let Some(system) = random_system(rng, method) else { return };
        let (operator, order) = (system.operator(), system.order());
        let (field, monomials) = (operator.field(), monomials_up_to(operator.field().generator_count(), 3));
        for monomial in &monomials {
            for rule in system.rules().iter().filter(|rule| rule.condition().holds(&field.point(monomial))) {
                let Instance { image, preimage, .. } = rule.instance(field, monomial);
                assert!(preimage.is_polynomial() && operator.apply(&preimage) == image, "{system:?}");
                assert_eq!(&order.leading(&image).unwrap().0, monomial);
                assert!(
                    !rule.has_exact_offset()
                        || order.leading(&preimage).unwrap().0 == monomial.times(rule.offset())
                );
            }
            for kernel in
                system.kernel().iter().filter(|kernel| kernel.condition.holds(&field.point(monomial)))
            {
                assert!(operator.apply(&field.instantiate(&kernel.q, monomial)).is_zero());
            }
        }
        let f = random_element(rng, field.generator_count());
        let Ok(reduction) = reduce(&system, &f);
        assert_eq!(operator.apply(&reduction.preimage) + reduction.remainder, f);

        if system.standing() < Standing::Complete {
            return unfinished += 1;
        }
        complete_systems += 1;
        let Ok(of_image) = reduce(&system, &operator.apply(&f));
        assert!(of_image.remainder.is_zero(), "{system:?}");
        let few = &monomials_up_to(field.generator_count(), 2);
        assert!(leading_monomials(operator, order, few).iter().all(|lead| system.rule_for(lead).is_some()));
    });
    assert!(
        complete_systems >= 50 && unfinished >= 10,
        "{complete_systems} complete, {unfinished} unfinished"
    );
}

#[test]
fn the_semi_decision_procedure_finds_every_planted_solution() {
    for_seeds(60, |rng| {
        let operator = random_operator(rng);
        let count = operator.field().generator_count();
        let (u, other) = (random_element(rng, count), random_element(rng, count));
        let f0 = operator.apply(&u) - other.scaled(&Rational::ratio(2, 3).into());
        let problem =
            Problem::new(&operator, &f0, std::slice::from_ref(&other), &(0..count).collect::<Vec<_>>());
        let mut scout = Scout::new(&problem).unwrap();
        assert!((0..5).any(|round| scout.widen(1 << round)));
        let found = scout.exact_search(&problem).solution();
        assert_eq!(found.status(), Status::Solved);
        assert_eq!(operator.apply(&found.particular.u), f0 + other.scaled(&found.particular.c[0]));
    });
}

#[test]
fn a_stopped_completion_goes_on_as_if_it_had_not_stopped() {
    for_seeds(25, |rng| {
        let operator = random_operator(rng);
        let basic = System::basic(&operator, &random_order(rng, operator.field().generator_count()));
        let run = |system: &System, steps| complete(system, Method::Refined, steps).unwrap().system;
        let rules = |system: System| {
            system.rules().iter().map(|rule| (rule.p().clone(), rule.condition().clone())).collect::<Vec<_>>()
        };
        assert_eq!(rules(run(&run(&basic, 1), 2)), rules(run(&basic, 3)));
    });
}
