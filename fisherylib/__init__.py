"""Shared helpers for executable fishery-economics papers. The public names are those in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .claims import Paper
    from .errors import FisheryError, SearchWarning
    from .explorer import explore
    from .figures import plot_branches, subplots
    from .harvest import HarvestProblem
    from .model import Model
    from .rational import factored
    from .typeset import show, table
    from .values import evaluate, substitute

__all__ = [
    "FisheryError",
    "HarvestProblem",
    "Model",
    "Paper",
    "SearchWarning",
    "evaluate",
    "explore",
    "factored",
    "plot_branches",
    "show",
    "subplots",
    "substitute",
    "table",
]

_EXPORTS = {
    "claims": ["Paper"],
    "errors": ["FisheryError", "SearchWarning"],
    "explorer": ["explore"],
    "figures": ["plot_branches", "subplots"],
    "harvest": ["HarvestProblem"],
    "model": ["Model"],
    "rational": ["factored"],
    "typeset": ["show", "table"],
    "values": ["evaluate", "substitute"],
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without sympy.
    for module, names in _EXPORTS.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
