"""Importance factors by purpose class and storeys (clause 7.4 of both building codes)."""

from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.errors import InputError
from seiszone_data.numbers import latin_upper
from seiszone_data.text import Text, quoted

CLASSES = ("I", "II", "III", "IV")
"""Purpose classes are held as 1 to 4, and 0 where none is given."""

CLASS_I, CLASS_IV = 1, 4
LOW_RISE_STOREYS = 5
"""Up to here a factor is its class's base value."""


class Importance(NamedTuple):
    """A row of Table 7.4: the base value, and what each storey above the fifth adds to γIh and to γIv."""

    base: float
    horizontal_step: float
    vertical_step: float


TABLE_7_4 = (
    Importance(np.nan, np.nan, np.nan),
    Importance(0.5, 0.0, 0.0),
    Importance(1.0, 0.060, 0.04),
    Importance(1.25, 0.045, 0.02),
    Importance(1.5, 0.030, 0.0),
)
"""By purpose class."""

_TERMS = np.array(TABLE_7_4).T
_TOP_STOREYS = (2, 5, 12, 18)  # of the storey classes I to IV
_GREATEST_ELASTIC = 1.5


def parse_class(name: object) -> int:
    """A class from its Roman or Arabic numeral, as 1 to 4."""
    label = latin_upper(name).removesuffix(".0")
    for number, numeral in enumerate(CLASSES, 1):
        if label in (numeral, str(number)):
            return number
    raise InputError(Text("Unknown class {name}. Choose I, II, III or IV.", name=quoted(name)))


def storey_class(storeys: int) -> str:
    """The class, I to V, of a number of storeys (Table 7.3)."""
    passed = sum(storeys > top for top in _TOP_STOREYS)
    return (*CLASSES, "V")[passed]


def importance_factors(purpose: Ints, storeys: Ints, caps: tuple[float, float]) -> tuple[Floats, Floats]:
    """γIh and γIv (Table 7.4). NaN without a class or storeys, and for class I above two storeys."""
    base, horizontal_step, vertical_step = _TERMS.take(purpose, axis=1)
    is_defined = (storeys > 0) & ((purpose != CLASS_I) | (storeys <= _TOP_STOREYS[0]))
    extra_storeys = np.where(is_defined, np.maximum(storeys - LOW_RISE_STOREYS, 0), np.nan)
    horizontal = np.minimum(base + horizontal_step * extra_storeys, caps[0])
    vertical = np.minimum(base + vertical_step * extra_storeys, caps[1])
    return horizontal, vertical


def elastic_importance(purpose: int, storeys: int) -> float | None:
    """γI of the elastic spectra (Table Д.1 or В.1), printed for purpose classes II to IV from three storeys."""
    if purpose <= CLASS_I or storeys <= _TOP_STOREYS[0]:
        return None
    row = TABLE_7_4[purpose]
    extra_storeys = max(storeys - LOW_RISE_STOREYS, 0)
    return round(min(row.base + row.vertical_step * extra_storeys, _GREATEST_ELASTIC), 6)
