"""Helpers for executable fishery-economics papers. Only `__all__` is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .claims.paper import Paper
    from .display.branches import plot_branches
    from .display.diagram import draw_system
    from .display.explorer import explore
    from .display.figures import subplots
    from .display.labels import label_curves, mark
    from .display.phase_plane import plot_phase_plane
    from .display.typeset import show, table
    from .errors import FisheryError, SearchWarning
    from .models.control.harvest import HarvestProblem
    from .models.model import Model
    from .symbols.evaluation import evaluate, substitute
    from .symbols.rational import factored

__all__ = [
    "FisheryError",
    "HarvestProblem",
    "Model",
    "Paper",
    "SearchWarning",
    "draw_system",
    "evaluate",
    "explore",
    "factored",
    "label_curves",
    "mark",
    "plot_branches",
    "plot_phase_plane",
    "show",
    "subplots",
    "substitute",
    "table",
]

_EXPORTS = {
    "claims.paper": ["Paper"],
    "errors": ["FisheryError", "SearchWarning"],
    "display.explorer": ["explore"],
    "display.branches": ["plot_branches"],
    "display.diagram": ["draw_system"],
    "display.figures": ["subplots"],
    "display.labels": ["label_curves", "mark"],
    "display.phase_plane": ["plot_phase_plane"],
    "models.control.harvest": ["HarvestProblem"],
    "models.model": ["Model"],
    "symbols.rational": ["factored"],
    "display.typeset": ["show", "table"],
    "symbols.evaluation": ["evaluate", "substitute"],
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without sympy.
    for module, names in _EXPORTS.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
