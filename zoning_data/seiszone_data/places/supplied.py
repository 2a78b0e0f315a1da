"""What a user has supplied about places, as the store keeps it: gazetteers as they were read, and corrections."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from ..geopackage import Table, read_table, table_names, write_table
from ..layers.base import Layer
from .ids import SettlementId
from .listing import Entry, ListLayer, Whereabouts

GEONAMES, OPENSTREETMAP = "GeoNames", "OpenStreetMap"
OPEN_SOURCES = (OPENSTREETMAP, GEONAMES)
"""The gazetteers that are used together. Where they agree on a place, the first gives its centre."""


class Outline(NamedTuple):
    """A named area, which may be that of a settlement."""

    entry: Entry
    """Its names, at a point inside it."""
    polygon: shapely.Geometry
    is_place: bool
    """It is mapped as a city, town, village or hamlet."""
    is_administrative: bool
    """It is mapped as the boundary of an administration, which may govern other settlements too."""


@dataclass
class Gazetteer:
    """One file of named places, or of corrections."""

    name: str
    entries: list[Entry] = field(default_factory=list)
    corrections: dict[SettlementId, Entry | None] = field(default_factory=dict)
    """Where a listed row is, or None to leave it out."""
    matched: dict[SettlementId, Whereabouts] = field(default_factory=dict)
    """From a store of format 1, which kept the rows that were matched and not the entries."""
    ambiguous: dict[SettlementId, str] = field(default_factory=dict)
    """Likewise, the candidates of the rows that were left in doubt."""
    corrected_in: dict[SettlementId, str] = field(default_factory=dict)
    """Likewise, the name of the file that each correction came in."""
    outlines: list[Outline] = field(default_factory=list)
    quarters: list[Entry] = field(default_factory=list)
    """Named parts of towns. They locate no row, but one may be a listed village that a town has grown around."""
    notes: list[str] = field(default_factory=list)
    """What in its file was not read. They are not stored."""


def _write_entries(path: Path, name: str, entries: list[Entry], **more: list[Any]) -> None:
    if not entries:
        return
    columns = {
        "names": [json.dumps(entry.names, ensure_ascii=False) for entry in entries],
        "population": [entry.population for entry in entries],
        "entry_id": [entry.id for entry in entries],
    }
    points = shapely.points([(entry.lon, entry.lat) for entry in entries])
    write_table(path, name, points, columns | more)


def _entries_of(table: Table) -> list[Entry]:
    positions = shapely.get_coordinates(table.geometries).tolist()
    columns = table.columns
    rows = zip(columns["names"], positions, columns["population"], columns["entry_id"], strict=True)
    return [Entry(tuple(json.loads(names)), lon, lat, people, key) for names, (lon, lat), people, key in rows]


def _write_outlines(path: Path, outlines: list[Outline]) -> None:
    """The polygons go in one table, and their entries in another of the same order."""
    if not outlines:
        return
    kinds = {
        "is_place": [outline.is_place for outline in outlines],
        "is_administrative": [outline.is_administrative for outline in outlines],
    }
    write_table(path, "outlines", np.array([outline.polygon for outline in outlines]), kinds)
    _write_entries(path, "outline_entries", [outline.entry for outline in outlines])


def _outlines_of(polygons: Table, entries: Table) -> list[Outline]:
    is_place = map(bool, polygons.columns["is_place"])
    is_administrative = map(bool, polygons.columns["is_administrative"])
    return list(map(Outline, _entries_of(entries), polygons.geometries, is_place, is_administrative))


def _id_columns(ids: list[SettlementId]) -> dict[str, list[Any]]:
    return {"code": [each.code for each in ids], "number": [each.number for each in ids]}


def _ids_of(table: Table) -> list[SettlementId]:
    return list(map(SettlementId, table.columns["code"], table.columns["number"]))


def write_gazetteer(folder: Path, gazetteer: Gazetteer) -> None:
    """Write the file of a ``GazetteerLayer``. A table that would be empty is not written."""
    path = folder / GazetteerLayer.file_name
    placed = {key: entry for key, entry in gazetteer.corrections.items() if entry is not None}
    left_out = [key for key in gazetteer.corrections if key not in placed]
    _write_entries(path, "entries", gazetteer.entries)
    _write_entries(path, "quarters", gazetteer.quarters)
    _write_outlines(path, gazetteer.outlines)
    _write_entries(path, "corrections", list(placed.values()), **_id_columns(list(placed)))
    if left_out:
        write_table(path, "left_out", None, _id_columns(left_out))


class GazetteerLayer(Layer):
    """A stored gazetteer. It is in no catalog: the places that are derived from it are.

    Its settings name the ``countries`` that its entries lie in, the editions whose rows it ``corrects``, and those
    that the user has ``removed`` it from. That of an open source also has its ``file``'s name, and the countries
    that it has ``outlined`` places in.
    """

    kind = "gazetteer"

    def bears_on(self, listing: ListLayer) -> bool:
        """Whether it may locate rows of a list, which may be of an edition that came after it."""
        settings, code = self.info.settings, listing.code
        if code in settings["removed"]:
            return False
        return listing.country in settings["countries"] or code in settings["corrects"]

    def has_outlines_in(self, country: str) -> bool:
        """Whether it was read with outlines there. Its file is not opened."""
        return country in self.info.settings.get("outlined", ())

    def removed_from(self, code: str) -> Self:
        """The same gazetteer, no longer used for one edition."""
        settings = self.info.settings | {"removed": [*self.info.settings["removed"], code]}
        return type(self)(replace(self.info, settings=settings), self.folder, bundled=False)

    def read(self) -> Gazetteer:
        """What was written by ``write_gazetteer``."""
        with self.reading(self.path) as path:
            tables = {name: read_table(path, name) for name in table_names(path)}
        gazetteer = Gazetteer(self.info.source)
        if entries := tables.get("entries"):
            gazetteer.entries = _entries_of(entries)
        if quarters := tables.get("quarters"):
            gazetteer.quarters = _entries_of(quarters)
        if outlines := tables.get("outlines"):
            gazetteer.outlines = _outlines_of(outlines, tables["outline_entries"])
        if placed := tables.get("corrections"):
            gazetteer.corrections.update(zip(_ids_of(placed), _entries_of(placed), strict=True))
        if left_out := tables.get("left_out"):
            gazetteer.corrections.update(dict.fromkeys(_ids_of(left_out)))
        return gazetteer
