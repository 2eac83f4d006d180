//! How names are spelt in each dialect. A user's name must stay a name there.

/// A function that other systems know: its name in rns and SymPy, in Mathematica, and in LaTeX.
pub(super) struct Standard {
    pub name: &'static str,
    pub mathematica: &'static str,
    pub latex: &'static str,
}

macro_rules! standard_functions {
    ($($name:literal $mathematica:literal $latex:literal,)*) => {
        const STANDARD: &[Standard] = &[$(Standard { name: $name, mathematica: $mathematica, latex: $latex }),*];
    };
}

standard_functions! {
    "exp" "Exp" r"\exp", "log" "Log" r"\log", "sqrt" "Sqrt" r"\mathrm{sqrt}",
    "sin" "Sin" r"\sin", "cos" "Cos" r"\cos", "tan" "Tan" r"\tan",
    "cot" "Cot" r"\cot", "sec" "Sec" r"\sec", "csc" "Csc" r"\csc",
    "sinh" "Sinh" r"\sinh", "cosh" "Cosh" r"\cosh", "tanh" "Tanh" r"\tanh",
    "coth" "Coth" r"\coth", "sech" "Sech" r"\mathrm{sech}", "csch" "Csch" r"\mathrm{csch}",
    "asin" "ArcSin" r"\arcsin", "acos" "ArcCos" r"\arccos", "atan" "ArcTan" r"\arctan",
    "acot" "ArcCot" r"\mathrm{arccot}", "asinh" "ArcSinh" r"\mathrm{arsinh}",
    "atanh" "ArcTanh" r"\mathrm{artanh}", "acoth" "ArcCoth" r"\mathrm{arcoth}",
    "acosh" "ArcCosh" r"\mathrm{arcosh}", "asec" "ArcSec" r"\mathrm{arcsec}", "acsc" "ArcCsc" r"\mathrm{arccsc}",
    "asech" "ArcSech" r"\mathrm{arsech}", "acsch" "ArcCsch" r"\mathrm{arcsch}",
    "cbrt" "cbrt" r"\mathrm{cbrt}", "sinc" "Sinc" r"\mathrm{sinc}", "abs" "Abs" r"\mathrm{abs}", "sign" "Sign" r"\mathrm{sgn}",
    "erf" "Erf" r"\mathrm{erf}", "erfc" "Erfc" r"\mathrm{erfc}", "erfi" "Erfi" r"\mathrm{erfi}",
    "Ei" "ExpIntegralEi" r"\mathrm{Ei}", "li" "LogIntegral" r"\mathrm{li}",
    "Si" "SinIntegral" r"\mathrm{Si}", "Ci" "CosIntegral" r"\mathrm{Ci}",
    "Shi" "SinhIntegral" r"\mathrm{Shi}", "Chi" "CoshIntegral" r"\mathrm{Chi}",
    "fresnels" "FresnelS" "S", "fresnelc" "FresnelC" "C",
    "polylog" "PolyLog" r"\mathrm{Li}_", "LambertW" "ProductLog" "W",
    "airyai" "AiryAi" r"\mathrm{Ai}", "airyaiprime" "AiryAiPrime" r"\mathrm{Ai}'",
    "airybi" "AiryBi" r"\mathrm{Bi}", "airybiprime" "AiryBiPrime" r"\mathrm{Bi}'",
    "besselj" "BesselJ" "J_", "bessely" "BesselY" "Y_", "besseli" "BesselI" "I_", "besselk" "BesselK" "K_",
    "elliptic_k" "EllipticK" "K", "elliptic_e" "EllipticE" "E",
    "elliptic_f" "EllipticF" "F", "elliptic_e_inc" "EllipticE" "E", "elliptic_pi" "EllipticPi" r"\Pi",
    "gamma" "Gamma" r"\Gamma", "uppergamma" "Gamma" r"\Gamma", "lowergamma" "Gamma" r"\gamma",
    "loggamma" "LogGamma" r"\log\Gamma", "polygamma" "PolyGamma" r"\psi_", "digamma" "PolyGamma" r"\psi",
    "trigamma" "PolyGamma" r"\psi'", "expint" "ExpIntegralE" "E_", "hyp2f1" "Hypergeometric2F1" "{}_{2}F_{1}",
    "struveh" "StruveH" r"\mathbf{H}_", "struvel" "StruveL" r"\mathbf{L}_",
    "legendre" "LegendreP" "P_", "chebyshevt" "ChebyshevT" "T_", "chebyshevu" "ChebyshevU" "U_",
    "hermite" "HermiteH" "H_", "laguerre" "LaguerreL" "L_", "assoc_laguerre" "LaguerreL" "L_",
    "gegenbauer" "GegenbauerC" "C_", "jacobi" "JacobiP" "P_",
    "zeta" "Zeta" r"\zeta", "ceiling" "Ceiling" r"\mathrm{ceil}", "Heaviside" "HeavisideTheta" r"\theta",
    "floor" "Floor" r"\mathrm{floor}", "binomial" "Binomial" r"\mathrm{binomial}",
    "pochhammer" "Pochhammer" r"\mathrm{pochhammer}", "max" "Max" r"\max", "min" "Min" r"\min",
}

pub(super) fn standard(name: &str) -> Option<&'static Standard> {
    STANDARD.iter().find(|function| function.name == name)
}

pub fn is_standard(name: &str) -> bool {
    standard(name).is_some()
}

/// The rns name of a function that Mathematica, or a change of case, spells as given.
pub fn standard_function(spelling: &str) -> Option<&'static str> {
    let matches = |name: &str| name.eq_ignore_ascii_case(spelling);
    STANDARD
        .iter()
        .find(|function| matches(function.name) || matches(function.mathematica))
        .map(|function| function.name)
}

#[rustfmt::skip]
const GREEK: [(char, &str); 34] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"),
    ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"),
    ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"),
    ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// Each Greek letter that LaTeX has a command for, with the name of that command.
pub fn greek_letters() -> impl Iterator<Item = (char, &'static str)> {
    GREEK.into_iter()
}

pub(super) fn greek_name(letter: char) -> Option<&'static str> {
    greek_letters().find(|&(greek, _)| greek == letter).map(|(_, name)| name)
}

/// The stem of a name, and the digits that end it.
pub(super) fn split_digits(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

pub(super) fn for_sympy(name: &str) -> String {
    match split_digits(name) {
        ("θ", digits) if !digits.is_empty() => format!("theta{digits}"),
        // Nearly any longer word may mean something to `sympify`, or to Python.
        (stem, _) if stem.len() == 1 && !"EINOQS_".contains(stem) => name.to_owned(),
        _ if name.contains('\'') => format!("Symbol(\"{name}\")"),
        _ => format!("Symbol('{name}')"),
    }
}

/// Mathematica reserves capitalised words, and reads `_` and `'` as operators.
pub(super) fn for_mathematica(name: &str) -> String {
    let is_free_capital = split_digits(name).0.len() == 1 && !"CDEIKNO".contains(name);
    let prefix =
        if name.starts_with(|c: char| c.is_ascii_uppercase()) && !is_free_capital { "u" } else { "" };
    let spell = |letter: char| match letter {
        '_' => "uU".to_owned(),
        '\'' => "Prime".to_owned(),
        _ => greek_name(letter).map_or_else(|| letter.to_string(), str::to_lowercase),
    };
    std::iter::once(prefix.to_owned()).chain(name.chars().map(spell)).collect()
}
