"""Soil types by name, and by velocity as in clause 6.2 and Table 6.1 of both building codes."""

import re
from collections.abc import Sequence

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.errors import InputError
from seiszone_data.numbers import latin_upper
from seiszone_data.text import Text, quoted

SOILS = ("IA", "IB", "II", "III", "I", "I-II", "II-III")
"""Arrays hold a type as its position here, and -1 where it is not known. Each code defines its own."""

IA, IB, II, III, FIRST, FIRST_TO_II, II_TO_III = range(7)

SOFTNESS = {IA: 0, FIRST: 0, IB: 1, FIRST_TO_II: 2, II: 3, II_TO_III: 4, III: 5}
"""The order of the types of all codes, from the firmest."""

VELOCITY_SOILS = (IA, IB, II, III)
"""The types of Table 6.1."""

SLOWEST_VS, FASTEST_VS = 20.0, 5000.0
"""In m/s: the limits of a shear-wave velocity that a user or a log may give."""
LEAST_VS30 = (800.0, 550.0, 270.0)
"""In m/s, for the types IA, IB and II."""
_LEAST_VS10 = (350.0, 230.0)  # for IB and II
MOST_COVER_M = 5.0
"""The loose cover with which Table 6.1 describes the types IA and IB."""

_VELOCITY_DIGITS = 3  # more would let the noise of a float32 pick the type
_NAMES = {name: soil for soil, name in enumerate(SOILS)}
_DIGITS = str.maketrans({"1": "I", "2": "II", "3": "III", "–": "-", "—": "-"})


def soil_error(name: object, known: Sequence[int]) -> InputError:
    """The error for a soil type that is not one of the ``known``."""
    names = ", ".join(SOILS[soil] for soil in known)
    return InputError(Text("Unknown soil type {name}. Choose from {known}.", name=quoted(name), known=names))


def parse_soil(name: object, known: Sequence[int] = range(len(SOILS))) -> int:
    """A type from its name, in Latin or Cyrillic letters, or as 1а, 1б, 2, 3."""
    if isinstance(name, str) and _NAMES.get(name) in known:
        return _NAMES[name]
    label = latin_upper(name).removesuffix(".").removesuffix(".0")
    label = re.sub("-(?=[AB])", "", label)
    runs_digits_together = re.search(r"[\dI]\d|\dI", label)
    soil = _NAMES.get(label.translate(_DIGITS), -1)
    if runs_digits_together or soil not in known:
        raise soil_error(name, known)
    return soil


def soil_from_vs30(vs30: Floats) -> Ints:
    """The type for each vs,30 in m/s (Table 6.1), or -1 for NaN."""
    is_slower = np.round(vs30, _VELOCITY_DIGITS)[..., None] < LEAST_VS30
    return np.where(np.isnan(vs30), -1, is_slower.sum(axis=-1))


def soil_from_velocities(vs30: float, vs10: float | None) -> int:
    """The less favourable of the types that the two averages, in m/s, give (6.2.6). Type IA has no limit on vs,10."""
    soil = int(soil_from_vs30(np.array(vs30)))
    if vs10 is None:
        return soil
    if round(vs30 - 3 * vs10, _VELOCITY_DIGITS) > 0:
        raise InputError(
            Text(
                "vs30 = {vs30:g} cannot go with vs10 = {vs10:g}: the top 10 m alone hold vs30 to at most 3·vs10. "
                "Check both.",
                vs30=vs30,
                vs10=vs10,
            )
        )
    if soil == IA:
        return soil
    by_vs10 = IB + sum(round(vs10, _VELOCITY_DIGITS) < least for least in _LEAST_VS10)
    return max(soil, by_vs10)


def mean_velocity(layers: Sequence[tuple[float, float]], depth: float) -> float:
    """The travel-time average in m/s over the top ``depth`` metres of (metres, m/s) layers: (6.1), (6.2)."""
    left, seconds = depth, 0.0
    for thickness, velocity in layers:
        seconds += min(thickness, left) / velocity
        left -= min(thickness, left)
    if left > 1e-6:
        raise InputError(
            Text(
                "The profile is {given:g} m deep. Formula (6.1) needs the top 30 m: add the deeper layers.",
                given=sum(thickness for thickness, _ in layers),
            )
        )
    return depth / seconds


def slow_cover(layers: Sequence[tuple[float, float]]) -> float:
    """The metres of (metres, m/s) layers above the first that is as fast as type IB (Table 6.1).

    The table speaks of loose cover and gives it no velocity, so that limit is ours.
    """
    cover = 0.0
    for thickness, velocity in layers:
        if velocity >= LEAST_VS30[IB]:
            break
        cover += thickness
    return round(cover, 6)
