"""What rns answers, in SymPy's terms."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

import sympy

from ._trees import Node, Symbols

Status = Literal["integrated", "numeric", "impossible", "divergent", "undecided", "unsupported", "error"]

#: The advice of the command, and the same for a caller.
_ADVICE = {'--assume "': 'assume="', "`--timeout SECONDS`": "`timeout=SECONDS`"}


class Note(UserWarning):
    """What must be said with an answer: a proviso, a possible jump, or how the input was read."""


@dataclass(frozen=True)
class Result:
    """All that is known of an integral."""

    status: Status
    #: The scope of an impossibility, where an integral diverges, or what is missing.
    reason: str | None = None
    #: Without limits. The integrand is its derivative plus the remainder, whatever the status.
    antiderivative: sympy.Expr | None = None
    remainder: sympy.Expr | None = None
    #: With limits: the exact value, its digits, and a ball that holds it.
    value: sympy.Expr | None = None
    decimal: str | None = None
    numeric: str | None = None
    #: The conditions of the claim that do not follow from the symbols, and those of them that rns added.
    assumptions: tuple[sympy.Basic, ...] = ()
    provisos: tuple[sympy.Basic, ...] = ()
    #: Whether the antiderivative is not shown to be continuous wherever the integrand is analytic.
    may_jump: bool = False
    #: Whether it is proved that no antiderivative is elementary.
    not_elementary: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Relation:
    """The sum of coefficients[i] times the i-th derivative or shift is the derivative of the certificate."""

    status: Status
    reason: str | None = None
    coefficients: tuple[sympy.Expr, ...] = ()
    certificate: sympy.Expr | None = None
    #: Whether it is proved that no lower order has a certificate in the same field and denominator.
    least: bool = False
    #: With limits, the equation of the integral F.
    equation: sympy.Basic | None = None
    assumptions: tuple[sympy.Basic, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


class NoAnswer(Exception):
    """There is no antiderivative, value or relation to give. `result` has all that was found."""

    def __init__(self, result: Result | Relation) -> None:
        super().__init__(result)
        self.result = result
        self.status = result.status
        self.reason = result.reason
        self.remainder = result.remainder if isinstance(result, Result) else None

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"


@dataclass(frozen=True)
class Output:
    """One value that a script showed."""

    text: str
    #: For math mode, without delimiters.
    latex: str = field(repr=False)
    #: For a plot.
    svg: str | None = field(repr=False)
    _nodes: list[Node] = field(repr=False)

    @property
    def value(self) -> Any:  # noqa: ANN401
        """A SymPy expression, a truth value or a string; a list; or a dictionary with the keys of the JSON."""
        return Symbols().build(self._nodes)

    def __str__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        if self.svg is not None:
            return {"text/plain": self.text, "image/svg+xml": self.svg}
        if self._is_prose():
            return {"text/plain": self.text}
        return {"text/plain": self.text, "text/latex": f"$\\displaystyle {self.latex}$"}

    def _is_prose(self) -> bool:
        """A formula does not wrap, and its renderers would take some characters of a string for markup."""
        texts = [text for kind, text, _ in self._nodes if kind == "text"]
        if texts[2:4] == ["status", "integrated"] and texts[1].endswith("integral"):
            # Only its formula is shown.
            return False
        is_plain = all(re.fullmatch(r"[\w ]{0,30}", text) for text in texts)
        return texts[:2] == ["type", "proof"] or self._nodes[-1][0] == "text" or not is_plain


class ScriptError(Exception):
    """A script failed, and its session is as it was. It prints as the command would print it."""

    def __init__(self, message: str, exit_code: int, outputs: list[Output]) -> None:
        super().__init__(message, exit_code, outputs)
        #: 1 for a definite no, 2 for bad input, and 3 if a limit was reached.
        self.exit_code = exit_code
        #: What the script showed before it failed.
        self.outputs = outputs

    def __str__(self) -> str:
        return str(self.args[0]).rstrip()

    def _render_traceback_(self) -> list[str]:
        """In a notebook, the place in the script matters, and not the calls that led there."""
        return str(self).splitlines()


def in_our_terms(message: str) -> str:
    for theirs, ours in _ADVICE.items():
        message = message.replace(theirs, ours)
    return message


def members(nodes: list[Node], symbols: Symbols) -> dict[str, Any]:
    """Those of a result. A claim is withdrawn if it excludes all values that the symbols can have."""
    found: dict[str, Any] = symbols.build(nodes)
    found["notes"] = [*dict.fromkeys(symbols.notes), *found["notes"]]
    found["reason"] = found["reason"] and in_our_terms(found["reason"])
    conditions = [*found.get("assumptions", []), *found.get("provisos", [])]
    formulas = [it for it in [*found.values(), *found.get("coefficients", [])] if isinstance(it, sympy.Basic)]
    if sympy.false in conditions or any(it.has(sympy.zoo, sympy.nan) for it in formulas):
        reason = "what was found does not hold for the values that the symbols are assumed to have"
        return {"status": "undecided", "reason": reason, "notes": tuple(found["notes"])}
    for key, listed in [("assumptions", conditions), ("provisos", found.get("provisos"))]:
        if listed:
            found[key] = [it for it in listed if it != sympy.true]
    return {key: tuple(it) if isinstance(it, list) else it for key, it in found.items()}


def as_floats(decimal: str) -> sympy.Expr:
    """For `a`, `a + b*I` or `a - b*I`, each with as many digits as are written."""

    def number(text: str) -> sympy.Float:
        return sympy.Float(text, max(len(re.sub(r"^[-0.]*|\.|e.*", "", text)), 1))

    real, *imaginary = decimal.removesuffix("*I").replace(" - ", " + -").split(" + ")
    return number(real) + sympy.I * number(imaginary[0]) if imaginary else number(real)
