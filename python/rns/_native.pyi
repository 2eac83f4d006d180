from collections.abc import Callable
from typing import final

from ._problems import Problem
from ._trees import Node

__all__ = ["Session", "__version__"]
__version__: str

@final
class Session:
    def integrate(self, posed: Problem, timeout: float | None) -> list[Node]: ...
    def telescope(
        self, posed: Problem, parameter: str, is_shift: bool, timeout: float | None
    ) -> list[Node]: ...
    def run(
        self,
        script: str,
        show: Callable[[str, str, str | None, list[Node]], object],
        timeout: float | None,
    ) -> tuple[list[str], tuple[str, int] | None]: ...
