"""Check what a query says of the soil."""

from collections.abc import Sequence
from typing import NamedTuple

from seiszone_data.errors import InputError
from seiszone_data.text import Text

from ..codes.common.situation import SoilSource
from ..codes.common.soil import (
    FASTEST_VS,
    SLOWEST_VS,
    SOILS,
    mean_velocity,
    parse_soil,
    slow_cover,
    soil_from_velocities,
)
from ..codes.common.strata.log import Remark
from ..codes.common.strata.survey import Survey
from .options import Query
from .values import bounded, pairs_of


class Ground(NamedTuple):
    """A soil type, and what it was found from. Velocities are in m/s."""

    soil: int = -1
    source: int = SoilSource.none
    vs30: float | None = None
    vs10: float | None = None
    slow_cover_m: float = 0.0


def parse_velocity(value: object, name: str = "vs30") -> float:
    """A shear-wave velocity in m/s."""
    return bounded(value, Text("{name}, in m/s,", name=name), SLOWEST_VS, FASTEST_VS)


def _from_profile(value: str | Sequence[tuple[float, float]]) -> Ground:
    pairs = pairs_of(value, Text('Write the profile as metres:m/s for each layer, such as "5:180 10:320 15:600".'))
    layers = [
        (bounded(thickness, Text("A layer's thickness"), 0.01, 1000), parse_velocity(velocity, "vs"))
        for thickness, velocity in pairs
    ]
    return _from_layers(layers)


def _from_layers(layers: Sequence[tuple[float, float]]) -> Ground:
    vs30 = mean_velocity(layers, 30)
    vs10 = mean_velocity(layers, 10)
    soil = soil_from_velocities(vs30, vs10)
    return Ground(soil, SoilSource.profile, round(vs30, 1), round(vs10, 1), slow_cover(layers))


def from_velocities(vs30: object | None, vs10: object | None) -> Ground:
    """The ground that the two averages, as typed, give. With neither, nothing is known."""
    if vs30 is None and vs10 is None:
        return Ground()
    if vs30 is None:
        raise InputError(Text("vs10 goes with vs30. Give vs30 too, or leave vs10 out."))
    deep = parse_velocity(vs30)
    shallow = None if vs10 is None else parse_velocity(vs10, "vs10")
    source = SoilSource.vs30_alone if shallow is None else SoilSource.velocities
    return Ground(soil_from_velocities(deep, shallow), source, deep, shallow)


def read_logged_ground(survey: Survey) -> Ground:
    """The ground at the worst borehole, by its velocities if they decided."""
    if survey.governing is None:
        return Ground()
    profile = survey.governing.profile
    return _from_layers(profile) if profile else Ground(survey.soil, SoilSource.borehole)


def with_survey(ground: Ground, survey: Survey | None) -> Ground:
    """A type that is given or measured comes before the log's, and the survey is told if the two differ."""
    if survey is None:
        return ground
    if ground.soil < 0:
        if survey.governing is None and survey.question:
            raise InputError(survey.question)
        return read_logged_ground(survey)
    if survey.soil not in (-1, ground.soil):
        types = {"logged": SOILS[survey.soil], "soil": SOILS[ground.soil]}
        given = Text("The log gives type {logged}, but type {soil} is used, as you gave it.", **types)
        measured = Text(
            "The log gives type {logged}, but measured velocities come first: type {soil} (6.2.3).", **types
        )
        survey.remarks.append(Remark("overruled", given if ground.source == SoilSource.given else measured))
    return ground


def read_ground(query: Query, soils: Sequence[int]) -> Ground:
    """The soil type, which must be one of ``soils`` if it is named."""
    sources = [name for name in ("soil", "vs30", "profile") if getattr(query, name) is not None]
    if len(sources) > 1:
        raise InputError(Text("Give only one of {names}: each sets the soil type.", names=", ".join(sources)))
    measured = from_velocities(query.vs30, query.vs10)
    if query.soil is not None:
        return Ground(parse_soil(query.soil, soils), SoilSource.given)
    return measured if query.profile is None else _from_profile(query.profile)
