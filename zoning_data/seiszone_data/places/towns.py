"""Towns that are known by name, under their old names too, whether or not a list has them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..layers.base import Layer
from ..lazy import lazy
from ..plane import Points
from .ids import parse_id
from .names import latin_key, latin_key_of_each, split_kind, starts_any


class Town(NamedTuple):
    """A town that is known by name, whether or not a list has it."""

    feature: int
    name: str
    names: tuple[str, ...]
    """Every one that it has had, in Latin and Cyrillic letters."""
    country: str
    oblast: str
    district: str
    population: int
    lon: float
    lat: float
    row_id: str
    """That of the listed settlement that it is, or empty."""

    @property
    def address(self) -> str:
        """What to give as the place, to get this town and no namesake."""
        return self.row_id or f"{self.lat:.4f}, {self.lon:.4f}"

    def lies_in(self, area: str) -> bool:
        """Whether its country, oblast or district starts with this name. A town may also name its own area."""
        return starts_any(area, (self.country, self.oblast, self.district, *self.names))


class TownsLayer(Layer):
    """Stored with the largest first."""

    kind = "towns"

    @lazy
    def centres(self) -> Points:
        return Points.of(self.table.geometries)

    @lazy
    def towns(self) -> list[Town]:
        """By feature."""
        towns = []
        for feature, (lon, lat) in enumerate(zip(self.centres.lon.tolist(), self.centres.lat.tolist(), strict=True)):
            row = self.table.row(feature)
            names = (row["name"], *filter(None, row.pop("other_names").split("|")))
            towns.append(Town(feature=feature, names=names, lon=lon, lat=lat, **row))
        return towns

    @lazy
    def row_numbers(self) -> dict[str, Ints]:
        """For each list: by feature, and for none, the number of the row that the town is, or 0."""
        numbers: dict[str, Ints] = defaultdict(lambda: np.zeros(len(self.table) + 1, dtype=np.intp))
        for feature, row_id in enumerate(self.table.columns["row_id"]):
            if key := parse_id(row_id):
                numbers[key.code][feature] = key.number
        return numbers

    @lazy
    def _by_key(self) -> dict[str, list[Town]]:
        """An old name may be known in Latin letters only, so all are compared in those."""
        bearers = [town for town in self.towns for _ in town.names]
        keys = latin_key_of_each([name for town in self.towns for name in town.names])
        towns: dict[str, list[Town]] = defaultdict(list)
        for key, town in zip(keys, bearers, strict=True):
            if key and town not in towns[key]:
                towns[key].append(town)
        return dict(towns)

    def named(self, name: str) -> list[Town]:
        """The towns that bear a name or once did, the largest first."""
        bare, _ = split_kind(name)
        return self._by_key.get(latin_key(bare), [])
