//! The names that people and other systems give to the functions of `integrate`.

use super::formulas::{power, require_arity};
use super::{Result, closest};
use crate::algebra::Rational;
use crate::integrate::Functions;
use crate::notation::{Constant, Formula, standard_function};
use crate::numeric::Meaning;
use crate::span::Span;

/// Spellings that neither SymPy nor Mathematica uses: those of books, and of Maxima.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 53] = [
    ("ln", "log"), ("Ln", "log"), ("tg", "tan"), ("ctg", "cot"), ("cosec", "csc"), ("arctg", "atan"),
    ("artanh", "atanh"), ("arcoth", "acoth"), ("arsinh", "asinh"), ("W", "LambertW"),
    ("Ai", "airyai"), ("Ai'", "airyaiprime"), ("AiryAi'", "airyaiprime"),
    ("Bi", "airybi"), ("Bi'", "airybiprime"), ("AiryBi'", "airybiprime"),
    ("airy_ai", "airyai"), ("airy_dai", "airyaiprime"), ("airy_bi", "airybi"), ("airy_dbi", "airybiprime"),
    ("bessel_j", "besselj"), ("bessel_y", "bessely"), ("bessel_i", "besseli"), ("bessel_k", "besselk"),
    ("expintegral_ei", "Ei"), ("expintegral_li", "li"), ("expintegral_si", "Si"), ("expintegral_ci", "Ci"),
    ("expintegral_shi", "Shi"), ("expintegral_chi", "Chi"), ("fresnel_s", "fresnels"), ("fresnel_c", "fresnelc"),
    ("elliptic_kc", "elliptic_k"), ("elliptic_ec", "elliptic_e"), ("lambert_w", "LambertW"), ("cosech", "csch"),
    ("arcosh", "acosh"), ("arsech", "asech"), ("arcsch", "acsch"), ("arccosec", "acsc"), ("sgn", "sign"),
    ("signum", "sign"), ("hyper", "hyp2f1"), ("Γ", "gamma"), ("GAMMA", "gamma"), ("gamma_incomplete", "uppergamma"),
    ("expintegral_e", "expint"), ("struve_h", "struveh"), ("struve_l", "struvel"), ("legendre_p", "legendre"),
    ("chebyshev_t", "chebyshevt"), ("chebyshev_u", "chebyshevu"), ("ceil", "ceiling"),
];

/// The first release read these as parameters, so they stay parameters where they get no argument.
#[rustfmt::skip]
const FORMER_PARAMETERS: [&str; 36] = [
    "abs", "sign", "cbrt", "sinc", "acosh", "asec", "acsc", "asech", "acsch", "gamma", "uppergamma", "lowergamma",
    "loggamma", "polygamma", "digamma", "trigamma", "expint", "hyp2f1", "struveh", "struvel", "legendre", "chebyshevt",
    "chebyshevu", "hermite", "laguerre", "assoc_laguerre", "gegenbauer", "jacobi", "elliptic_f", "elliptic_e_inc",
    "elliptic_pi", "Heaviside", "max", "min", "floor", "ceiling",
];

/// Names that stand for another function with this many arguments.
const OVERLOADED: [(&str, usize, &str); 4] = [
    ("elliptic_e", 2, "elliptic_e_inc"),
    ("gamma", 2, "uppergamma"),
    ("polygamma", 1, "digamma"),
    ("laguerre", 3, "assoc_laguerre"),
];

/// Functions whose first argument is written as a subscript. That of a logarithm is its base.
#[rustfmt::skip]
const SUBSCRIPTED: [(&str, &str); 7] = [
    ("log", "log"), ("Li", "polylog"), ("li", "polylog"),
    ("J", "besselj"), ("Y", "bessely"), ("I", "besseli"), ("K", "besselk"),
];

/// A call in the names of rns.
pub struct Respelt {
    pub formula: Formula,
    /// How it was read, if that could be doubted.
    pub note: Option<String>,
    /// Why it cannot be integrated, if the function is not known.
    pub unknown: Option<String>,
}

fn plain<'a>(functions: &Functions, spelling: &'a str) -> Option<&'a str> {
    let alias = || ALIASES.iter().find(|(alias, _)| *alias == spelling).map(|(_, name)| *name);
    // `Li` is not `li`, and short words in another case are more likely parameters.
    let respelt =
        || standard_function(spelling).filter(|name| spelling.len() > 2 && functions.arity(name).is_some());
    functions.arity(spelling).map(|_| spelling).or_else(alias).or_else(respelt)
}

fn subscripted(spelling: &str) -> Option<(&'static str, Formula)> {
    let (stem, index) = match spelling {
        "log2" | "log10" | "Log2" | "Log10" => ("log", &spelling[3..]),
        _ if let Some(parts) = spelling.split_once('_') => parts,
        // Unicode's subscripts become plain digits.
        _ => spelling.split_at(
            spelling
                .find(|it: char| it.is_ascii_digit())
                .filter(|_| !spelling.starts_with(['l', 'Y', 'I', 'K']))?,
        ),
    };
    let (_, name) = SUBSCRIPTED.iter().find(|(known, _)| *known == stem)?;
    let index = match Rational::parse_integer(index) {
        _ if (*name, index) == ("log", "e") => Formula::call("exp", [Formula::integer(1)]),
        Some(number) => number.into(),
        None if index.chars().count() == 1 && index != "_" => Formula::name(index),
        None => return None,
    };
    Some((name, index))
}

/// The function of rns that a name stands for where it is called.
pub fn function_named<'a>(functions: &Functions, spelling: &'a str) -> Option<&'a str> {
    plain(functions, spelling).or_else(|| Some(subscripted(spelling)?.0))
}

/// Whether an older script may use the name of this function for a parameter, or for a function of its own.
pub fn was_parameter(function: &str) -> bool {
    FORMER_PARAMETERS.contains(&function)
}

/// Whether an argument follows each place where the word stands. `None` if it stands nowhere by itself.
fn has_arguments(text: &str, word: &str) -> Option<bool> {
    let is_whole = |&(at, _): &(usize, &str)| {
        !text[..at].ends_with(char::is_alphabetic)
            && !text[at + word.len()..].starts_with(char::is_alphabetic)
    };
    let has_argument = |(at, _): (usize, &str)| {
        let is_upright = ["name{", "rm{", "text{"].iter().any(|command| text[..at].ends_with(command));
        let rest =
            text[at + word.len()..].trim_start_matches(|it: char| it == '^' || it.is_numeric()).trim_start();
        let is_differential = rest.starts_with('d') && rest.trim_end().chars().count() == 2;
        is_upright
            || (rest.starts_with(|it: char| it.is_alphanumeric() || "([{|\\".contains(it))
                && !is_differential)
    };
    text.match_indices(word).filter(is_whole).map(has_argument).reduce(|all, next| all && next)
}

/// Whether a name in the text is a function also where no bracket follows. `W` and `J_0` may be parameters.
pub fn is_function(functions: &Functions, text: &str, spelling: &str) -> bool {
    let is_letter =
        spelling.len() == 1 || spelling.chars().nth(1).is_some_and(|it| it == '_' || it.is_ascii_digit());
    if is_letter {
        spelling.len() > 1 && functions.arity(spelling).is_some()
    } else {
        function_named(functions, spelling).is_some_and(|name| match name {
            // `gamma x` is a product.
            "gamma" => false,
            // `sincx` is sin(c·x), and `xmax` is a parameter.
            "sinc" | "max" | "min" | "floor" | "ceiling" if functions.is_usual(name) => {
                has_arguments(text, spelling) == Some(true)
            }
            _ => !was_parameter(name) || has_arguments(text, spelling).unwrap_or(true),
        })
    }
}

fn logarithm(argument: Formula, base: Formula) -> Formula {
    let log = |argument| Formula::call("log", [argument]);
    log(argument) / log(base)
}

/// `is_maple` says that the call comes from Maple.
pub fn respell(
    functions: &Functions,
    spelling: &str,
    mut arguments: Vec<Formula>,
    is_maple: bool,
    span: Span,
) -> Result<Respelt> {
    let read = |formula, note| Ok(Respelt { formula, note, unknown: None });
    let unknown = |arguments: Vec<Formula>, rest: &str| {
        let unknown = Some(format!("the function `{spelling}`{rest}"));
        Ok(Respelt { formula: Formula::call(spelling, arguments), note: None, unknown })
    };
    let count = arguments.len();
    let name = plain(functions, spelling).map(|name| {
        let other = OVERLOADED.iter().find(|it| (it.0, it.1) == (name, count) && functions.is_usual(name));
        other.map_or(name, |it| it.2)
    });
    match (name, subscripted(spelling), &mut arguments[..]) {
        (Some("elliptic_f" | "elliptic_e_inc" | "elliptic_pi"), ..) if is_maple => {
            unknown(arguments, " takes other arguments in Maple, and is not read")
        }
        (Some("log"), _, [first, second]) => {
            // Mathematica puts the base first.
            let (argument, base) = if spelling == "Log" { (second, first) } else { (first, second) };
            let note = format!("read `{spelling}` with two arguments as the logarithm to the base {base}");
            read(logarithm(argument.clone(), base.clone()), Some(note))
        }
        (Some(name @ ("elliptic_pi" | "LambertW" | "erf" | "atan")), _, [_, _])
            if functions.arity(name) != Some(2) =>
        {
            unknown(arguments, " with two arguments is not known")
        }
        (Some(name @ ("elliptic_k" | "elliptic_e")), _, [argument]) if spelling.starts_with("Ell") => {
            let (argument, reading) = match is_maple {
                true => (
                    argument.clone().pow(2),
                    "the modulus k, as Maple does, and not as the parameter m = k^2",
                ),
                false => (
                    argument.clone(),
                    "the parameter m, as Mathematica does; for Maple's modulus k, write k^2",
                ),
            };
            read(
                Formula::call(name, [argument]),
                Some(format!("read the argument of `{spelling}` as {reading}")),
            )
        }
        (Some(name @ "acot"), _, [_]) if is_maple => {
            let note = format!("read `{spelling}(z)` as pi/2 - atan(z), as Maple does, and not as {name}(z)");
            let right_angle = Formula::Constant(Constant::Pi) / Formula::integer(2);
            read(right_angle - Formula::call("atan", arguments), Some(note))
        }
        (Some(name @ ("max" | "min")), _, [first, rest @ ..])
            if rest.len() > 1 && functions.is_usual(name) =>
        {
            read(rest.iter().fold(first.clone(), |all, next| Formula::call(name, [all, next.clone()])), None)
        }
        (Some(name), ..) => {
            require_arity(spelling, functions.arity(name).unwrap_or(1), arguments.len(), span)?;
            read(Formula::call(name, arguments), None)
        }
        (_, Some((name, index)), _) => {
            require_arity(spelling, 1, arguments.len(), span)?;
            match name {
                "log" => read(logarithm(arguments.remove(0), index), None),
                _ => {
                    let note = format!("read `{spelling}(…)` as `{name}({index}, …)`");
                    read(Formula::call(name, [index, arguments.remove(0)]), Some(note))
                }
            }
        }
        // How Python is made to keep numbers exact.
        (_, _, [Formula::Number(number)]) if matches!(spelling, "S" | "Integer") => {
            read(number.clone().into(), None)
        }
        (_, _, [top, bottom]) if spelling == "Rational" => read(top.clone() / bottom.clone(), None),
        (_, _, [base, exponent]) if matches!(spelling, "pow" | "Pow" | "power" | "Power") => {
            read(power(base.clone(), exponent.clone()), None)
        }
        _ => {
            let suggestion = match closest(spelling, functions.names()) {
                _ if spelling.chars().count() == 1 => format!("; for a product, write `{spelling}*(…)`"),
                Some(close) => format!("; did you mean `{close}`?"),
                None => String::new(),
            };
            unknown(arguments, &format!(" is not known{suggestion}"))
        }
    }
}

/// The call of a function by exactly its name, with no guess at another. `None` if there is no such function.
pub fn known_call(functions: &Functions, name: &str, arguments: Vec<Formula>) -> Option<Formula> {
    functions.arity(name)?;
    let read = respell(functions, name, arguments, false, Span::default()).ok()?;
    read.unknown.is_none().then_some(read.formula)
}
