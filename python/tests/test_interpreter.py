"""Whatever rns is asked, the interpreter goes on."""

import multiprocessing
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy

import rns

x = sympy.Symbol("x")
ENDLESS = "sum(sum(i*j for i in 0..10^6) for j in 0..10^6)"


def printed_by(program):
    source = f"import os, signal, threading, rns\nENDLESS = {ENDLESS!r}\n{textwrap.dedent(program)}"
    return subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    "call",
    [
        "session.run(ENDLESS, timeout=None)",
        "session.integrate('x^x*sin(exp(x^2))', ('x', 1, 4), digits=1000)",
    ],
)
def test_ctrl_c_stops_the_work_and_keeps_the_session(call):
    # The signal comes from another thread, which shows that it runs.
    program = f"""
        session = rns.Session()
        session.run("let a = 7")
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(session.evaluate("a"))
    """
    assert printed_by(program) == "7\n"


def test_a_time_limit_gives_undecided():
    result = rns.integrate_result(x**x * sympy.sin(sympy.exp(x**2)), (x, 1, 4), digits=1000, timeout=0.3)
    assert result.status == "undecided" and "time limit" in result.reason


def test_the_interpreter_ends_while_work_goes_on():
    program = """
        threading.Thread(target=lambda: rns.Session().run(ENDLESS), daemon=True).start()
        print(rns.Session().evaluate("use std.airy; prove(airy).verdict"))
    """
    assert printed_by(program) == "proved\n"


def test_threads_share_the_module_and_a_session():
    session = rns.Session()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda k: rns.integrate(k * x ** (k - 1), x), range(2, 40))) == [
            x**k for k in range(2, 40)
        ]
        assert list(pool.map(lambda k: session.evaluate(f"{k}^2"), range(40))) == [k**2 for k in range(40)]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_gets_a_session_of_its_own():
    assert rns.integrate(2 * x) == x**2
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(rns.integrate, [3 * x**2]) == [x**3]


def test_deep_and_huge_input_is_refused_even_on_a_small_stack():
    def nested(depth):
        f = x
        for _ in range(depth):
            f = sympy.Basic.__new__(sympy.sin, f)
        return f

    outcomes = []

    def work():
        outcomes.append(rns.integrate_result("(" * 10**5 + "x" + ")^2" * 10**5).status)
        outcomes.append(rns.integrate_result(nested(2000), (x, 0, 1)).status)
        outcomes.append(rns.integrate_result(1 / (x ** (10**9) + x + 1), x).status)

    threading.stack_size(1 << 19)
    thread = threading.Thread(target=work)
    thread.start()
    threading.stack_size(0)
    thread.join()
    assert outcomes == ["undecided"] * 3


@pytest.mark.parametrize(
    "huge",
    [
        "2^2^2^2^2^2",
        "(2*a)^(10^30)",
        "exp(10^30*log(2))",
        "gamma(10^30)",
        "polygamma(1, 10^9)",
        "hermite(9000, a)",
    ],
)
def test_sympy_is_not_made_to_write_out_what_rns_left_alone(huge):
    assert sympy.count_ops(rns.integrate_result(f"{huge}*f(x)").remainder) < 10


def test_the_memory_of_the_program_does_not_count_against_rns():
    ballast = b"1" * (1100 << 20)
    assert rns.Session().evaluate("len([[k] for k in 1..10^6])") == 10**6 < len(ballast)
