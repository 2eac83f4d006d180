"""What a caller asks, as rns takes it."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import sympy

from ._trees import Node, Symbols

#: Text is read as the command reads it.
Formula: TypeAlias = sympy.Expr | str | int | float
Name: TypeAlias = sympy.Symbol | str
#: The variable, alone or with its limits.
Over: TypeAlias = Name | tuple[Name] | tuple[Name, Formula, Formula] | None
Conditions: TypeAlias = sympy.Basic | str | Iterable[sympy.Basic | str]


@dataclass(frozen=True)
class Problem:
    integrand: list[Node]
    variable: str | None
    limits: tuple[list[Node], list[Node]] | None
    assumptions: list[list[Node]]
    digits: int
    elementary: bool


def given(formula: object) -> sympy.Basic | str:
    if isinstance(formula, str):
        return formula
    try:
        read = sympy.sympify(formula, strict=True)
    except sympy.SympifyError:
        read = None
    if not isinstance(read, sympy.Basic):
        raise TypeError(f"expected a SymPy expression, a number or text, but got {type(formula).__name__}")
    return read.as_expr() if isinstance(read, sympy.Poly) else read


def _free_symbols(*formulas: sympy.Basic | str) -> frozenset[sympy.Symbol]:
    """SymPy's own search recurses, and so can overflow the stack of a thread."""
    parts: dict[int, sympy.Basic] = {}
    pending = [formula for formula in formulas if not isinstance(formula, str)]
    while pending:
        part = pending.pop()
        if id(part) not in parts:
            parts[id(part)] = part
            pending.extend(part.args)
    return frozenset(part for part in parts.values() if isinstance(part, sympy.Symbol))


def _symbol_named(name: Name, among: frozenset[sympy.Symbol]) -> sympy.Symbol:
    if isinstance(name, sympy.Symbol):
        return name
    if not isinstance(name, str):
        raise TypeError(f"expected a symbol or its name, but got {name}")
    own = [symbol for symbol in among if symbol.name == name]
    if len(own) > 1:
        raise ValueError(f"several symbols are named {name}; pass the one that is meant")
    return own[0] if own else sympy.Symbol(name)


def _variable(name: Name | None, integrand: sympy.Basic | str, has_limits: bool) -> sympy.Symbol | None:
    if name is None and isinstance(integrand, str):
        return None
    own = _free_symbols(integrand)
    if name is None:
        if len(own) != 1:
            raise ValueError(f"say which is the variable of {integrand}")
        (name,) = own
    variable = _symbol_named(name, own)
    # SymPy would simplify an antiderivative for whole numbers alone.
    if variable.is_real is False or variable.is_zero or (variable.is_rational and not has_limits):
        raise ValueError(f"the variable must range over the real numbers, and {variable} does not")
    return variable


def _greek_letter(name: str) -> str | None:
    case = "CAPITAL" if name.istitle() else "SMALL"
    try:
        # Unicode has its own spelling of one.
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return None


def _range_of(symbol: sympy.Symbol) -> sympy.Basic | None:
    """What SymPy knows of a real symbol, as far as a comparison can say it."""
    strongest_first = [
        (symbol.is_prime, sympy.Ge, 2),
        (symbol.is_integer and symbol.is_positive, sympy.Ge, 1),
        (symbol.is_integer and symbol.is_negative, sympy.Le, -1),
        (symbol.is_positive, sympy.Gt, 0),
        (symbol.is_negative, sympy.Lt, 0),
        (symbol.is_nonnegative, sympy.Ge, 0),
        (symbol.is_nonpositive, sympy.Le, 0),
        (symbol.is_zero is False, sympy.Ne, 0),
    ]
    return next(
        (relation(symbol, end, evaluate=False) for holds, relation, end in strongest_first if holds), None
    )


class Question:
    """The parts of a call. `parameter` is that of telescoping."""

    def __init__(self, f: Formula, over: Over, assume: Conditions, parameter: Name | None = None) -> None:
        name, *ends = over if isinstance(over, (tuple, list, sympy.Tuple)) and over else (over,)
        if len(ends) not in (0, 2):
            raise ValueError("limits are given as (x, a, b)")
        self.integrand, self.ends = given(f), [given(end) for end in ends]
        stated = [assume] if isinstance(assume, (str, bool, sympy.Basic)) else assume
        self._assumptions = [given(condition) for condition in stated]
        self._variable = _variable(name, self.integrand, bool(ends))

        parts = [self.integrand, *self.ends, *self._assumptions]
        mentioned = _free_symbols(*parts)
        self._parameter = None if parameter is None else _symbol_named(parameter, mentioned)
        if self._parameter is not None:
            mentioned |= {self._parameter}
        self._parameters = mentioned - {self._variable}
        texts = [part for part in parts if isinstance(part, str)]
        for symbol in self._parameters:
            if symbol.is_imaginary and (symbol == self._parameter or any(str(symbol) in it for it in texts)):
                raise ValueError(f"{symbol} is imaginary, and here it would have to be real")
        may_mirror = not (ends or texts or self._parameter is not None)
        self.symbols = Symbols(self._parameters if may_mirror else frozenset())

    def parameter_name(self) -> str:
        return self.symbols.name(self._parameter)

    def problem(self, *, digits: int, elementary: bool) -> Problem:
        if digits < 1:
            raise ValueError("digits must be positive")
        symbols, variable = self.symbols, self._variable
        name = None if variable is None else symbols.name(variable)
        # A text may write the letter θ for the variable `theta`.
        is_unnamed = name and isinstance(self.integrand, str) and name not in self.integrand
        if name and is_unnamed and (letter := _greek_letter(name)):
            symbols.also_name(variable, letter)
        integrand, *ends = map(symbols.nodes, [self.integrand, *self.ends])
        conditions = [*self._assumptions]
        # An antiderivative takes no assumptions. A text may hold the limits, and conditions show that it does.
        if ends or conditions:
            real = sorted((it for it in self._parameters if not it.is_imaginary), key=sympy.default_sort_key)
            conditions += [known for known in map(_range_of, real) if known is not None]
        limits = (ends[0], ends[1]) if ends else None
        return Problem(integrand, name, limits, [*map(symbols.nodes, conditions)], digits, elementary)
