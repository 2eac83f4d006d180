"""Draws problems for the benchmark from a folder of asmeurer/integration-test-suites.

    python3 benches/sample.py SUITES/data/rubi 3000 > whole.jsonl
    python3 benches/sample.py SUITES/data/independent > textbook.jsonl

The problems are in the order of their hashes, so any first part of the output is a random sample too.
"""

import argparse
import hashlib
import itertools
import json
import re
from collections.abc import Iterator
from pathlib import Path

import sympy
from sympy.core.function import AppliedUndef

#: The suite leaves these in Mathematica's spelling.
RESPELT = {
    "PolyLog": sympy.polylog,
    "ProductLog": sympy.LambertW,
    "Erf": sympy.erf,
    "Erfc": sympy.erfc,
    "Erfi": sympy.erfi,
    "FresnelS": sympy.fresnels,
    "FresnelC": sympy.fresnelc,
    "LogIntegral": sympy.li,
    "SinIntegral": sympy.Si,
    "CosIntegral": sympy.Ci,
    "SinhIntegral": sympy.Shi,
    "CoshIntegral": sympy.Chi,
    "ExpIntegralEi": sympy.Ei,
    "ExpIntegralE": sympy.expint,
    "Gamma": lambda *arguments: (sympy.gamma if len(arguments) == 1 else sympy.uppergamma)(*arguments),
}
#: The hardest first, each with the functions that put a known answer there.
CLASSES = {
    "appell": "appellf1",
    "hyper": "hyper",
    "elliptic": "elliptic_.*",
    "polylog": "polylog",
    "special": "erf.?|fresnel.|Ei|li|[SC]h?i|expint|.*gamma|LambertW",
}
X = sympy.Symbol("x")


def read(text: str) -> sympy.Expr:
    # The suite is trusted: `sympify` evaluates it.
    return sympy.sympify(text, locals=RESPELT)


def class_of(integrand: sympy.Expr, answer: sympy.Expr) -> str:
    names = [type(call).__name__ for call in answer.atoms(sympy.Function)]
    for name, pattern in CLASSES.items():
        if any(re.fullmatch(pattern, it) for it in names):
            return name
    powers = integrand.atoms(sympy.Pow) | answer.atoms(sympy.Pow)
    has_root = any(it.base.has(X) and it.exp.is_Rational and not it.exp.is_Integer for it in powers)
    return "radical" if has_root else "plain"


def problems(folder: Path) -> Iterator[dict[str, str]]:
    """Left out are those with no closed form, or with an arbitrary, zeta or polygamma function."""
    lines = [line for file in sorted(folder.rglob("*.jsonl")) for line in file.read_text().splitlines()]
    known = {}
    for case in map(json.loads, lines):
        if case.get("integral") and case["variable"] == "x":
            # Reading every problem would take far longer.
            is_respelt = any(name in case["integrand"] for name in RESPELT)
            text = str(read(case["integrand"]) if is_respelt else case["integrand"]).replace("**", "^")
            known[hashlib.sha256(text.encode()).hexdigest()[:10]] = text, case["integral"]
    for key, (text, written) in sorted(known.items()):
        integrand, answer = read(text), read(written)
        if not sympy.Tuple(integrand, answer).has(AppliedUndef, sympy.zeta, sympy.polygamma, sympy.Integral):
            spelt = str(answer).replace("**", "^")
            yield {
                "id": key,
                "class": class_of(integrand, answer),
                "integrand": text,
                "antiderivative": spelt,
            }


def main() -> None:
    parser = argparse.ArgumentParser(description="Draws problems for the benchmark.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int, nargs="?", help="by default, all")
    arguments = parser.parse_args()
    for problem in itertools.islice(problems(arguments.folder), arguments.count):
        print(json.dumps(problem))


if __name__ == "__main__":
    main()
