"""Ask several layers about the same sites."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.layers.base import Layer
from seiszone_data.plane import Points

from ..codes.common.values import LayerValues, Mask, Sampled, anywhere, everywhere
from .sites import Sites

L = TypeVar("L", bound=Layer)


def _own_value(layer: Layer, points: Points) -> Floats:
    return layer.sample(points)


@lru_cache(maxsize=4)
def nothing(count: int) -> Sampled:
    """No value at any of so many sites."""
    no_layer: Ints = np.broadcast_to(np.int16(-1), count)
    return Sampled(np.broadcast_to(np.nan, count), no_layer, ())


def _sample_some(layer: L, points: Points, asked: Mask, sample: Callable[[L, Points], Floats]) -> Floats:
    if everywhere(asked):
        return sample(layer, points).astype(float, copy=False)
    found = sample(layer, points[np.asarray(asked)])
    values = np.full((*found.shape[:-1], len(points)), np.nan)
    values[..., asked] = found
    return values


def first_value(layers: Sequence[L], sites: Sites, sample: Callable[[L, Points], Floats] = _own_value) -> Sampled:
    """Ask each layer in turn about the sites that are still without a value."""
    if sites.points is None or not layers:
        return nothing(len(sites))
    unanswered: Mask = True
    readings = [LayerValues(layers[0], _sample_some(layers[0], sites.points, unanswered, sample))]
    for layer in layers[1:]:
        unanswered = unanswered & np.isnan(readings[-1].value)
        if not anywhere(unanswered):
            break
        readings.append(LayerValues(layer, _sample_some(layer, sites.points, unanswered, sample)))
    return first_of(readings, len(sites))


def until_complete(
    layers: Sequence[L], sites: Sites, sample: Callable[[L, Points], Floats] = _own_value, where: Mask = True
) -> list[LayerValues]:
    """What each layer says, since evidence counts from any of them. Only a complete one displaces those after it.

    It displaces nothing at a settlement's centre, which is not the site. A bundled layer displaces a coarser one.
    ``sample`` may give a second row, of the most that each value can be.
    """
    if sites.points is None or not layers:
        return []
    readings = []
    asked = where
    for layer in layers:
        if not anywhere(asked):
            break
        sampled = _sample_some(layer, sites.points, asked, sample)
        reading = LayerValues(layer, sampled) if sampled.ndim == 1 else LayerValues(layer, *sampled)
        readings.append(reading)
        if layer is layers[-1]:
            break
        if layer.bundled:
            asked = asked & np.isnan(reading.value)
        elif layer.complete:
            asked = asked & (np.isnan(reading.value) | sites.facts.at_centre)
    return readings


def first_of(readings: Sequence[LayerValues], count: int) -> Sampled:
    """The value of the first layer that has one, at each of ``count`` sites."""
    if not readings:
        return nothing(count)
    value = readings[0].value
    which = -np.isnan(value).astype(np.int16)  # -1 where there is none, and else the first layer
    for number, later in enumerate(readings[1:], 1):
        fills = (which < 0) & ~np.isnan(later.value)
        value = np.where(fills, later.value, value)
        which[fills] = number
    return Sampled(value, which, [reading.layer for reading in readings])


def replaced(first: Sampled, second: Sampled, where: Mask) -> Sampled:
    """``first``, but ``second`` at those sites of ``where`` that it has a value for."""
    if not second.layers:
        return first
    taken = where & second.found
    value = np.where(taken, second.value, first.value)
    which = np.where(taken, second.which + len(first.layers), first.which)
    return Sampled(value, which, [*first.layers, *second.layers])


def greatest_of(
    samples: Iterable[Sampled], count: int, rank: Callable[[Floats], Floats | Ints] = np.asarray
) -> Sampled:
    """At each of ``count`` sites, the value that ranks highest. Of equal ones, the first."""
    greatest = nothing(count)
    for each in samples:
        greatest = replaced(greatest, each, ~(rank(greatest.value) >= rank(each.value)))
    return greatest


def only(sampled: Sampled, where: Mask) -> Sampled:
    """The values at some sites, and none at the rest."""
    return replaced(nothing(len(sampled.value)), sampled, where)
