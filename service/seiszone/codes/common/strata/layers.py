"""The type of one layer. Every value that the log leaves open is tried, to find which of them matter."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from seiszone_data.text import Text

from ..soil import II, III, SOFTNESS
from .gost import SAND_VOID_RATIOS, packing_of
from .log import CLAYEY, NOT_IN_TABLES, Specimen, Stratum
from .table import Entry, SoilTable

_ANY_VALUE: dict[str, tuple[Any, ...]] = {
    "kind": ("loam", "sandy_loam"),  # of a loess
    "il": (0.0, 1.0),
    "e": (0.4, 1.2),
    "grade": tuple(SAND_VOID_RATIOS),
    "packing": ("dense", "medium", "loose"),
    "saturation": ("low", "medium", "saturated"),
    "weathering": ("fresh", "weathered", "strong"),
    "origin": ("igneous", "metamorphic", "sedimentary"),
    "density": (1.8, 2.3),
    "filler": (0.0, 50.0),
}
_PROPERTIES = {
    "rock": ("weathering",),
    "coarse": ("origin", "filler", "density", "packing", "saturation"),
    "sand": ("grade", "packing", "saturation"),
    **dict.fromkeys(CLAYEY, ("il", "e")),
    "loess": ("kind", "il", "e"),
}
_NOT_IN_TABLE = Entry(III, Text("The table does not have this ground. Types III and II are both tried."), otherwise=II)
_HARDEST_ROCK = Specimen("rock", weathering="fresh")

Values = Mapping[str, tuple[Any, ...]]


@dataclass(frozen=True)
class TypedLayer:
    """The types that a layer can have."""

    stratum: Stratum
    softest: int
    """The one that is used."""
    at_best: int
    """If each missing value turns out well."""
    firmest: int
    """If each range and each doubt does too."""
    missing: tuple[str, ...] = ()
    """The properties that would settle its type. Also words, soil or depth, if it is those that are wanting."""
    readings: tuple[str, ...] = ()


def _softest(soils: list[int]) -> int:
    return max(soils, key=SOFTNESS.__getitem__)


def _firmest(soils: list[int]) -> int:
    return min(soils, key=SOFTNESS.__getitem__)


def _combinations(values: Values) -> Iterator[dict[str, Any]]:
    for chosen in product(*values.values()):
        yield dict(zip(values, chosen, strict=True))


def _specimen(stratum: Stratum, values: dict[str, Any]) -> Specimen:
    soil = Specimen(**{"kind": stratum.kind, **values})
    return soil if soil.kind != "sand" or soil.packing else soil._replace(packing=packing_of(soil.grade, soil.e))


def _stated_and_open(stratum: Stratum) -> tuple[Values, Values]:
    names = _PROPERTIES[str(stratum.kind)]
    if stratum.kind == "sand" and "e" in stratum.values and "packing" not in stratum.values:
        names = ("grade", "e", "saturation")  # e gives the density, once the grade is chosen
    stated = {name: stratum.values[name] for name in names if name in stratum.values and name not in stratum.vague}
    left_open = {name: stratum.values.get(name, _ANY_VALUE[name]) for name in names if name not in stated}
    return stated, left_open


def _by_description(stratum: Stratum, entry: Callable[[Specimen], Entry]) -> TypedLayer:
    stated, left_open = _stated_and_open(stratum)

    def entries(filled: dict[str, Any]) -> list[Entry]:
        return [entry(_specimen(stratum, filled | each)) for each in _combinations(stated)]

    def soil(filled: dict[str, Any]) -> int:
        return _softest([each.soil for each in entries(filled)])

    fillings = list(_combinations(left_open))
    soils = [soil(filled) for filled in fillings]
    missing = [
        name
        for name, values in left_open.items()
        if any(soil(filled | {name: values[0]}) != soil(filled) for filled in fillings)
    ]
    every_entry = [each for filled in fillings for each in entries(filled)]
    firmest = _firmest([each.soil if each.otherwise is None else each.otherwise for each in every_entry])
    # A reading is told only if it holds whatever the missing values are.
    sure = set.intersection(*({each.reading for each in entries(filled)} for filled in fillings))
    return TypedLayer(
        stratum, _softest(soils), _firmest(soils), firmest, tuple(missing), tuple(sorted(filter(None, sure)))
    )


def type_layer(stratum: Stratum, table: SoilTable, entry: Callable[[Specimen], Entry]) -> TypedLayer:
    """By its own velocity if the table has limits for one, and else by ``entry``."""
    if table.type_by_vs and "vs" in stratum.values:
        soils = [table.type_by_vs(vs) for vs in stratum.values["vs"]]
        return TypedLayer(stratum, _softest(soils), _softest(soils), _firmest(soils))
    if stratum.kind is None or stratum.unknown_words:
        best = entry(_HARDEST_ROCK).soil
        wanting = "depth" if stratum.row is None else "words" if stratum.unknown_words else "soil"
        return TypedLayer(stratum, III, best, best, (wanting,))
    is_frozen = "frozen" in stratum.marks and stratum.kind != "rock"
    if is_frozen or stratum.kind in NOT_IN_TABLES:
        row = table.frozen if is_frozen and table.frozen else _NOT_IN_TABLE
        return TypedLayer(stratum, row.soil, row.soil, row.otherwise or row.soil, readings=(row.reading or "",))
    return _by_description(stratum, entry)
