"""Linear stability, allowing for what rounding can do to an eigenvalue."""

from collections.abc import Sequence

import numpy as np

from ..errors import FisheryError
from ..symbols.system import System


def linear_stability(
    system: System, point: np.ndarray, known: Sequence[float], exact: bool
) -> tuple[np.ndarray, bool]:
    """The eigenvalues, by rising real part, and whether all real parts are negative beyond doubt."""
    if not np.isfinite(system.linearise(point, known)[1]).all():
        # As sqrt(x) at 0: the slope just inside has the sign that matters.
        point = np.where(point == 0, 1e-30, point)
    # Row 0 is the point itself; each further row moves one state or parameter by its uncertainty.
    uncertainty = [1e-12 if exact else 1e-7] * len(point) + [1e-12] * len(known)
    moved = np.array([*point, *known]) * (
        1 + np.vstack([np.zeros(len(uncertainty)), np.diag(uncertainty)])
    )
    jacobians = system.linearise(moved[:, : len(point)], moved[:, len(point) :].T)[1]
    if not np.isfinite(jacobians[0]).all():
        raise FisheryError(
            f"The rates have no derivative at the equilibrium {point.tolist()}."
        )
    spectra = np.linalg.eigvals(jacobians[np.isfinite(jacobians).all(axis=(1, 2))])
    leading = spectra.real.max(axis=1)
    doubt = 2 * abs(leading - leading[0]).max() + 1e-15 * abs(spectra[0]).max()
    return np.real_if_close(np.sort(spectra[0]), tol=1e-300), bool(leading[0] < -doubt)
