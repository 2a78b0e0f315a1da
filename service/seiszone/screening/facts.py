"""What each row says of its soil and its building. A row that says nothing takes the options."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas

from seiszone_data.arrays import Ints
from seiszone_data.errors import InputError
from seiszone_data.reading.columns import texts_of
from seiszone_data.text import Text

from ..codes.common.importance import parse_class
from ..codes.common.situation import SoilSource
from ..codes.common.soil import SOFTNESS, SOILS, parse_soil
from ..query.building import parse_storeys, read_purpose, read_storeys
from ..query.ground import from_velocities, read_ground
from ..query.options import Query
from .lookup import RowFacts
from .positions import Positions

_NOT_GIVEN = ("", "-", "–", "—")


def _storeys_of(text: str) -> int:
    return 0 if text in ("0", "0.0") else parse_storeys(text)


def _soil_of(text: str) -> int:
    """The softest, where the corners of a parcel each have a type."""
    soils = [parse_soil(part) for part in text.split("; ")]
    return max(soils, key=SOFTNESS.__getitem__)


def _softer(named: int, measured: int) -> str:
    return Text(
        "The soil type is {named}, but vs30 gives the softer {measured}. Correct one, or pass --soil-column.",
        named=SOILS[named],
        measured=SOILS[measured],
    )


@dataclass(frozen=True)
class _Cells:
    """Some columns of a chunk, with each distinct set of their cells once."""

    numbers: Ints
    distinct: list[tuple[str | None, ...]]
    """None is a cell that is empty, or a column that the file lacks."""

    def parsed(self, parse: Callable[..., Any], usual: Any, errors: dict[int, str]) -> Ints:
        """Each row's own value, or else the usual one. A cell that cannot be read gives its rows an error."""
        values = []
        for number, cells in enumerate(self.distinct):
            try:
                values.append(parse(*cells) if any(cells) else usual)
            except InputError as error:
                values.append(usual)
                for row in np.flatnonzero(self.numbers == number).tolist():
                    errors.setdefault(row, error.text)
        return np.array([*values, usual], dtype=np.int16).take(self.numbers, axis=0)


class FactReader:
    """``columns`` has the position of each column that is used, by its meaning."""

    def __init__(self, query: Query, columns: dict[str, int]) -> None:
        self.columns = columns
        self._ground = read_ground(query, range(len(SOILS)))
        self._purpose = read_purpose(query)
        self._storeys = read_storeys(query)

    def _cells(self, frame: pandas.DataFrame, *meanings: str) -> _Cells:
        numbers = np.zeros(len(frame), dtype=np.intp)
        distinct: list[tuple[str | None, ...]] = [()]
        for meaning in meanings:
            if meaning not in self.columns:
                distinct = [(*cells, None) for cells in distinct]
                continue
            own, values = pandas.factorize(frame.iloc[:, self.columns[meaning]], use_na_sentinel=False)
            texts = [None if text in _NOT_GIVEN else text for text in texts_of(pandas.Series(values))]
            numbers, pairs = pandas.factorize(numbers * len(texts) + own)
            distinct = [(*distinct[pair // len(texts)], texts[pair % len(texts)]) for pair in pairs.tolist()]
        return _Cells(numbers, distinct)

    def holds_no_classes(self, frame: pandas.DataFrame) -> bool:
        """Whether the column taken for purpose classes has other values, and not one class."""
        errors: dict[int, str] = {}
        classes = self._cells(frame, "purpose_class").parsed(parse_class, 0, errors)
        return bool(errors) and not classes.any()

    def _soils(self, frame: pandas.DataFrame, errors: dict[int, str]) -> tuple[Ints, Ints]:
        """A named type comes before a measured one, unless that is softer. Both come before the option's."""

        def measured_type(vs30: str | None, vs10: str | None) -> tuple[int, int]:
            ground = from_velocities(vs30, vs10)
            return ground.soil, ground.source

        velocities = self._cells(frame, "vs30", "vs10")
        measured, measured_source = velocities.parsed(measured_type, (-1, SoilSource.none), errors).T
        named = self._cells(frame, "soil").parsed(_soil_of, -1, errors)
        for row in np.flatnonzero((named >= 0) & (named < measured)).tolist():
            errors.setdefault(row, _softer(named[row], measured[row]))
        is_from = [named >= 0, measured >= 0]
        soil = np.select(is_from, [named, measured], self._ground.soil)
        source = np.select(is_from, [SoilSource.given, measured_source], self._ground.source)
        return soil.astype(np.int8), source.astype(np.int8)

    def read(self, frame: pandas.DataFrame, found: Positions, use: Ints) -> RowFacts:
        """The errors of its cells are added to those of the positions."""
        soil, soil_source = self._soils(frame, found.errors)
        is_point = ~np.isnan(found.lon)
        return RowFacts(
            soil=soil,
            soil_source=soil_source,
            purpose=self._cells(frame, "purpose_class").parsed(parse_class, self._purpose, found.errors),
            use=use,
            storeys=self._cells(frame, "storeys").parsed(_storeys_of, self._storeys, found.errors),
            named=found.named,
            town=found.town,
            code=found.code,
            at_centre=found.at_centre,
            is_typed=is_point & ~found.at_centre,
        )
