"""The rule for maps of one kind that overlap: the first gives the value, but clears nothing that another shows.

So where a worse map is hidden, the sites are assessed once more, with ``Sites.at_worst``.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.layers.base import Layer

from ..codes.common.soil import SOFTNESS, SOILS
from ..codes.common.values import Basis, LayerValues, Mask, Microzoned, Regional, Sampled
from .pictures import raised
from .sampling import first_of, greatest_of, replaced
from .sites import Sites

SAME_ON_A_MAP = 0.005
"""A smaller difference, in g or in an intensity's rank, is none."""

_OF_VALUES = ("pga", "intensity", "microzonation", "soil", "vs30")
_SOFTNESS = np.array([*(SOFTNESS[soil] for soil in range(len(SOILS))), -1])  # the last is for no type


class HiddenMap(NamedTuple):
    """Where the map that gives one value hides a worse one."""

    name: str
    """The value's."""
    used: Sampled
    worst: Sampled
    where: Mask
    printed: Callable[[float], object]


def maps_of_values(sites: Sites) -> list[Layer]:
    """The maps of the hazard and of the soil that serve the sites' edition."""
    return sites.catalog.select(_OF_VALUES, sites.edition.id, Layer)


def _highest(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    each = (raised(first_of([reading], len(sites)), sites.points) for reading in readings)
    return greatest_of(each, len(sites))


def _softness(soil: Floats) -> Ints:
    return _SOFTNESS.take(np.nan_to_num(soil, nan=-1).astype(np.intp))


def _softest(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    each = (first_of([reading], len(sites)) for reading in readings)
    return greatest_of(each, len(sites), _softness)


def governing_hazard(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    """The acceleration or intensity that the maps give."""
    return _highest(readings, sites) if sites.at_worst else first_of(readings, len(sites))


def governing_soil(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    """The soil type that the maps give."""
    return _softest(readings, sites) if sites.at_worst else first_of(readings, len(sites))


def _place_in_order(sampled: Sampled, sites: Sites) -> Ints:
    return np.array([*map(sites.catalog.layers.index, sampled.layers), -1]).take(sampled.which)


def governing_kind(first: Sampled, other: Sampled, sites: Sites) -> Sampled:
    """Of two kinds of map of one hazard, the first. At worst, a higher one of the other that it does not displace."""
    if not sites.at_worst:
        return first
    is_newer = _place_in_order(first, sites) < _place_in_order(other, sites)
    displaces = first.found_in(lambda layer: layer.complete) & is_newer & ~sites.facts.at_centre
    return replaced(first, other, (other.value > first.value) & ~displaces)


def hidden_hazard(sites: Sites, regional: Mapping[str, Regional]) -> Iterator[HiddenMap]:
    """For each quantity that has several maps."""
    zoning = sites.rules.zoning
    for quantity in zoning.quantities:
        own = regional[quantity.name]
        if len(own.maps) > 1:
            worst = _highest(own.maps, sites)
            where = (own.basis == Basis.map) & (worst.value - own.value >= SAME_ON_A_MAP)
            yield HiddenMap(quantity.name, own.mapped, worst, where, partial(zoning.printed, quantity))


def hidden_microzones(
    name: str, zoned: Microzoned, at_worst: Microzoned, printed: Callable[[float], object]
) -> Iterator[HiddenMap]:
    """For the value that is used, and for the least value that a map of another return period gives."""
    for used, worst in zip(zoned, at_worst, strict=True):
        yield HiddenMap(name, used, worst, worst.value - used.value >= SAME_ON_A_MAP, printed)


def hidden_soil(sites: Sites, readings: Sequence[LayerValues], used: Sampled) -> Iterator[HiddenMap]:
    """If there are several maps of the soil."""
    if len(readings) > 1:
        worst = _softest(readings, sites)
        where = _softness(worst.value) > _softness(used.value)
        yield HiddenMap("soil", used, worst, where, lambda soil: SOILS[int(soil)])
