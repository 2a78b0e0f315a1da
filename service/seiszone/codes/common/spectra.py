"""Spectral shapes: ordinates for an acceleration of 1, at periods in seconds."""

from functools import lru_cache

import numpy as np

from seiszone_data.arrays import Floats

TB = (0.15, 0.15, 0.20, 0.25)
TC = (0.48, 0.48, 0.72, 0.96)
"""Table 7.5, by soil type."""
K = (0.60, 0.60, 0.45, 0.35)
"""Table 7.6."""

VERTICAL_Q = 1.5
VERTICAL_TB, VERTICAL_TC, VERTICAL_END = 0.05, 0.2, 2.0
FLOOR = 0.2


def _falling(periods: Floats, corner: float) -> Floats:
    return corner / np.maximum(periods, corner)


def _vertical_plateau(periods: Floats, soil: int) -> Floats:
    """The codes give no vertical value past 2 s (7.5.4)."""
    return np.where(periods > VERTICAL_END, np.nan, 2.25 * _falling(periods, VERTICAL_TC) ** K[soil])


def design_horizontal(periods: Floats, soil: int, q: float) -> Floats:
    """Sd / ag, (7.6) and (7.7). It is flat from T = 0, and never below 0.2."""
    return np.maximum(2.5 / q * _falling(periods, TC[soil]), FLOOR)


def design_vertical(periods: Floats, soil: int) -> Floats:
    """Sdv / agv, (7.8) and (7.9), with the q of 7.6.2."""
    return _vertical_plateau(periods, soil) / VERTICAL_Q


def elastic_horizontal(periods: Floats, soil: int) -> Floats:
    """Se / ag for 5 % damping (KG Appendix Д, KZ Appendix В)."""
    return np.minimum(1 + 1.5 * periods / TB[soil], 2.5 * _falling(periods, TC[soil]))


def elastic_vertical(periods: Floats, soil: int) -> Floats:
    """Sve / agv for 5 % damping (KG Appendix Д, KZ Appendix В)."""
    return np.minimum(1 + 1.25 * periods / VERTICAL_TB, _vertical_plateau(periods, soil))


def corner_periods(soil: int, q: float | None) -> list[float]:
    """The periods in seconds at which any of the four curves bends or ends."""
    floor_begins = [] if q is None else [round(2.5 / q * TC[soil] / FLOOR, 6)]
    return sorted({0.0, VERTICAL_TB, VERTICAL_TC, VERTICAL_END, TB[soil], TC[soil], *floor_begins})


@lru_cache(maxsize=256)
def four_curves(soil: int, q: float | None, periods: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The periods in seconds with the corners added, and at those Sd, Sdv, Se and Sve for accelerations of 1.

    With no ``q`` there is no Sd.
    """
    last = max(*periods, VERTICAL_END)
    corners = [corner for corner in corner_periods(soil, q) if corner <= last]
    at = np.array(sorted({*periods, *corners}))
    horizontal = np.full_like(at, np.nan) if q is None else design_horizontal(at, soil, q)
    curves = [horizontal, design_vertical(at, soil), elastic_horizontal(at, soil), elastic_vertical(at, soil)]
    return at, np.array(curves)
