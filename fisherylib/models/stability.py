"""Linear stability, allowing for what rounding can do to an eigenvalue."""

from collections.abc import Sequence

import numpy as np

from ..errors import FisheryError
from ..symbols.system import System

# How far, in relative terms, each kind of number may be from its true value.
EXACT_UNCERTAINTY = 1e-12
SEARCH_UNCERTAINTY = 1e-7
EIGENVALUE_ROUNDING = 1e-15
# Where to take a slope that has no value at zero.
JUST_INSIDE = 1e-30
NEGLIGIBLE_IMAGINARY_PART = 1e-300


def linear_stability(
    system: System, point: np.ndarray, known: Sequence[float], exact: bool
) -> tuple[np.ndarray, bool]:
    """The eigenvalues, by rising real part, and whether all are surely negative."""
    if not np.isfinite(system.linearise(point, known)[1]).all():
        # As sqrt(x) at 0: the slope just inside has the sign that matters.
        point = np.where(point == 0, JUST_INSIDE, point)
    jacobians = _nearby_jacobians(system, point, known, exact)
    defined = np.isfinite(jacobians).all(axis=(1, 2))
    if not defined[0]:
        raise FisheryError(
            f"The rates have no derivative at the equilibrium {point.tolist()}."
        )
    spectra = np.linalg.eigvals(jacobians[defined])
    leading = spectra.real.max(axis=1)
    spread = abs(leading - leading[0]).max()
    doubt = 2 * spread + EIGENVALUE_ROUNDING * abs(spectra[0]).max()
    eigenvalues = np.real_if_close(np.sort(spectra[0]), tol=NEGLIGIBLE_IMAGINARY_PART)
    return eigenvalues, bool(leading[0] < -doubt)


def _nearby_jacobians(
    system: System, point: np.ndarray, known: Sequence[float], exact: bool
) -> np.ndarray:
    """At the point, and then with each state or parameter moved by its uncertainty."""
    size = len(point)
    of_a_state = EXACT_UNCERTAINTY if exact else SEARCH_UNCERTAINTY
    uncertainty = [of_a_state] * size + [EXACT_UNCERTAINTY] * len(known)
    shifts = np.vstack([np.zeros(len(uncertainty)), np.diag(uncertainty)])
    moved = np.array([*point, *known]) * (1 + shifts)
    return system.linearise(moved[:, :size], moved[:, size:].T)[1]
