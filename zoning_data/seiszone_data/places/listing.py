"""A code's settlement list, and where its rows are."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Bools, Floats, Geometries, Ints
from ..geopackage import Table, read_table, table_names
from ..layers.base import Layer, LayerInfo
from ..layers.features import FeatureLayer
from ..lazy import lazy
from ..numbers import parse_intensity
from ..plane import Points, from_plane, true_km
from .ids import SettlementId
from .names import spellings

MAYBE_LOST = "maybe_lost"
"""The remark of a row whose intensity may be one higher than is printed."""

GIVEN = "given"
"""The method of a row that the user placed."""
OVERRIDE = "override"
"""The method of a row that the bundled corrections placed."""


class Row(NamedTuple):
    """A settlement, as its list prints it."""

    number: int
    name: str
    local_name: str
    aliases: tuple[str, ...]
    """Names that the list does not print."""
    oblast: str
    district: str
    council: str
    qualifier: str
    town: bool
    printed: dict[str, str]
    """Each mapped quantity, as the list prints it."""
    remarks: dict[str, Any]

    @property
    def council_key(self) -> tuple[str, str, str]:
        """The same for all the rows of one council or town, and for those that are listed as a part of that town."""
        return self.oblast, self.district, self.council.removeprefix("часть ")


@dataclass(frozen=True)
class Entry:
    """A named place of a gazetteer. The first name is its main one."""

    names: tuple[str, ...]
    lon: float
    lat: float
    population: int = 0
    id: str = ""
    sources: tuple[str, ...] = ()
    """The open sources that have it at this place, once they are taken together."""


def points_of(entries: Sequence[Entry]) -> Points:
    """Where the entries are."""
    return Points(lon=np.array([entry.lon for entry in entries]), lat=np.array([entry.lat for entry in entries]))


@dataclass(frozen=True)
class Placement:
    """The entry that a row was matched with, and by which rule."""

    entry: Entry
    method: str


@dataclass(frozen=True)
class Whereabouts(Placement):
    """A placement, and the name of the file that it came from."""

    gazetteer: str


@dataclass
class Locations:
    """What is known of where the rows of one list are, by row index."""

    located: dict[int, Whereabouts] = field(default_factory=dict)
    ambiguous: dict[int, str] = field(default_factory=dict)
    """The candidates of the rows that a gazetteer left in doubt."""
    left_out: set[int] = field(default_factory=set)
    """The rows whose location a correction took away."""


def row_spellings(row: Row) -> set[str]:
    return {form for name in (row.name, row.local_name, *row.aliases) for form in spellings(name)}


class ListLayer(Layer):
    kind = "list"

    @property
    def quantities(self) -> list[str]:
        """The mapped quantities that it prints."""
        return list(self.info.settings["quantities"])

    @property
    def intensities(self) -> list[str]:
        """The quantities that are intensities. The others are accelerations."""
        return list(self.info.settings["intensities"])

    @property
    def extras(self) -> list[str]:
        """Columns of numbers that no map has."""
        return list(self.info.settings["extras"])

    @property
    def country(self) -> str:
        return str(self.info.settings["country"])

    @property
    def code(self) -> str:
        return str(self.info.code)

    def row_id(self, index: int) -> str:
        """The id that users know a row by."""
        return str(SettlementId(self.code, index + 1))

    def has(self, key: SettlementId) -> bool:
        """Whether the id is that of one of its rows."""
        return key.code == self.code and 1 <= key.number <= len(self.table)

    @cached_property
    def rows(self) -> list[Row]:
        """Row i has the number i + 1."""
        columns = self.table.columns
        return [
            Row(
                columns["number"][i],
                columns["name"][i],
                columns["local_name"][i],
                tuple(filter(None, columns["aliases"][i].split("|"))),
                columns["oblast"][i],
                columns["district"][i],
                columns["council"][i],
                columns["qualifier"][i],
                bool(columns["town"][i]),
                {quantity: columns[quantity][i] for quantity in self.info.settings["quantities"]},
                json.loads(columns["remarks"][i]) if columns["remarks"][i] else {},
            )
            for i in range(len(self.table))
        ]

    @cached_property
    def values(self) -> dict[str, Floats]:
        """Each quantity by row, with one more NaN at the end for "no row" (-1)."""
        values = {}
        for quantity in self.quantities:
            printed = self.table.columns[quantity]
            parse = parse_intensity if quantity in self.intensities else float
            number = {text: parse(text) if text else np.nan for text in set(printed)}
            values[quantity] = np.array([*(number[text] for text in printed), np.nan])
        return values

    def outranks(self, rows: Ints, others: Ints) -> Bools:
        """Whether each row is listed higher than the other in some quantity, and lower in none."""
        excess = np.array([values[rows] - values[others] for values in self.values.values()])
        return np.logical_and((excess > 0).any(axis=0), ~(excess < 0).any(axis=0))

    @cached_property
    def remarked(self) -> Callable[[str], Bools]:
        """By row, and for "no row": whether it has a remark of this kind."""
        remarks = self.table.columns["remarks"]
        return cache(
            lambda key: np.array([*(key in text and bool(json.loads(text).get(key)) for text in remarks), False])
        )

    @cached_property
    def district_top(self) -> dict[tuple[str, str], float]:
        """The highest listed intensity of each oblast and district."""
        top: dict[tuple[str, str], float] = {}
        if not self.intensities:
            return top
        columns = self.table.columns
        ranks = self.values[self.intensities[0]][:-1]
        for oblast, district, rank in zip(columns["oblast"], columns["district"], ranks, strict=True):
            if district:
                top[oblast, district] = max(top.get((oblast, district), 0), rank)
        return top


CORE_KM = 1.0
"""So near its centre, a site is in a settlement even where an outline of another holds it."""


def reach_km(population: Floats) -> Floats:
    """How far from its centre a site still counts as in a settlement.

    Narrow on purpose: listed villages 7 km from the centre of Bishkek (0.28 g) have 0.40 g.
    """
    return np.select([population >= 2_500_000, population >= 500_000, population >= 200_000], [8.0, 4.0, 3.0], 2.0)


class PlacesLayer(FeatureLayer):
    """The centres of the rows that could be located. There may be none."""

    kind = "places"

    @lazy
    def row_index(self) -> Ints:
        return np.array(self.table.columns["number"], dtype=np.intp) - 1

    @lazy
    def centres(self) -> Points:
        return Points.of(self.table.geometries)

    @lazy
    def reach_km(self) -> Floats:
        return reach_km(np.array(self.table.columns["population"]))

    @lazy
    def beyond_any_reach_km(self) -> float:
        """A little more than the longest reach."""
        return float(self.reach_km.max(initial=0.0)) + 0.01

    @lazy
    def feature_of_row(self) -> dict[int, int]:
        return {int(row): feature for feature, row in enumerate(self.row_index)}

    def build_index(self) -> dict[str, Any]:
        return super().build_index() if len(self.table) else {}

    def within_reach(self, points: Points) -> Ints:
        """The nearest centre of each point if the point is within its reach, or -1."""
        if not len(self.table):
            return np.full(len(points), -1)
        feature, km = self.nearest_within(points, self.beyond_any_reach_km)
        return np.where(km <= self.reach_km.take(feature), feature, -1)

    def outlines(self) -> Geometries:
        """Drawn a little outside each reach and core, so that the values on both sides lie inside the outline."""
        if not len(self.table):
            return np.array([], dtype=object)
        return np.r_[self._circles(self.reach_km), self._circles(CORE_KM)]

    def _circles(self, km: Floats | float) -> Geometries:
        """Around each centre, as far as it is the nearest one."""
        centres = self.in_plane.geometries
        radius = km / true_km(np.ones(len(centres)), *self.centres.xy) + 0.001
        discs = shapely.buffer(centres, radius, quad_segs=64)
        distinct, own = np.unique(self.centres.xy.T, axis=0, return_inverse=True)
        if len(distinct) > 1:
            extent = shapely.box(*shapely.total_bounds(discs))
            cells = shapely.voronoi_polygons(shapely.multipoints(distinct), extend_to=extent, ordered=True)
            discs = shapely.intersection(discs, shapely.get_parts(cells)[own])
        return from_plane(shapely.boundary(discs))

    def locations(self) -> Locations:
        """A copy that the caller may change."""
        locations = Locations(left_out={number - 1 for number in self.info.settings.get("left_out", ())})
        for feature, centre in enumerate(self.table.geometries):
            found = self.table.row(feature)
            entry = Entry((found["found_as"],), centre.x, centre.y, found["population"])
            locations.located[found["number"] - 1] = Whereabouts(entry, found["method"], found["gazetteer"])
        with self.reading(self.path) as path:
            if "ambiguous" in table_names(path):
                doubts = read_table(path, "ambiguous").columns
                for number, candidates in zip(doubts["number"], doubts["candidates"], strict=True):
                    locations.ambiguous[number - 1] = candidates
        return locations


class NoPlaces(PlacesLayer):
    """Stands in for the places of a list that has no such layer, so that callers need no second path."""

    def __init__(self, code: str) -> None:
        info = LayerInfo(name=places_name(code), role="places", kind=self.kind, code=code, source="")
        super().__init__(info, Path(), bundled=True)

    @lazy
    def table(self) -> Table:
        return places_table([], {})

    def locations(self) -> Locations:
        return Locations()


def places_name(code: str) -> str:
    """The name of an edition's places, whether they are bundled or derived."""
    return f"{code}-places"


def places_table(listed: Sequence[Row], located: Mapping[int, Whereabouts]) -> Table:
    """The features of a places layer, from the location of each row index."""
    rows = sorted(located)
    entries = [located[row].entry for row in rows]
    columns: dict[str, list[Any]] = {
        "number": [listed[row].number for row in rows],
        "name": [listed[row].name for row in rows],
        "found_as": [entry.names[0] for entry in entries],
        "population": [entry.population for entry in entries],
        "method": [located[row].method for row in rows],
        "gazetteer": [located[row].gazetteer for row in rows],
    }
    centres = np.array([shapely.Point(entry.lon, entry.lat) for entry in entries], dtype=object)
    return Table(centres, columns)
