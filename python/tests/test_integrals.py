import inspect
import pickle
import random

import mpmath
import pytest
import sympy
from sympy import Dummy, E, Function, I, Rational, Symbol, cos, exp, log, oo, pi, sin, sqrt, symbols

import rns

x, a, n = symbols("x a n")
positive, negative = Symbol("p", positive=True), Symbol("q", negative=True)
natural = Symbol("k", integer=True, positive=True)


def is_zero(difference, point=None):
    """By SymPy's own numbers, at a point with no simple relation."""
    names = sorted(difference.free_symbols, key=sympy.default_sort_key)
    point = {name: Rational(31 + 7 * at, 97) for at, name in enumerate(names)} | (point or {})
    return abs(difference.subs(point).doit().evalf(30)) < 1e-20


def failure(*arguments, **options):
    with pytest.raises(rns.NoAnswer) as raised:
        rns.integrate(*arguments, **options)
    return raised.value


@pytest.mark.parametrize(
    "f",
    [
        x * sympy.besselk(0, x) ** 2,
        sympy.airyaiprime(x) ** 2,
        exp(-(x**2)) * E,
        log(1 - x) / x,
        1 / (x**3 + x + 1),
        1 / sqrt(1 - x**4),
        sqrt(1 - sin(x) ** 2 / 2),
        x**positive * exp(-x),
        x**positive / (1 + x),
        sympy.hyper([Rational(1, 3), Rational(1, 5)], [Rational(7, 2)], x),
        x * sympy.elliptic_k(x),
        exp(I * x) * sympy.GoldenRatio * sympy.EulerGamma * sympy.factorial(positive),
        x * sympy.LambertW(x),
        sympy.Integer(10) ** 5000 * x / 3**700,
    ],
    ids=lambda f: type(f).__name__,
)
def test_an_antiderivative_has_the_integrand_as_its_derivative(f):
    result = rns.integrate_result(f, x)
    assert (result.status, result.remainder) == ("integrated", 0)
    assert is_zero(result.antiderivative.diff(x) / f - 1)


def test_random_derivatives_come_back_in_the_callers_symbols():
    """Whatever their names mean to Python, to SymPy or to rns."""
    names = [
        "pi",
        "E",
        "I",
        "e",
        "oo",
        "sin",
        "x",
        "z",
        "lambda",
        "a b",
        "#0",
        "x'",
        "θ1",
        "theta1",
        "\0",
        "",
    ]
    names.append("__import__('os').abort()")
    for seed in range(40):
        rng = random.Random(seed)
        t, c, d = (rng.choice([Dummy, Symbol])(name) for name in rng.sample(names, 3))
        twin = Dummy(c.name)
        f = (rng.choice([exp, sin, log])(c * t) * (t + d) ** rng.randint(1, 2) + twin * t).diff(t)
        found = rns.integrate_result(f, t).antiderivative
        assert found.free_symbols == {t, c, d, twin} & f.free_symbols | {t}
        assert is_zero(found.diff(t) - f), seed
        value = rns.integrate_result(exp(-c * t) * (d + twin * t), (t, 0, oo), assume=c > 0).value
        assert is_zero(value - d / c - twin / c**2), seed


def test_text_is_read_as_the_command_reads_it():
    t = Symbol("t", real=True)
    assert rns.integrate("2t cos(t^2)", t) == sin(t**2)
    assert rns.integrate("x^2 from 0 to 3") == 9
    assert rns.integrate("exp(-p*x)", ("x", 0, "oo"), assume="p > 0") == 1 / Symbol("p")
    assert rns.integrate("p*x", (x, 0, positive)) == positive**3 / 2
    assert rns.integrate("theta1", Symbol("theta1", real=True)) == Symbol("theta1", real=True) ** 2 / 2
    assert failure("__import__('os').abort()", x).status == "error"


def test_the_variable_may_be_named_or_left_out():
    assert rns.integrate(positive) == rns.integrate(positive, "p") == rns.integrate(positive, (positive,))
    assert rns.integrate(2, x) == 2 * x
    assert rns.integrate(sympy.Poly(2 * x), x) == x**2


@pytest.mark.parametrize(
    ("f", "over", "value"),
    [
        (x**3 / (exp(x) - 1), (x, 0, oo), pi**4 / 15),
        (1 / (2 + cos(x)), (x, 0, 2 * pi), 2 * sqrt(3) * pi / 3),
        (exp(-positive * x**2), (x, -oo, oo), sqrt(pi) / sqrt(positive)),
        (exp(negative * x), (x, 0, oo), -1 / negative),
        (1 / (x**2 + negative**2), (x, 0, oo), -pi / (2 * negative)),
        (x * sin(natural * x), (x, 0, 2 * pi), -2 * pi / natural),
        (abs(x) + sympy.Max(x, 0, -1) + sympy.floor(x), (x, -1, 2), Rational(9, 2)),
        (sympy.Heaviside(x) + sympy.Heaviside(x, 1), (x, -1, 2), 4),
        (exp(Symbol("zero", zero=True) + x), (x, -oo, 0), 1),
    ],
)
def test_a_definite_integral_uses_what_the_symbols_assume(f, over, value):
    assert sympy.simplify(rns.integrate(f, over) - value) == 0


def test_only_a_proviso_that_the_symbols_leave_open_is_said():
    assert rns.integrate(x**positive, x) == x ** (positive + 1) / (positive + 1)
    with pytest.warns(rns.Note, match=r"provided that Ne\(n \+ 1, 0\)") as caught:
        rns.integrate(x**n, x)
    assert caught[0].filename == __file__
    result = rns.integrate_result(cos(a * x) * exp(n * x), (x, 0, oo), assume=[n < 0])
    assert (result.assumptions, result.provisos) == ((n < 0,), ())


def test_symbols_that_are_negative_or_imaginary_get_answers_that_hold_for_them():
    imaginary = Symbol("w", imaginary=True)
    f = 1 / (x**2 + negative)
    assert is_zero(rns.integrate(f, x).diff(x) - f, {negative: -3})
    assert not rns.integrate(f, x).subs({negative: -4, x: 1}).evalf().has(I)
    result = rns.integrate_result(exp(imaginary * x - x), (x, 0, oo))
    assert is_zero(result.value - 1 / (1 - imaginary), {imaginary: 2 * I})
    # For a negative base the two powers do not cancel.
    f = (negative**x + (1 / negative) ** x) ** 2
    result = rns.integrate_result(f, x)
    assert is_zero(result.antiderivative.diff(x) + result.remainder - f, {negative: -3})


def test_a_claim_that_the_symbols_rule_out_is_withdrawn():
    t = Symbol("t", negative=True)
    assert failure(1 / (t * log(t) * log(t**2)), t).status == "undecided"


def test_no_answer_carries_the_status_the_reason_and_the_remainder():
    f = sympy.airyaiprime(x) ** 3
    error = pickle.loads(pickle.dumps(failure(f, x)))
    assert (error.status, error.remainder) == ("impossible", 2 * sympy.airyai(x) ** 3 / 3)
    assert (error.result.antiderivative.diff(x) + error.remainder - f).expand() == 0
    assert str(error).startswith("impossible: the integrand has no antiderivative")
    assert failure(x * sympy.tan(x), x, elementary=True).result.not_elementary
    assert failure(1 / x, (x, -1, 1)).status == "divergent"
    assert 'assume="a > 0"' in failure(exp(-a * x), (x, 0, oo)).reason


@pytest.mark.parametrize(
    "f", [Function("sin")(x), sympy.Li(x), sympy.LambertW(x, -1), sympy.Piecewise((x, x < 0), (0, True))]
)
def test_a_function_is_not_taken_for_another(f):
    error = failure(f, x)
    assert (error.status, error.remainder) == ("unsupported", f)


def test_an_integral_without_a_closed_form_is_a_float():
    with pytest.warns(rns.Note, match="no closed form"), mpmath.workdps(40):
        assert abs(rns.integrate(x**x, (x, 0, 1), digits=30) - mpmath.quad(lambda t: t**t, [0, 1])) < 1e-29
    with pytest.warns(rns.Note):
        found = complex(rns.integrate(x**x - I * x, (x, 0, 1), digits=6, timeout=None))
    assert abs(found - (0.783431 - 0.5j)) < 2e-6


def test_a_float_is_the_number_that_it_spells():
    with pytest.warns(rns.Note, match="exact number"):
        assert rns.integrate(0.1 * x, (x, 0, 2.0)) == Rational(1, 5)
    assert rns.integrate(exp(-x), (x, 0, float("inf"))) == 1
    assert rns.integrate(cos(x), (x, 0.5, 2.0**50)) == sin(2**50) - sin(Rational(1, 2))


def test_a_name_in_a_text_is_the_callers_symbol():
    theta, indexed = Symbol("theta", real=True), Symbol("theta1")
    assert rns.integrate("θ^2", theta) == theta**3 / 3
    assert rns.integrate(exp(-indexed * x), (x, 0, oo), assume="theta1 > 0") == 1 / indexed
    assert rns.integrate("∫_0^oo exp(-p*x) dx", assume=positive < 5) == 1 / positive
    assert rns.telescope("exp(-p*x^2)", (x, 0, oo), diff=positive).equation.has(Function("F")(positive))


def test_sympy_gives_no_parity_to_a_degree_that_may_not_be_whole():
    found = rns.integrate_result("legendre(a, -x)", x).antiderivative
    assert not found.has((-1) ** a) and found.has(sympy.legendre(a, -x, evaluate=False))


@pytest.mark.parametrize(
    ("arguments", "options", "error"),
    [
        ((a * x,), {}, ValueError),
        ((x, (x, 0)), {}, ValueError),
        ((x, x + 1), {}, TypeError),
        ((None, x), {}, TypeError),
        ((["__import__('os').abort()"], x), {}, TypeError),
        ((x * Symbol("A", commutative=False), x), {}, ValueError),
        ((x, x), {"timeout": -1}, ValueError),
        ((sympy.Float(10) ** 10**8, x), {}, ValueError),
        ((x, (x, 0, 1)), {"digits": -1}, ValueError),
        ((x, (x, 0, 1)), {"digits": 10**4}, rns.NoAnswer),
        ((cos(pi * natural / 2) ** 2, natural), {}, ValueError),
        ((Symbol("j", imaginary=True) * x, (x, 0, "j")), {}, ValueError),
        ((x, (x, 0, x)), {}, rns.NoAnswer),
        ((x, (x, 0, sympy.nan)), {}, rns.NoAnswer),
        ((x > 0, x), {}, rns.NoAnswer),
        ((oo * x, x), {}, rns.NoAnswer),
        ((a, (x, 0, 1)), {"assume": a}, rns.NoAnswer),
    ],
)
def test_bad_input_is_an_error(arguments, options, error):
    with pytest.raises(error):
        rns.integrate(*arguments, **options)


def test_telescoping_gives_bessels_equation():
    f, integral = exp(a * cos(x)), Function("F")(a)
    found = rns.telescope(f, (x, 0, pi), diff=a)
    assert (found.order, found.least) == (2, True)
    combination = sum(c * f.diff(a, i) for i, c in enumerate(found.coefficients))
    assert sympy.simplify(combination - found.certificate.diff(x)) == 0
    assert found.equation == sympy.Eq(a * integral.diff(a, 2) + integral.diff(a) - a * integral, 0)


def test_telescoping_by_shifts_uses_what_the_symbols_assume():
    found = rns.telescope(x**positive * exp(-x), (x, 0, oo), shift="p")
    assert (
        sympy.simplify(found.equation.lhs.replace(Function("F"), sympy.factorial)) == found.equation.rhs == 0
    )
    with pytest.raises(rns.NoAnswer) as raised:
        rns.telescope(x**n * exp(-x), (x, 0, oo), shift=n)
    assert raised.value.result.order == 1


def test_the_functions_describe_themselves():
    assert list(inspect.signature(rns.integrate).parameters)[:2] == ["f", "x"]
    assert pickle.loads(pickle.dumps(rns.integrate)) is rns.integrate
