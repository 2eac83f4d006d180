"""What a caller asks, as rns takes it."""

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


def _free_symbols(formula: sympy.Basic | str) -> frozenset[sympy.Symbol]:
    return frozenset() if isinstance(formula, str) else frozenset(formula.free_symbols)


def symbol_named(name: Name, integrand: sympy.Basic | str) -> sympy.Symbol:
    """For a string, the integrand's own symbol of that name if it has one."""
    if isinstance(name, sympy.Symbol):
        return name
    if not isinstance(name, str):
        raise TypeError(f"expected a symbol or its name, but got {name}")
    own = [symbol for symbol in _free_symbols(integrand) if getattr(symbol, "name", None) == name]
    if len(own) > 1:
        raise ValueError(f"several symbols are named {name}; pass the one that is meant")
    return own[0] if own else sympy.Symbol(name)


def _variable_and_ends(integrand: sympy.Basic | str, over: Over) -> tuple[sympy.Symbol | None, list[object]]:
    name, *ends = over if isinstance(over, (tuple, list, sympy.Tuple)) and over else (over,)
    if len(ends) not in (0, 2):
        raise ValueError("limits are given as (x, a, b)")
    if name is None and isinstance(integrand, str):
        return None, ends
    if name is None:
        if len(_free_symbols(integrand)) != 1:
            raise ValueError(f"say which is the variable of {integrand}")
        (name,) = _free_symbols(integrand)
    variable = symbol_named(name, integrand)
    if variable.is_real is False or variable.is_zero:
        raise ValueError(f"the variable must range over real numbers, and {variable} does not")
    return variable, ends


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


def pose(
    integrand: sympy.Basic | str,
    over: Over,
    assume: Conditions,
    *,
    digits: int,
    elementary: bool,
    mirror: bool,
) -> tuple[Problem, Symbols]:
    """With `mirror`, rns may see minus a negative parameter, unless the problem has limits."""
    variable, ends = _variable_and_ends(integrand, over)
    symbols = Symbols(_free_symbols(integrand) - {variable} if mirror and not ends else frozenset())
    name = None if variable is None else symbols.name(variable)
    nodes = symbols.nodes(integrand)
    limits = (symbols.nodes(given(ends[0])), symbols.nodes(given(ends[1]))) if ends else None
    stated = [assume] if isinstance(assume, (str, bool, sympy.Basic)) else assume
    assumptions = [symbols.nodes(given(condition)) for condition in stated]
    if ends:
        parameters = [symbol for symbol in symbols.seen() if symbol != variable and not symbol.is_imaginary]
        assumptions += [symbols.nodes(known) for known in map(_range_of, parameters) if known is not None]
    return Problem(nodes, name, limits, assumptions, digits, elementary), symbols
