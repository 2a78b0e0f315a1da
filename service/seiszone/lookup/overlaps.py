"""The rule for maps of one kind that overlap: the first gives the value, but clears nothing that another shows.

So where a worse map is hidden, the sites are assessed once more, with ``Sites.at_worst``.
"""

from collections.abc import Sequence

import numpy as np

from ..codes.common.soil import III
from ..codes.common.values import LayerValues, Mask, Sampled
from .pictures import raised
from .sampling import first_of, nothing, replaced
from .sites import Sites

SAME_ON_A_MAP = 0.005
"""A smaller difference, in g or in an intensity's rank, is none."""


def highest_of(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    """The highest value that any of the maps may show."""
    highest = nothing(len(sites))
    for reading in readings:
        one = raised(first_of([reading], len(sites)), sites.points)
        highest = replaced(highest, one, ~(highest.value >= one.value))
    return highest


def governing_hazard(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    """The acceleration or intensity that the maps give."""
    return highest_of(readings, sites) if sites.at_worst else first_of(readings, len(sites))


def gives_way(first: Sampled, other: Sampled, sites: Sites) -> Mask:
    """Where the hazard of another kind of map is taken, though the first kind comes before it."""
    is_silent = np.logical_not(first.found)
    return is_silent | (other.value > first.value) if sites.at_worst else is_silent


def governing_soil(readings: Sequence[LayerValues], sites: Sites) -> Sampled:
    """The soil type that the maps give. Only type III raises the site intensity, so it is the worst."""
    if sites.at_worst:
        soft = [LayerValues(each.layer, np.where(each.value == III, III, np.nan)) for each in readings]
        readings = [*soft, *readings]
    return first_of(readings, len(sites))
