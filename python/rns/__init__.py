"""Checked symbolic integration for SymPy, and the rns language of reduction systems.

>>> import rns, sympy
>>> x = sympy.Symbol("x")
>>> rns.integrate(x**3 / (sympy.exp(x) - 1), (x, 0, sympy.oo))
pi**4/15

In a notebook, `%load_ext rns` gives the cell `%%rns`.
"""

from typing import Any

from ._native import __version__
from ._results import NoAnswer, Note, Output, Relation, Result, ScriptError
from ._session import Session
from ._shared import in_shared_session

__all__ = [
    "NoAnswer",
    "Note",
    "Output",
    "Relation",
    "Result",
    "ScriptError",
    "Session",
    "__version__",
    "integrate",
    "integrate_result",
    "telescope",
]

integrate = in_shared_session(Session.integrate)
integrate_result = in_shared_session(Session.integrate_result)
telescope = in_shared_session(Session.telescope)

# Tracebacks and pickles should name the public module.
for _class in (NoAnswer, Note, Output, Relation, Result, ScriptError, Session):
    _class.__module__ = __name__


def load_ipython_extension(shell: Any) -> None:  # noqa: ANN401
    from ._magic import Cell

    shell.register_magic_function(Cell(), magic_kind="cell", magic_name="rns")
