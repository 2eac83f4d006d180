import doctest
from pathlib import Path

import pytest
import sympy

import rns

x, y = sympy.symbols("x y")


def test_a_session_discovers_and_proves_a_system():
    session = rns.Session()
    session.run("field Painleve { x' = 1, y'' = 6*y^2 + x }\nlet S = discover(operator(Painleve))")
    assert session.evaluate("S.complete") is True
    assert session.evaluate("decompose(S, y*y').integral") == y**2 / 2
    assert session.evaluate("prove(S)")["verdict"] == "proved"
    system = session.evaluate("S")
    assert system["type"] == "system" and sympy.Symbol("y'") in system["operator"]["field"]["generators"]


def test_values_come_as_pythons_own():
    outputs = rns.Session().run('[1/2, true, "1 + 1", infinity]; print("sin(x)")')
    assert [output.value for output in outputs] == [[sympy.S.Half, True, "1 + 1", sympy.oo], "sin(x)"]
    assert rns.Session().evaluate("let a = 1") is None


def test_an_error_loses_neither_the_state_nor_what_was_shown():
    session = rns.Session()
    session.run("let a = 1")
    with pytest.raises(rns.ScriptError, match="the assertion fails") as raised:
        session.run("let a = 2\na\nassert a == 3")
    assert (raised.value.exit_code, [it.text for it in raised.value.outputs]) == (1, ["2"])
    assert session.evaluate("a") == 1


def test_a_stopped_completion_keeps_its_rules():
    session = rns.Session()
    session.run("field Airy { x' = 1, y'' = x*y }")
    with pytest.raises(rns.ScriptError, match="timeout=SECONDS"):
        session.run("complete(rules(operator(Airy), lex(y', y, x)), steps: 10^9)", timeout=1)
    assert session.evaluate("len(ans.rules)") > 0


def test_the_notes_of_a_script_are_warnings():
    with pytest.warns(rns.Note, match=r"provided that n \+ 1 != 0"):
        rns.Session().run("integrate(x^n, x)")


def test_integrals_use_the_functions_of_their_session():
    session, dawson = rns.Session(), sympy.Function("dawson")
    session.run("function dawson(z)' = 1 - 2*z*dawson(z)")
    assert session.integrate(x * dawson(x), x) == x / 2 - dawson(x) / 2
    assert rns.integrate_result(x * dawson(x), x).status == "unsupported"


def test_the_examples_of_the_manual_run():
    page = Path(__file__).parents[2] / "docs" / "python.md"
    examples = page.read_text().replace("```", "")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    runner.run(doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0))
    assert runner.tries > 5 and not runner.failures
    assert doctest.testmod(rns).failed == 0


def test_a_derivative_in_an_answer_can_be_given_back():
    session, y = rns.Session(), sympy.Function("y")(x)
    session.run("function y(z)'' = z*y(z)")
    assert session.integrate(x * y, x) == y.diff(x)
    assert session.integrate(y.diff(x), x) == y
