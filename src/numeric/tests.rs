use super::*;
use crate::interp::read_arithmetic;
use crate::notation::{Constant, Relation};

struct Usual;

impl Meaning for Usual {
    fn is_usual(&self, function: &str) -> bool {
        function != "erfi"
    }
}

fn read(text: &str) -> Formula {
    let unit =
        |part: &Formula| (*part == Formula::name("I")).then_some(Formula::Constant(Constant::ImaginaryUnit));
    read_arithmetic(text).unwrap().replace(&unit)
}

#[test]
fn zero_is_told_from_what_only_looks_like_it() {
    for (constant, verdict) in [
        ("atan(1/2) + atan(1/3) - pi/4", Zero::Yes),
        ("cos(pi/5) - (1 + sqrt(5))/4", Zero::Yes),
        ("asinh(1) + log(sqrt(2) - 1)", Zero::Yes),
        ("2*atanh(3) - log(2) + I*pi", Zero::Yes),
        ("besselj(2, 0)", Zero::Yes),
        ("exp(pi*sqrt(163)) - 640320^3 - 744", Zero::No),
        ("sin(1 + 10^(-1000)) - sin(1)", Zero::No),
        ("a - b", Zero::No),
        ("log(a) + log(1/a)", Zero::Seems),
        ("Shi(1) + Chi(1) - Ei(1)", Zero::Seems),
        ("Ei(0)", Zero::Unknown),
        ("erfi(0)", Zero::Unknown),
    ] {
        assert_eq!(is_zero(&read(constant), &Usual), verdict, "{constant}");
    }
}

#[test]
fn a_combination_is_proved_before_it_is_given() {
    let found = |texts: &[&str]| combination(&Vec::from_iter(texts.iter().map(|it| read(it))), &Usual);
    assert_eq!(found(&["sqrt(3 + 2*sqrt(2))", "sqrt(2)", "1"]), Some(read("sqrt(2) + 1")));
    assert_eq!(found(&["atan(1 + 10^(-200))", "pi", "1"]), None);
}

#[test]
fn a_false_derivative_is_contradicted_on_either_side_of_zero() {
    let positive = [read("x").compared(Relation::Greater, Formula::integer(0))];
    for (integrand, antiderivative, assumptions, is_false) in [
        ("x^a*log(x)", "x^(a + 1)*(log(x) - 1/(a + 1))/(a + 1)", &[][..], false),
        ("exp(-10^6*x^2)*x", "-exp(-10^6*x^2)/(2*10^6)", &[], false),
        ("1", "x + 10^100", &[], false),
        ("log(1 - x)/x", "-polylog(2, x)", &[], false),
        ("x", "x^2/2 + x/10^4", &[], true),
        ("sqrt(x^2)", "x^2/2", &[], true),
        ("sqrt(x^2)", "x^2/2", &positive, false),
        ("1", "x + 1/(sqrt(x^2) - x)", &[], true),
        ("unknown(x)", "x", &[], false),
    ] {
        let [integrand, antiderivative, remainder] = &[integrand, antiderivative, "0"].map(read);
        let claim = Claim { variable: "x", integrand, antiderivative, remainder, assumptions };
        assert_eq!(contradicts(&claim, &Usual), is_false, "{antiderivative}");
    }
}

#[test]
fn a_disc_holds_the_value_that_arb_finds() {
    const FUNCTIONS: [&str; 39] = [
        "asin", "acos", "asinh", "acosh", "asec", "acsc", "asech", "acsch", "abs", "exp", "log", "sqrt",
        "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "atan",
        "acot", "atanh", "acoth", "erf", "erfc", "fresnelc", "fresnels", "Si", "Shi", "Ci", "Chi", "Ei",
        "li", "sign",
    ];
    fn random(rng: &mut fastrand::Rng, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return ["a", "-7/3", "I", "pi", "10^9", "1/50"][rng.usize(..6)].into();
        };
        match rng.usize(..9) {
            8 => format!("polylog({}, {})", rng.usize(2..7), random(rng, depth)),
            0..4 => format!("{}({})", FUNCTIONS[rng.usize(..FUNCTIONS.len())], random(rng, depth)),
            kind => format!(
                "({}){}({})",
                random(rng, depth),
                ["-", "*", "/", "^"][kind - 4],
                random(rng, depth / 2)
            ),
        }
    }
    let mut compared = 0;
    for seed in 0..2000 {
        let text = format!("a*({})", random(&mut fastrand::Rng::with_seed(seed), 3));
        let Ok(formula) = crate::budget::Budget::default().run(|| read(&text)) else { continue };
        let Some(disc) = Evaluator::<disc::Disc>::new(&Usual, 0).value(&formula).filter(Enclosure::is_finite)
        else {
            continue;
        };
        let Some(ball) = Evaluator::<Ball>::new(&Usual, 400).value(&formula).filter(Enclosure::is_finite)
        else {
            continue;
        };
        if !ball.minus(&ball, 400).is_within(&ball, -100) {
            continue;
        }
        let [re, im, radius] = disc.parts();
        let turned = ball.times(&Ball::imaginary_unit(), 400);
        assert!((ball.estimate() - re).hypot(turned.estimate() + im) <= radius, "{text}");
        compared += 1;
    }
    assert!(compared > 800, "{compared}");
}
