"""The session behind the module's own functions. Each thread has one, so that threads work side by side."""

import functools
import inspect
import os
import threading
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from ._session import Session

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")

_local = threading.local()


def _session() -> Session:
    # A fork keeps the variables of a thread, but not the session's own thread.
    if getattr(_local, "process", None) != os.getpid():
        _local.session, _local.process = Session(), os.getpid()
    session: Session = _local.session
    return session


def in_shared_session(
    method: Callable[Concatenate[Session, _Arguments], _Returned],
) -> Callable[_Arguments, _Returned]:
    @functools.wraps(method)
    def function(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Returned:
        return method(_session(), *arguments, **options)

    # So that help shows no `self`, and pickle finds the function for another process.
    whole = inspect.signature(method)
    own = whole.replace(parameters=list(whole.parameters.values())[1:])
    function.__dict__["__signature__"] = own
    function.__module__, function.__qualname__ = "rns", method.__name__
    return function
