"""The spectra of a site, on its soil type or on each of the code's."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from math import isfinite, isnan
from typing import Self

import numpy as np

from seiszone_data.arrays import Floats

from ..codes.common.rulebook import Ordinates
from ..codes.common.soil import SOILS
from ..codes.common.values import HIGH, LOW, VALUE, anywhere
from ..lookup.assessment import Assessment

CURVES = ("horizontal", "vertical", "elastic_horizontal", "elastic_vertical")

USUAL_PERIODS = tuple(np.r_[0:2:0.05, 2:4.01:0.1].round(2).tolist())
"""In seconds."""

_DIGITS = 6


@dataclass
class Curves:
    """Ordinates, without any importance factor. Null where the code gives none."""

    horizontal: list[float | None]
    vertical: list[float | None]
    elastic_horizontal: list[float | None]
    elastic_vertical: list[float | None]

    def scaled(self, factor: float) -> Self:
        """With every ordinate multiplied."""
        curves = {name: [value and round(value * factor, _DIGITS) for value in getattr(self, name)] for name in CURVES}
        return replace(self, **curves)


@dataclass
class Spectrum(Curves):
    """The curves on one soil type. Only an estimate has ``low`` and ``high`` ones."""

    soil: str | None
    symbol: str
    """What ``horizontal`` is, such as Sd or Kψ·β."""
    unit: str
    """g, or coefficient where the code's curve is not an acceleration."""
    q: float | None
    tb: float | None
    tc: float | None
    periods: list[float]
    """In seconds."""
    low: Curves | None
    high: Curves | None

    def converted(self, unit: str, factor: float) -> Self:
        """In another unit, of which one of its own holds ``factor``."""
        low, high = (curves and curves.scaled(factor) for curves in (self.low, self.high))
        return replace(self.scaled(factor), unit=unit, low=low, high=high)


def _has_ended(ordinate: float) -> bool:
    return not isfinite(ordinate)


def _as_lists(values: Floats) -> list[list[list[float | None]]]:
    """For each end of the range, the four curves. A curve that ends does not start again."""
    blank = [None] * values.shape[-1]
    ends = values.round(_DIGITS).tolist()
    for curves in ends:
        for curve in curves:
            if _has_ended(curve[-1]):
                known = bisect_left(curve, True, key=_has_ended)
                curve[known:] = blank[known:]
        for _ in CURVES[len(curves) :]:
            curves.append(list(blank))
    return ends


def _spectrum(ordinates: Ordinates, soil: int, has_range: bool) -> Spectrum:
    ends = _as_lists(ordinates.values if has_range else ordinates.values[:1])
    horizontal, vertical, elastic_horizontal, elastic_vertical = ends[VALUE]
    return Spectrum(
        horizontal=horizontal,
        vertical=vertical,
        elastic_horizontal=elastic_horizontal,
        elastic_vertical=elastic_vertical,
        soil=SOILS[soil] if soil >= 0 else None,
        symbol=ordinates.symbol,
        unit=ordinates.unit,
        q=ordinates.q,
        tb=ordinates.tb,
        tc=ordinates.tc,
        periods=ordinates.periods.tolist(),
        low=Curves(*ends[LOW]) if has_range else None,
        high=Curves(*ends[HIGH]) if has_range else None,
    )


def site_spectra(a: Assessment, periods: tuple[float, ...] | None = None) -> list[Spectrum]:
    """At these periods in seconds, or the usual ones. A soil type on which the code gives no curve is left out."""
    cases = a.each_soil
    has_range = anywhere(a.action_has_range)
    spectra = []
    for case in range(len(cases)):
        ordinates = a.rules.ordinates(a, cases, case, periods or USUAL_PERIODS)
        if ordinates is not None and not all(map(isnan, ordinates.values[VALUE].flat)):
            spectra.append(_spectrum(ordinates, cases.soil.item(case), has_range))
    return spectra
