"""A session of the language, and the integrals that use its functions."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any

import sympy

from . import _native
from ._problems import Conditions, Formula, Name, Over, Question
from ._results import NoAnswer, Note, Output, Relation, Result, ScriptError, as_floats, in_our_terms, members

INTEGRAL_SECONDS = 30
SCRIPT_SECONDS = 600
DIGITS = 15


def _warn(notes: Iterable[str]) -> None:
    """At the first line outside this package."""
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, Note, stacklevel=level)


class Session:
    """The state of a program, which later scripts and integrals go on from.

    Its work runs on a thread of its own, one call at a time. Other threads keep running, and Ctrl-C stops it.
    """

    def __init__(self) -> None:
        self._native = _native.Session()

    def run(self, script: str, *, timeout: float | None = SCRIPT_SECONDS) -> list[Output]:
        """Runs a script, and returns what it shows. Its notes come as warnings.

        A proof that fails is no error: its report says so.

        Raises:
            ScriptError: If the script fails or passes a limit.
        """
        outputs: list[Output] = []
        try:
            self._stream(script, timeout, outputs.append, _warn)
        except ScriptError as error:
            raise ScriptError(in_our_terms(str(error)), error.exit_code, outputs) from None
        return outputs

    def evaluate(self, script: str, *, timeout: float | None = SCRIPT_SECONDS) -> Any:  # noqa: ANN401
        """Runs a script, and returns the `value` of the last thing that it shows, or None."""
        outputs = self.run(script, timeout=timeout)
        return outputs[-1].value if outputs else None

    def _stream(
        self,
        script: str,
        timeout: float | None,
        show: Callable[[Output], object],
        note: Callable[[list[str]], object],
    ) -> None:
        outputs: list[Output] = []

        def receive(*parts: Any) -> None:  # noqa: ANN401
            outputs.append(Output(*parts))
            show(outputs[-1])

        notes, failure = self._native.run(script, receive, timeout)
        note(notes)
        if failure:
            raise ScriptError(*failure, outputs)

    def integrate_result(
        self,
        f: Formula,
        x: Over = None,
        *,
        assume: Conditions = (),
        digits: int = DIGITS,
        elementary: bool = False,
        timeout: float | None = INTEGRAL_SECONDS,
    ) -> Result:
        """All that is known of an integral, whatever its status. The arguments are those of `integrate`."""
        question = Question(f, x, assume)
        nodes = self._native.integrate(question.problem(digits=digits, elementary=elementary), timeout)
        result = Result(**members(nodes, question.symbols))
        if result.remainder is None and not question.ends and not isinstance(question.integrand, str):
            return replace(result, antiderivative=sympy.S.Zero, remainder=question.integrand)
        return result

    def integrate(
        self,
        f: Formula,
        x: Over = None,
        *,
        assume: Conditions = (),
        digits: int = DIGITS,
        elementary: bool = False,
        timeout: float | None = INTEGRAL_SECONDS,
    ) -> sympy.Expr:
        """An antiderivative of f, or with `(x, a, b)` its integral from a to b.

        Parameters are real, and their assumptions are used. Each further condition of the answer comes as a
        `Note`. So does a definite integral without a closed form, whose value is a float of proved digits.

        Args:
            f: A SymPy expression, or text as people type it.
            x: The variable, or `(x, a, b)`. By default the only symbol of f, or the one that a text names.
            assume: Conditions on the parameters of a definite integral, as SymPy relations or text.
            digits: How many a float should have.
            elementary: Whether the answer may hold no special function that f lacks.
            timeout: In seconds. None is no limit.

        Raises:
            NoAnswer: With the status, the reason and the remainder.
        """
        result = self.integrate_result(
            f, x, assume=assume, digits=digits, elementary=elementary, timeout=timeout
        )
        notes = [*result.notes]
        notes += [f"provided that {', '.join(map(str, result.provisos))}"] if result.provisos else []
        if result.status == "numeric" and result.decimal:
            _warn([*notes, f"no closed form was found; the integral lies in {result.numeric}"])
            return as_floats(result.decimal)
        _warn(notes)
        if result.status != "integrated":
            raise NoAnswer(result)
        return result.antiderivative if result.value is None else result.value

    def telescope(
        self,
        f: Formula,
        x: Over = None,
        *,
        diff: Name | None = None,
        shift: Name | None = None,
        assume: Conditions = (),
        timeout: float | None = INTEGRAL_SECONDS,
    ) -> Relation:
        """A relation between the derivatives or shifts of f in a parameter, up to a derivative in x.

        With `(x, a, b)` it has the equation of the integral. Give one of `diff` and `shift`.

        Raises:
            NoAnswer: If there is no relation or no equation. Its `result` keeps a relation that was found.
        """
        steps = [name for name in (diff, shift) if name is not None]
        if len(steps) != 1:
            raise TypeError("telescope needs one of diff= and shift=")
        question = Question(f, x, assume, steps[0])
        problem = question.problem(digits=DIGITS, elementary=False)
        nodes = self._native.telescope(problem, question.parameter_name(), shift is not None, timeout)
        relation = Relation(**members(nodes, question.symbols))
        _warn(relation.notes)
        if relation.status != "integrated":
            raise NoAnswer(relation)
        return relation
