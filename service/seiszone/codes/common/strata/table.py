"""What a rulebook says of a log: the type of one soil, and the notes that make the site's type from the layers'."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from seiszone_data.text import Text

from .log import Specimen

TOP_M = 10.0
DEEP_M = 30.0
MOST_SOFTER_M = 5.0
"""A softer type decides if its layers total more than this in the top 10 m."""
SHALLOW_WATER_M = 5.0

LOG_OPTIONS = ("borehole", "groundwater", "grade", "grade_elevation")


class Entry(NamedTuple):
    """The type that a table gives to a specimen."""

    soil: int
    reading: str | None = None
    """How the table was read, where it is unclear."""
    otherwise: int | None = None
    """The firmer type that another reading gives."""


class Band(NamedTuple):
    """A layer of one type, by its depths below the planned grade."""

    top: float
    bottom: float
    soil: int


class Decision(NamedTuple):
    """A site's type, and the note that decided it."""

    soil: int
    reason: str


def _no_silences(bands: Sequence[Band]) -> Iterator[str]:
    yield from ()


@dataclass(frozen=True, kw_only=True)
class SoilTable:
    """With no ``entry`` the layers get no type, and with no ``decide`` the site gets none."""

    clause: str = ""
    takes: tuple[str, ...] = LOG_OPTIONS
    entry: Callable[[Specimen], Entry] | None = None
    special_entry: Callable[[Specimen], Entry] | None = None
    """In place of ``entry`` on a flood plain or another special site."""
    special_clause: str = ""
    frozen: Entry | None = None
    """For frozen soil, if the table has it."""
    type_by_vs: Callable[[float], int] | None = None
    """One layer's type by its own velocity in m/s, if the table has such limits."""
    averages_vs: bool = False
    """Whether vs,30 and vs,10 give the site's type."""
    decide: Callable[[Sequence[Band], bool], Decision] | None = None
    """From the layers, and whether the ground is confirmed to improve with depth."""
    silences: Callable[[Sequence[Band]], Iterator[str]] = _no_silences
    """What the notes leave open about these layers."""
    no_data_note: str = ""
    """The note on soils of unknown consistency or moisture over shallow groundwater."""
    no_data_types_site: bool = False
    """That note makes the whole site type III, and not just those layers."""
    no_type: str = Text("These rules have no table of soil types, so the log gives signs for the flags only.")
    notes: tuple[str, ...] = ()


def total(bands: Sequence[Band], soils: Sequence[int], depth: float) -> float:
    """The metres of these types above a depth."""
    metres = sum(max(0.0, min(band.bottom, depth) - band.top) for band in bands if band.soil in soils)
    return round(float(metres), 6)


def is_soft_clay(soil: Specimen) -> bool:
    """Whether a clayey soil is of type III. Tables 6.1, 13.1 and the Uzbek 1.1 agree on it."""
    e_limit = 0.7 if soil.kind == "sandy_loam" else 0.9
    return soil.il > 0.5 or soil.e >= e_limit


def has_little_filler(soil: Specimen) -> bool:
    """Whether a coarse soil has up to 30 % of filler."""
    return soil.filler <= 30


def is_saturated_gravelly_sand(soil: Specimen) -> bool:
    """Dense or medium dense: the sand that is of type II on a special site (KG 12.1.4, UZ 1.5)."""
    is_gravelly = soil.kind == "sand" and soil.grade == "gravelly"
    return is_gravelly and soil.saturation == "saturated" and soil.packing != "loose"


def ground_that_counts(clause: str) -> str:
    """The note on which ground a transport structure takes its type from."""
    return Text(
        "The log is read from the planned grade, as for a deep foundation or an embankment. A tunnel takes the ground "
        "in which it lies, and a shallow foundation that at its level ({clause}): for those, see the layer's own type.",
        clause=clause,
    )
