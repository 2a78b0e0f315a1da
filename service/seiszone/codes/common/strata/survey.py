"""All of a site's boreholes together: its soil type, what must be said of it, and the signs for the flags."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from seiszone_data.text import Text, joined

from ..soil import III, SOFTNESS, SOILS
from .borehole import TypedBorehole, type_borehole
from .log import Borehole, Forecast, Remark, RemarkKind, Stratum, about
from .questions import wanting
from .table import SoilTable

_MARKS_OF_UNSTABLE_GROUND = {
    "collapsible": Text("The log has collapsible soil."),
    "karst": Text("The log has karst or a cavity."),
    "quicksand": Text("The log has quicksand."),
}


@dataclass(frozen=True)
class Survey:
    """A site's logs under one table."""

    table: SoilTable
    forecast: Forecast
    boreholes: list[TypedBorehole]
    remarks: list[Remark]

    @property
    def question(self) -> str | None:
        """What keeps any of the boreholes from having a type."""
        questions = [each.question for each in self.boreholes if each.question]
        return joined(questions) if questions else None

    @property
    def governing(self) -> TypedBorehole | None:
        """The first borehole of the softest type, unless one that has no type may be softer."""
        softness = [SOFTNESS[each.decision.soil] if each.decision else -1 for each in self.boreholes]
        is_settled = min(softness) >= 0 or max(softness) == SOFTNESS[III]
        return self.boreholes[softness.index(max(softness))] if is_settled else None

    @property
    def soil(self) -> int:
        """The site's type by the logs, or -1."""
        governing = self.governing
        return governing.decision.soil if governing and governing.decision else -1

    def said(self, kind: RemarkKind) -> list[str]:
        """The remarks of one kind, each once."""
        return list(dict.fromkeys(remark.text for remark in self.remarks if remark.kind == kind))

    def signs(self, flag: str) -> Iterator[str]:
        """What in the logs makes a flag possible. A log never clears one, since it sees one spot."""
        for typed in self.boreholes:
            for stratum in typed.strata:
                for sign in _signs(flag, stratum, typed.groundwater):
                    yield about(typed.borehole.name, stratum.row, sign)


def _is_under_water(stratum: Stratum, groundwater: float | None) -> bool:
    return groundwater is not None and stratum.bottom > groundwater


def _has_saturated_loose_sand(stratum: Stratum, groundwater: float | None) -> bool:
    is_loose_sand = stratum.kind == "sand" and "loose" in stratum.values.get("packing", ())
    has_loose_sand = is_loose_sand or "with_loose_sand" in stratum.marks
    is_saturated = "saturated" in stratum.values.get("saturation", ()) or _is_under_water(stratum, groundwater)
    return (has_loose_sand and is_saturated) or "with_saturated_loose_sand" in stratum.marks


def _signs(flag: str, stratum: Stratum, groundwater: float | None) -> Iterator[str]:
    if flag == "liquefaction" and _has_saturated_loose_sand(stratum, groundwater):
        yield Text("The log has saturated loose sand. The code gives no test of liquefaction.")
    if flag == "unstable_ground":
        yield from (sign for mark, sign in _MARKS_OF_UNSTABLE_GROUND.items() if mark in stratum.marks)
        if "loess" in stratum.marks and not stratum.marks & {"collapsible", "not_collapsible"}:
            yield Text("The log has loess, and does not say whether it is collapsible.")


def _on_strata(typed: TypedBorehole, table: SoilTable, wetting: bool) -> Iterator[Remark]:
    name = typed.borehole.name
    for stratum in typed.strata:
        if "submerged" in stratum.marks:
            text = Text(
                "The layer reaches below the groundwater, but is not logged as saturated. There the softer is used."
            )
            yield Remark("contradiction", about(name, stratum.row, text))
    for layer in typed.layers:
        if "words" in layer.missing and not typed.question:
            yield Remark("unread", about(name, layer.stratum.row, wanting(layer, wetting)))
    has_vs = any("vs" in stratum.values for stratum in typed.strata)
    if has_vs and not typed.by_velocities and not table.type_by_vs:
        no_limits = Text("The velocities are not used: this table has no limits for them.")
        too_few = Text("The velocities are not used: (6.1) needs one for every layer down to 30 m.")
        yield Remark("unread", about(name, None, too_few if table.averages_vs else no_limits))


def _on_the_type(survey: Survey) -> Iterator[Remark]:
    if survey.table.decide is None:
        yield Remark("no_type", survey.table.no_type)
    governing = survey.governing
    if governing and len(survey.boreholes) > 1:
        text = Text(
            "The worst of the boreholes is taken: type {soil}, at {name}. That is our choice, since the code has no "
            "rule for several.",
            soil=SOILS[survey.soil],
            name=governing.borehole.name,
        )
        yield Remark("worst_of_several", text)
    for typed in survey.boreholes:
        name = typed.borehole.name
        yield from (Remark("silent", about(name, None, text)) for text in typed.silences)
        if typed.question:
            yield Remark("no_type", typed.question)
        if typed.decision is None:
            continue
        for other in typed.alternatives:
            if max(SOFTNESS[typed.decision.soil], SOFTNESS[other.soil]) < SOFTNESS.get(survey.soil, 0):
                continue  # another borehole governs either way
            text = Text(
                "Type {soil} is taken. It is {other} {condition}.",
                soil=SOILS[typed.decision.soil],
                other=SOILS[other.soil],
                condition=other.reason,
            )
            yield Remark("two_results", about(name, None, text))


def survey_of(boreholes: Sequence[Borehole], table: SoilTable, forecast: Forecast, remarks: Sequence[Remark]) -> Survey:
    """Apply a table to each borehole. ``remarks`` are those made in reading the files."""
    survey = Survey(table, forecast, [type_borehole(each, table, forecast) for each in boreholes], list(remarks))
    survey.remarks.extend(_on_the_type(survey))
    for typed in survey.boreholes:
        survey.remarks.extend(_on_strata(typed, table, bool(forecast.wetting)))
    return survey
