"""SymPy expressions as the trees of rns, and back. No text is evaluated, so a name stays a name."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

#: A kind, a name or text, and the number of parts, which come before it. An integer has its value there.
Node = tuple[str, str, int]

_RELATIONS = {"==": "Eq", "!=": "Ne", "<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge"}
_CONSTANTS = {
    sympy.pi: "pi",
    sympy.I: "I",
    sympy.oo: "oo",
    sympy.zoo: "zoo",
    sympy.nan: "nan",
    sympy.true: "true",
    sympy.false: "false",
    sympy.EulerGamma: "EulerGamma",
    sympy.Catalan: "Catalan",
}
#: Written out, a float beyond this power of ten would be longer than any number that rns takes.
_LARGEST_EXPONENT = 10**6
#: SymPy would multiply these out however long that takes, and give them the parity of a whole degree.
_POLYNOMIALS = re.compile(r".*laguerre|legendre|chebyshev[tu]|hermite|gegenbauer|jacobi")
#: It writes these out at whole numbers, and so it does with powers. It cannot be stopped meanwhile.
_EXPANDING = re.compile(r".*gamma|factorial2?|binomial|rf|zeta|expint")
_LARGEST_EXPANDED = 100
_LARGEST_POWER = 10**4


class Symbols:
    """The names under which rns knows the caller's symbols.

    rns takes each parameter to be real, and prefers forms that are simple where it is positive. So an
    imaginary symbol goes as I times a name, and one of `mirrored` that is not positive as minus a name.
    """

    def __init__(self, mirrored: frozenset[sympy.Symbol] = frozenset()) -> None:
        self.notes: list[str] = []
        self._mirrored = mirrored
        self._names: dict[sympy.Symbol, str] = {}
        self._values: dict[str, sympy.Expr] = {}

    def unit(self, symbol: sympy.Symbol) -> sympy.Expr:
        """The symbol is this times its name."""
        if symbol.is_imaginary:
            return sympy.I
        if symbol.is_real is False or not symbol.is_commutative:
            raise ValueError(f"rns takes each symbol to be real or imaginary, and {symbol} is neither")
        return sympy.S.NegativeOne if symbol in self._mirrored and symbol.is_nonpositive else sympy.S.One

    def name(self, symbol: sympy.Symbol) -> str:
        if symbol not in self._names:
            unit = self.unit(symbol)
            name = symbol.name if symbol.name.isidentifier() else ascii(symbol.name)
            # As a text would be read.
            name = re.sub(r"^theta(?=[0-9]+$)", "θ", unicodedata.normalize("NFKC", name))
            # Messages hold these names, and should stay true.
            name = name if unit == 1 else f"(-{name})" if unit == -1 else f"({name}/I)"
            while name in self._values:
                name += "_"
            self._names[symbol], self._values[name] = name, symbol / unit
        return self._names[symbol]

    def also_name(self, symbol: sympy.Symbol, name: str) -> None:
        self._values.setdefault(name, symbol)

    def value(self, name: str) -> sympy.Expr:
        if name in self._values:
            return self._values[name]
        return sympy.Symbol(re.sub(r"^θ(?=[0-9]+$)", "theta", name))

    def nodes(self, given: sympy.Basic | str) -> list[Node]:
        if isinstance(given, str):
            return [("text", given, 0)]
        nodes: list[Node] = []
        pending: list[sympy.Basic | Node] = [given]
        while pending:
            part = pending.pop()
            if isinstance(part, tuple):
                nodes.append(part)
            else:
                pending.extend(reversed(self._expansion(part)))
        return nodes

    def _expansion(self, part: sympy.Basic) -> list[sympy.Basic | Node]:
        """The parts of a tree and then its node, or another tree that is equal to it."""
        kind, count = type(part), len(part.args)
        if isinstance(part, sympy.Rational):
            return [("integer", "", int(part.p)), ("integer", "", int(part.q)), ("ratio", "", 2)]
        if isinstance(part, sympy.Float):
            return [self._exact(part)]
        if isinstance(part, sympy.Symbol):
            if part.is_zero:
                return [sympy.S.Zero]
            unit, symbol = self.unit(part), ("symbol", self.name(part), 0)
            return [symbol] if unit == 1 else [unit, symbol, ("known", "Mul", 2)]
        if not count and part in _CONSTANTS:
            return [("known", _CONSTANTS[part], 0)]
        if part is sympy.E:
            return [sympy.S.One, ("known", "exp", 1)]
        if part is -sympy.oo:
            return [sympy.S.NegativeOne, sympy.oo, ("known", "Mul", 2)]
        if part is sympy.GoldenRatio:
            return [part.rewrite(sympy.sqrt)]
        if kind is sympy.factorial:
            return [part.args[0] + 1, ("known", "gamma", 1)]
        if kind is sympy.Heaviside:
            # That of rns is 1/2 at 0.
            z, at_zero = part.args
            excess = (at_zero - sympy.S.Half) * (1 - sympy.sign(z) ** 2)
            return [z, ("known", "Heaviside", 1), excess, ("known", "Add", 2)]
        if kind is sympy.Derivative and isinstance(part.expr, AppliedUndef) and len(part.expr.args) == 1:
            (by, times), *others = part.variable_count
            if not others and (by,) == part.expr.args and times.is_Integer:
                return [by, ("function", part.expr.name + "'" * int(times), 1)]
        if isinstance(part, sympy.Tuple):
            return [*part.args, ("list", "", count)]
        if isinstance(part, sympy.Rel):
            return [*part.args, ("known", _RELATIONS[part.rel_op], count)]
        is_sympys_own = getattr(sympy, kind.__name__, None) is kind
        return [*part.args, ("known" if is_sympys_own else "function", kind.__name__, count)]

    def _exact(self, number: sympy.Float) -> sympy.Rational:
        # Python prints a float with as many digits as tell it from its neighbours, and SymPy with fewer.
        is_pythons = sympy.Float(float(number)) == number
        digits = Decimal(repr(float(number)) if is_pythons else str(number))
        if abs(digits.adjusted()) > _LARGEST_EXPONENT:
            raise ValueError(f"{number} has too many digits to be made exact")
        exact = sympy.Rational(*digits.as_integer_ratio())
        if exact != sympy.Rational(number):
            self.notes.append(f"read {digits} as the exact number that it spells")
        return exact

    def build(self, nodes: list[Node]) -> Any:  # noqa: ANN401
        """An expression, a truth value, a string or None; or a list or dictionary of such."""
        done: list[Any] = []
        for kind, name, number in nodes:
            if kind == "integer":
                done.append(number)
            else:
                first = len(done) - number
                done[first:] = [self._built(kind, name, done[first:])]
        return done[0]

    def _built(self, kind: str, name: str, parts: list[Any]) -> object:
        match kind:
            case "ratio":
                return sympy.Rational(*parts)
            case "symbol":
                return self.value(name)
            case "known" if name in ("true", "false"):
                return name == "true"
            case "known" if not parts:
                return getattr(sympy, name)
            case "known" if _is_huge_power(name, parts):
                return sympy.UnevaluatedExpr(getattr(sympy, name)(*parts, evaluate=False))
            case "known" if _must_stay(name, parts):
                return getattr(sympy, name)(*map(_operand, parts), evaluate=False)
            case "known":
                return getattr(sympy, name)(*map(_operand, parts))
            case "function":
                return _call(name, [_operand(part) for part in parts])
            case "text":
                return name
            case "list":
                return parts
            case "record":
                return dict(zip(parts[::2], parts[1::2], strict=True))
        return None


def _exceeds(part: object, size: int) -> bool:
    return isinstance(part, sympy.Expr) and bool(abs(part.as_coeff_Mul()[0]) > size)


def _is_huge_power(name: str, parts: list[Any]) -> bool:
    if name == "exp":
        terms = sympy.Add.make_args(_operand(parts[0]))
        return any(_exceeds(term, _LARGEST_POWER) and term.has(sympy.log) for term in terms)
    has_number_below = name == "Pow" and isinstance(parts[0], (sympy.Number, sympy.Mul, sympy.Pow))
    return has_number_below and _exceeds(parts[1], _LARGEST_POWER) and isinstance(parts[1], sympy.Rational)


def _must_stay(name: str, parts: list[Any]) -> bool:
    is_large = any(_exceeds(part, _LARGEST_EXPANDED) for part in parts)
    return bool(_POLYNOMIALS.fullmatch(name) or (is_large and _EXPANDING.fullmatch(name)))


def _operand(part: object) -> object:
    """SymPy would evaluate a string."""
    if isinstance(part, list):
        return tuple(map(_operand, part))
    return Str(part) if isinstance(part, str) else part


def _call(name: str, arguments: list[Any]) -> sympy.Expr:
    """Primes on a function of one argument are derivatives."""
    stem = name.rstrip("'")
    if stem == name or len(arguments) != 1:
        return sympy.Function(name)(*arguments)
    point = sympy.Dummy()
    return sympy.Function(stem)(point).diff(point, len(name) - len(stem)).subs(point, arguments[0])
