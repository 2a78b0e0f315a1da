"""A site's logs in the answer: how each layer was read, its type, and what decided. Depths are in metres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from seiszone_data.text import Text, joined

from ..codes.common.soil import SOILS
from ..codes.common.strata.borehole import TypedBorehole
from ..codes.common.strata.layers import TypedLayer
from ..codes.common.strata.log import CLAYEY, Stratum
from ..codes.common.strata.questions import wanting
from ..codes.common.strata.survey import Survey
from ..language.numbers import shown

_KINDS = {
    None: Text("not understood"),
    "rock": Text("rock"),
    "coarse": Text("coarse fragmental soil"),
    "sand": Text("sand"),
    "clay": Text("clay"),
    "loam": Text("loam"),
    "sandy_loam": Text("sandy loam"),
    "loess": Text("loess"),
    "fill": Text("fill"),
    "topsoil": Text("topsoil"),
    "peat": Text("peat or peaty soil"),
    "mud": Text("mud"),
    "cavity": Text("cavity"),
}
_WORDS = {
    "grade": {
        "gravelly": Text("gravelly"),
        "coarse": Text("coarse"),
        "medium": Text("medium-grained"),
        "fine": Text("fine"),
        "silty": Text("silty"),
    },
    "packing": {"dense": Text("dense"), "medium": Text("medium dense"), "loose": Text("loose")},
    "saturation": {"low": Text("low saturation"), "medium": Text("medium saturation"), "saturated": Text("saturated")},
    "weathering": {
        "fresh": Text("unweathered"),
        "slight": Text("slightly weathered"),
        "weathered": Text("weathered"),
        "strong": Text("strongly weathered"),
    },
    "origin": {
        "igneous": Text("igneous"),
        "metamorphic": Text("metamorphic"),
        "sedimentary": Text("sedimentary"),
        "mixed": Text("of mixed origin"),
    },
}
_MARKS = {
    "frozen": Text("frozen"),
    "collapsible": Text("collapsible"),
    "karst": Text("karst"),
    "quicksand": Text("quicksand"),
    "interbedded": Text("its interbeds are not typed"),
}
_SYMBOLS = {"il": "IL", "e": "e", "sr": "Sr", "density": "ρ", "vs": "Vs"}
_NO_LIMIT = {"il": (-1.0, 2.0)}
_SHOWN = {
    "rock": ("weathering",),
    "coarse": ("origin", "packing", "saturation", "density", "filler"),
    "sand": ("grade", "packing", "saturation", "e", "sr"),
    **dict.fromkeys(CLAYEY, ("il", "e")),
}


@dataclass(frozen=True)
class LoggedLayer:
    """One layer of a log: how it was read, and its type."""

    row: int | None
    """In the user's file. A planned fill has none."""
    top: float
    bottom: float
    """Both count from the planned grade."""
    element: str | None
    description: str
    kind: str | None
    read_as: str
    soil: str | None
    """The softest type that it can have. Null where the rules have no table."""
    firmest_soil: str | None
    """The firmest, if a range, a doubt or a missing value allows another."""
    remarks: list[str]


@dataclass(frozen=True)
class OtherSoil:
    """The type that a borehole would give on some condition."""

    soil: str
    condition: str


@dataclass(frozen=True)
class BoreholeResult:
    """One borehole, its type and its layers."""

    name: str
    soil: str | None
    reason: str
    """The note that decided, or why there is no type."""
    alternatives: list[OtherSoil]
    grade: float
    """The depth of the planned grade below the borehole's top."""
    groundwater: float | None
    """Its depth below the planned grade."""
    groundwater_met: bool | None
    layers: list[LoggedLayer]


@dataclass(frozen=True)
class SoilLog:
    """What the site's logs give."""

    table: str | None
    soil: str | None
    """By the logs. The type that the answer uses is ``site.soil``."""
    governing: str | None
    """The name of the borehole that gave it."""
    wetting: bool
    boreholes: list[BoreholeResult]


def _number(name: str, ends: tuple[float, ...]) -> str:
    low, high = round(float(min(ends)), 3) + 0.0, round(float(max(ends)), 3) + 0.0
    least, most = _NO_LIMIT.get(name, (-math.inf, math.inf))
    if name == "filler":
        return Text("filler {share} %", share=joined(dict.fromkeys((shown(low), shown(high))), "–"))
    if low == high:
        return Text("{symbol} {value:g}", symbol=_SYMBOLS[name], value=low)
    if low <= least and high < most:
        return Text("{symbol} up to {value:g}", symbol=_SYMBOLS[name], value=high)
    if high >= most:
        return Text("{symbol} from {value:g}", symbol=_SYMBOLS[name], value=low)
    return Text("{symbol} {low:g} to {high:g}", symbol=_SYMBOLS[name], low=low, high=high)


def _read_as(stratum: Stratum) -> Iterator[str]:
    yield _KINDS[stratum.kind]
    for name in (*_SHOWN.get(str(stratum.kind), ()), "vs"):
        if values := stratum.values.get(name):
            yield joined([_WORDS[name][word] for word in values], " / ") if name in _WORDS else _number(name, values)
    yield from (text for mark, text in _MARKS.items() if mark in stratum.marks)


def _layer(stratum: Stratum, typed: TypedLayer | None, wetting: bool) -> LoggedLayer:
    remarks = [*typed.readings, *([wanting(typed, wetting)] if typed.missing else [])] if typed else []
    return LoggedLayer(
        row=stratum.row,
        top=stratum.top,
        bottom=stratum.bottom,
        element=stratum.element,
        description=stratum.description,
        kind=stratum.kind,
        read_as=joined(_read_as(stratum), "; "),
        soil=SOILS[typed.softest] if typed else None,
        firmest_soil=SOILS[typed.firmest] if typed and typed.firmest != typed.softest else None,
        remarks=remarks,
    )


def _borehole(typed: TypedBorehole, survey: Survey) -> BoreholeResult:
    wetting = bool(survey.forecast.wetting)
    is_met = None if typed.groundwater is None else math.isfinite(typed.groundwater)
    return BoreholeResult(
        name=typed.borehole.name,
        soil=SOILS[typed.decision.soil] if typed.decision else None,
        reason=typed.decision.reason if typed.decision else typed.question or survey.table.no_type,
        alternatives=[OtherSoil(SOILS[other.soil], other.reason) for other in typed.alternatives],
        grade=typed.borehole.grade,
        groundwater=typed.groundwater if is_met else None,
        groundwater_met=is_met,
        layers=[_layer(stratum, layer, wetting) for stratum, layer in zip_longest(typed.strata, typed.layers)],
    )


def describe_survey(survey: Survey | None) -> SoilLog | None:
    """The logs as the answer gives them."""
    if survey is None:
        return None
    return SoilLog(
        table=survey.table.clause or None,
        soil=SOILS[survey.soil] if survey.governing else None,
        governing=survey.governing.borehole.name if survey.governing else None,
        wetting=bool(survey.forecast.wetting),
        boreholes=[_borehole(typed, survey) for typed in survey.boreholes],
    )
