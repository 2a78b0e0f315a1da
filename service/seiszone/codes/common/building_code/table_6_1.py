"""The descriptions of Table 6.1 and its notes, in both building codes."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from seiszone_data.text import Text

from ..rulebook import interpretation
from ..soil import IA, IB, II, III, SOFTNESS, SOILS
from ..strata.log import Specimen
from ..strata.table import (
    DEEP_M,
    LOG_OPTIONS,
    MOST_SOFTER_M,
    TOP_M,
    Band,
    Decision,
    Entry,
    SoilTable,
    has_little_filler,
    is_soft_clay,
    total,
)

_LEAST_HARD_M = 25.0
_LEAST_DENSITY = 2.15  # t/m³
_ROCKS = {"fresh": IA, "slight": IA, "weathered": IB, "strong": II}

_OTHER_COARSE = interpretation(Text("this coarse soil is in no row, and is taken as II, since none is of type III."))
_GRAVELLY = interpretation(Text("medium dense gravelly sand is in no row, and goes with coarse sand."))
_NO_COMMA = interpretation(Text("the row of dense sands, which lacks a comma, names three grades."))
_EITHER = interpretation(Text("the row of fine and silty sands means dense or medium dense ones."))


def _coarse(soil: Specimen, hard_origins: Sequence[str]) -> Entry:
    if soil.origin == "sedimentary" or not has_little_filler(soil):
        return Entry(II)
    if soil.origin in hard_origins and soil.density >= _LEAST_DENSITY:
        return Entry(IB)
    return Entry(II, _OTHER_COARSE)


def _sand(soil: Specimen) -> Entry:
    if soil.packing == "loose":
        return Entry(III)
    if soil.grade in ("fine", "silty"):
        return Entry(II, _EITHER) if soil.saturation == "low" else Entry(III)
    if soil.packing == "dense":
        return Entry(II, None if soil.grade == "medium" else _NO_COMMA)
    is_saturated = soil.saturation == "saturated"
    if soil.grade == "gravelly":
        return Entry(III, _GRAVELLY, otherwise=II) if is_saturated else Entry(II, _GRAVELLY)
    return Entry(III if is_saturated else II)


def _entry(soil: Specimen, hard_origins: Sequence[str]) -> Entry:
    if soil.kind == "rock":
        return Entry(_ROCKS[soil.weathering])
    if soil.kind == "coarse":
        return _coarse(soil, hard_origins)
    if soil.kind == "sand":
        return _sand(soil)
    return Entry(III if is_soft_clay(soil) else II)


def _decide(bands: Sequence[Band], improves: bool) -> Decision:
    soft = total(bands, [III], TOP_M)
    if soft > MOST_SOFTER_M:
        reason = Text("Note б: type III totals {metres:g} m of the top 10 m, which is over 5 m.", metres=soft)
        return Decision(III, reason)
    if improves and bands[-1].bottom >= DEEP_M:
        for soils in ([IA], [IA, IB]):
            if (hard := total(bands, soils, DEEP_M)) > _LEAST_HARD_M:
                reason = Text(
                    "Note а: type {soil} or firmer totals {metres:g} m of the top 30 m, which is over 25 m, and you "
                    "confirm that the ground improves with depth.",
                    soil=SOILS[soils[-1]],
                    metres=hard,
                )
                return Decision(soils[-1], reason)
    reason = Text(
        "Note б: type III totals {metres:g} m of the top 10 m, which is not over 5 m. The terms of note а for IA or IB "
        "are not met.",
        metres=soft,
    )
    return Decision(II, reason)


def _silences(bands: Sequence[Band]) -> Iterator[str]:
    soft = total(bands, [III], TOP_M)
    if soft == MOST_SOFTER_M:
        yield Text("Type III totals exactly 5 m, and note б needs more. Any more would make the site type III.")
    if (deep := total(bands, [III], DEEP_M) - soft) > 0:
        yield Text(
            "Between 10 and 30 m, {metres:g} m are or may be of type III. No note counts them, though vs,30 would.",
            metres=deep,
        )
    upper = [total(bands, [soil], TOP_M) for soil in (IA, IB, II, III)]
    if sum(metres > 0 for metres in upper) > 2 and max(upper) <= MOST_SOFTER_M:
        yield Text("The top 10 m have three types or more, and none totals over 5 m. No note covers that.")

    hard = total(bands, [IA, IB], DEEP_M)
    unlogged = max(0.0, DEEP_M - bands[-1].bottom)
    if not unlogged and hard == _LEAST_HARD_M:
        yield Text("A cover of exactly 5 m fits the rows of IA and IB, but leaves 25 m, and note а needs more.")
    if unlogged and hard and hard + unlogged > _LEAST_HARD_M:
        yield Text("Type IA or IB may be allowed, but note а needs a log that reaches 30 m.")
    softens = any(SOFTNESS[lower.soil] > SOFTNESS[higher.soil] for higher, lower in pairwise(bands))
    if hard > _LEAST_HARD_M and softens:
        yield Text("A softer layer lies under a firmer one, while note а needs ground that improves with depth.")


def table_6_1(*hard_origins: str) -> SoilTable:
    """The table, with the origins of the fragments that make a coarse soil type IB: there the editions differ."""
    order = Text(
        "a log is cut at the planned grade, and notes в, г, б and а of Table 6.1 are applied in that order. What "
        "none of them decides is type II."
    )
    return SoilTable(
        clause=Text("Table 6.1"),
        takes=(*LOG_OPTIONS, "wetting", "improves_with_depth"),
        entry=partial(_entry, hard_origins=hard_origins),
        averages_vs=True,
        decide=_decide,
        silences=_silences,
        no_data_note=Text("note г"),
        no_data_types_site=True,
        notes=(interpretation(order),),
    )
