"""Values for many sites at once, with where each came from."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple, Protocol, get_args

import numpy as np

from seiszone_data.arrays import Bools, Floats, Ints

Mask = Bools | np.bool_ | bool
"""Where something holds. The last axis is the sites; a single truth value stands for them all."""

VALUE, LOW, HIGH = range(3)
"""The ends of a range, as positions along the axis before the sites. They are equal unless it is an estimate."""

BasisName = Literal["none", "estimate", "map", "list", "microzonation", "given"]
"""From the weakest to the strongest."""

BASES: tuple[BasisName, ...] = get_args(BasisName)

G = 9.81
"""In m/s², as the codes take it."""

NOISE = 1e-6
"""A difference this small comes from storing a number as a float32, and must pick no branch of a table."""


class Basis:
    """Positions in ``BASES``. They are plain numbers because numpy is slow to compare with an enum."""

    none, estimate, map, list, microzonation, given = range(6)


class MapLayer(Protocol):
    """As much of a layer as a rule may know."""

    info: Any
    bundled: bool

    @property
    def complete(self) -> bool:
        """Whether having nothing at a place that it covers means that there is nothing there."""


class Sampled(NamedTuple):
    """A value for each site, and which of ``layers`` gave it: NaN and -1 where none did."""

    value: Floats
    which: Ints
    layers: Sequence[MapLayer]

    @property
    def found(self) -> Mask:
        """Where a layer gave a value."""
        return self.which >= 0 if self.layers else False

    def found_in(self, is_wanted: Callable[[MapLayer], bool]) -> Mask:
        """Where the value came from a layer that passes a test."""
        wanted = [is_wanted(layer) for layer in self.layers]
        return np.array([*wanted, False]).take(self.which) if any(wanted) else False

    def layer_of(self, site: int) -> MapLayer | None:
        """The layer that gave one site its value."""
        which = self.which.item(site)
        return self.layers[which] if which >= 0 else None

    @property
    def layer_name(self) -> str:
        """The name of the layer that gave the first site its value."""
        return str(self.layers[self.which[0]].info.name)


class LayerValues(NamedTuple):
    """What one layer says of each site. NaN where it is silent, or where a complete layer displaces it."""

    layer: MapLayer
    value: Floats
    at_most: Floats | None = None
    """Where the value may be too low, the most that it can be, or NaN. Only this may clear a flag."""


class Regional(NamedTuple):
    """One mapped quantity: an acceleration in g, or an intensity's rank."""

    ends: Floats
    """Three rows: the value, low and high."""
    basis: Ints
    mapped: Sampled
    """What the imported maps say, whether or not it is used. Of a picture, the best reading."""
    maps: Sequence[LayerValues] = ()
    """What each of them says, unless a complete one displaces it."""
    in_doubt: Mask = False
    """Where the value used is the higher of two that a picture may show, and the ends are those two."""

    @property
    def has_range(self) -> Mask:
        """Where the ends may differ from the value."""
        is_estimate = self.basis == Basis.estimate
        return is_estimate | self.in_doubt if anywhere(self.in_doubt) else is_estimate

    @property
    def value(self) -> Floats:
        """The code's value, or the median of an estimate."""
        return self.ends[VALUE]

    @property
    def high(self) -> Floats:
        """The top of an estimate's range, or else the value."""
        return self.ends[HIGH]


class Microzoned(NamedTuple):
    """What microzonation maps say of the site acceleration in g, or of the site intensity."""

    used: Sampled
    """The value that takes the place of the one from the code's tables."""
    partial: Sampled
    """A map of a return period that does not settle the value. It gives a least value, or 0."""

    def over(self, tabled: Floats) -> Floats:
        """The site's value, given the one that the tables would give it. No soil factor goes on top."""
        if self.partial.layers:
            tabled = np.maximum(tabled, np.nan_to_num(self.partial.value))
        if self.used.layers:
            tabled = np.where(self.used.found, self.used.value, tabled)
        return tabled


def anywhere(mask: Mask | Ints) -> bool:
    """Whether it holds, or is not 0, for any site. It is asked dozens of times of one site, where ``any`` is slow."""
    if mask is True or mask is False:
        return mask
    return bool(mask.item() if mask.size == 1 else mask.any())


def everywhere(mask: Mask) -> bool:
    """Whether it holds for every site."""
    if mask is True or mask is False:
        return mask
    return bool(mask.item() if mask.size == 1 else mask.all())


def any_of(masks: Iterable[Mask]) -> Mask:
    """Where any of them holds."""
    combined: Mask = False
    for mask in masks:
        combined = combined | mask
    return combined
