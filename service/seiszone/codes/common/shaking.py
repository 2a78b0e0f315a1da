"""From the rock acceleration to the site's (clause 6.3 and Table 7.7 of both building codes)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats, Ints

from .values import NOISE
from .zoning import Quantity


class SoilFactor(NamedTuple):
    """A row of Table 6.3: S = intercept - slope·agR, held within two limits."""

    intercept: float
    slope: float
    least: float
    greatest: float


SOIL_FACTORS = (
    SoilFactor(1.0, 0.0, 1.0, 1.0),
    SoilFactor(1.4, 1.0, 1.0, 1.2),
    SoilFactor(2.0, 2.5, 1.1, 1.6),
    SoilFactor(2.5, 3.0, 1.3, 2.4),
)
"""For the types IA, IB, II and III."""

_SOIL_FACTOR_TERMS = tuple(np.array([*SOIL_FACTORS, [np.nan] * 4]).T.copy())  # the last of each is for no type

TOPOGRAPHIC_FACTORS = {1: 1.0, 2: 1.2, 3: 1.2, 4: 1.4}
"""The least ST near the top of a rise, by relief category (Table 6.4)."""

_VERTICAL_RATIOS = np.array([0.7, 0.8, 0.9])
_VERTICAL_LIMITS_G = (0.12, 0.4)
_VERTICAL_LOAD_ABOVE_G = 0.25


@dataclass(frozen=True, kw_only=True)
class Shaking:
    """Where an edition prints the formulas of this module."""

    ag_formula: str
    elastic_clause: str
    vertical_clause: str | None
    """The one that says when the vertical load must be considered, if it holds for the structure."""

    def needs_vertical_load(self, agv: float) -> bool | None:
        """Whether a vertical acceleration, in g, must be designed for (KG 7.1.9, KZ 7.1.5)."""
        return None if self.vertical_clause is None else agv > _VERTICAL_LOAD_ABOVE_G + NOISE / 2


def soil_factor(soil: Ints, agr: Floats) -> Floats:
    """The amplification S of a rock acceleration agR, in g (Table 6.3). NaN for no soil type."""
    intercept, slope, least, greatest = (terms.take(soil) for terms in _SOIL_FACTOR_TERMS)
    unbounded = intercept - slope * agr
    return np.minimum(np.maximum(unbounded, least), greatest)


def design_acceleration(soil: Ints, accelerations: Sequence[Quantity], rock: Mapping[str, Floats]) -> Floats:
    """ag in g on flat ground: the greatest share of agR·S (KG (6.3); KZ (6.3), (6.4), (7.10)).

    NaN where the soil type or any of the rock accelerations is not known.
    """
    competing = []
    for quantity in accelerations:
        agr = rock[quantity.name]
        competing.append(quantity.share * agr * soil_factor(soil, agr))
    return reduce(np.maximum, competing)


def topographic_factor(relief: int, position: float = 1.0) -> float:
    """ST at a ``position`` between the foot (0) and the top (1) of a rise (6.3.4)."""
    return 1.0 + (TOPOGRAPHIC_FACTORS[relief] - 1.0) * position


def vertical_acceleration(ag: Floats) -> Floats:
    """agv from ag, both in g (Table 7.7). Printed values land on its limits, so noise must not pick the branch."""
    first, second = (limit + NOISE / 2 for limit in _VERTICAL_LIMITS_G)
    row = (ag > first).view(np.int8) + (ag > second).view(np.int8)
    return ag * _VERTICAL_RATIOS.take(row)
