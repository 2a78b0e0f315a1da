"""From a row's words and numbers to what is known of its soil."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from seiszone_data.errors import InputError
from seiszone_data.text import Text, quoted

from ...codes.common.soil import FASTEST_VS, SLOWEST_VS
from ...codes.common.strata.gost import CONSISTENCIES, packing_of, saturation_of
from ...codes.common.strata.log import CLAYEY, NOT_IN_TABLES, NUDGE, Stratum
from ..values import bounded
from .words import Description, describe, marks_in, plain

QUANTITIES = {
    "il": ("IL", -3.0, 5.0),
    "soaked_il": (Text("IL soaked"), -3.0, 5.0),
    "e": ("e", 0.05, 15.0),
    "sr": ("Sr", 0.0, 1.1),
    "density": (Text("The density, in t/m³,"), 0.5, 3.5),
    "filler": (Text("The filler, in per cent,"), 0.0, 100.0),
    "vs": (Text("Vs, in m/s,"), SLOWEST_VS, FASTEST_VS),
    "share": (Text("A share, in per cent,"), 0.0, 100.0),
}
"""The name and the limits of each number that a layer can have."""

_LEAST_SHARE = 70  # per cent of one origin, as in Table 6.1
_LEAST_COLLAPSE = 0.01  # the relative settlement on soaking from which a soil is collapsible
_AT_MOST = re.compile(r"(?:не более|до|up to|≤|<=) ?(.+)")
_UNDER = re.compile(r"(?:менее|under|less than|<) ?(.+)")
_AT_LEAST = re.compile(r"(?:не менее|≥|>=) ?(.+)")
_OVER = re.compile(r"(?:более|свыше|over|more than|>) ?(.+)")
_FROM_TO = re.compile(r"(?:от )?(-?[\d.]+) ?(?:-|до|to) ?(-?[\d.]+)")

Values = dict[str, tuple[Any, ...]]


def _span(name: str, typed: str) -> tuple[float, ...]:
    """One value, or the two ends of a range such as "0,2–0,4" or "<0"."""
    label, least, most = QUANTITIES[name]
    text = plain(typed).replace("%", "").strip()

    def number(part: str) -> float:
        return bounded(part, label, least, most)

    if match := _AT_MOST.fullmatch(text):
        return least, number(match[1])
    if match := _UNDER.fullmatch(text):
        return least, number(match[1]) - NUDGE
    if match := _AT_LEAST.fullmatch(text):
        return number(match[1]), most
    if match := _OVER.fullmatch(text):
        return number(match[1]) + NUDGE, most
    if match := _FROM_TO.fullmatch(text):
        return tuple(sorted(map(number, match.groups())))
    return (number(text),)


def _kind(found: Description) -> tuple[str | None, list[str]]:
    """The soil, and those that are named if there are several."""
    kinds = list(found.told["kind"])
    if made := [kind for kind in NOT_IN_TABLES if kind in kinds]:
        return made[0], []
    if "loess" in kinds and len(kinds) > 1:
        kinds.remove("loess")
    if found.told["stony"] and kinds in ([], ["rock"]):  # "щебенистый грунт", but not "суглинок щебенистый"
        kinds = ["coarse"]
    if "coarse" in kinds:  # "gravel of igneous rock"
        kinds = [kind for kind in kinds if kind != "rock"]
    elif found.told["rock"] and "rock" not in kinds:
        kinds.append("rock")
    if not kinds and "quicksand" in found.told["mark"]:
        kinds = ["sand"]
    return (kinds[0], []) if len(kinds) == 1 else (None, kinds)


def _origin(found: Description, share: tuple[float, ...] | None) -> tuple[str, ...]:
    origins = tuple(dict.fromkeys(filter(None, [*found.told["origin"], *found.told["rock"]])))
    is_minor = len(origins) == 1 and share is not None and max(share) <= _LEAST_SHARE
    if is_minor or (len(origins) > 1 and "sedimentary" in origins):
        return ("mixed",)
    may_be_mixed = origins and set(found.told["admixture"]) - set(origins)
    return (*origins, "mixed") if may_be_mixed else origins


def _marks_of_collapse(cell: str) -> list[str]:
    """From a column that says whether the soil is collapsible: in words, as yes or no, or by a number."""
    words = plain(cell)
    numbers = [float(number) for number in re.findall(r"\d+(?:\.\d+)?", words)]
    if re.match(r"(?:нет|no)\b", words):
        return ["not_collapsible"]
    says_yes = re.match(r"(?:да|есть|yes)\b|\+|i{1,2}\b|тип|type", words)
    return ["collapsible"] if says_yes or max(numbers, default=0) >= _LEAST_COLLAPSE else marks_in(cell)


class _Reconciler:
    """Joins words and numbers. Where they disagree it keeps both, so that the softer is used."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self.vague: set[str] = set()
        self.contradictions: list[str] = []

    def contradict(self, symbol: str, number: float) -> None:
        self.contradictions.append(
            Text(
                "{symbol} = {value:g} does not fit the words. The softer is used.",
                symbol=symbol,
                value=round(number, 4),
            )
        )

    def filler_as_typed(self, typed: str) -> None:
        """A bare 0.4 is also what Excel keeps for 40 %."""
        most = max(self.values["filler"])
        if "%" not in typed and 0 < most < 1:
            self.values["filler"] = (*self.values["filler"], round(100 * most, 6))
            self.contradictions.append(
                Text(
                    "The filler {value:g} may be per cent, or a fraction that means {share:g} %. The softer is used.",
                    value=most,
                    share=100 * most,
                )
            )

    def consistency(self, words: list[str]) -> None:
        if not words:
            return
        ends = [end for word in words for end in CONSISTENCIES[word]]
        low, high = min(ends), max(ends)
        measured = self.values.get("il")
        if measured is None:
            self.values["il"] = (low, high)
            self.vague |= {"il"} if "plastic" in words and high <= 1 else set()
            return
        is_above = min(measured) > high and "fluid" not in words
        is_below = max(measured) < low and "hard" not in words
        if is_above or is_below:
            self.contradict("IL", min(measured) if is_above else max(measured))
            self.values["il"] = tuple(sorted((*measured, high if is_above else low)))

    def by_number(self, name: str, symbol: str, measured: tuple[float, ...], implied: list[str]) -> None:
        stated = self.values.get(name, ())
        if stated and not set(stated) & set(implied):
            self.contradict(symbol, measured[-1])
            implied = [*stated, *implied]
        self.values[name] = tuple(dict.fromkeys(implied))


def read_soil(
    layer: Stratum, cells: Mapping[str, str], remark: str = "", collapse: str = ""
) -> tuple[Stratum, list[str]]:
    """The layer with its soil, and the contradictions in it. ``cells`` are its numbers as typed, by ``QUANTITIES``."""
    found = describe(layer.description)
    kind, rivals = _kind(found)
    values: Values = {name: _span(name, typed) for name, typed in found.numbers.items()}
    both = _Reconciler(values)
    for name, typed in cells.items():
        in_words, measured = values.get(name), _span(name, typed)
        if in_words and (min(measured) > max(in_words) or max(measured) < min(in_words)):
            both.contradict(QUANTITIES[name][0], measured[-1])
            measured = tuple(sorted((*measured, *in_words)))
        values[name] = measured
    if "filler" in cells:
        both.filler_as_typed(cells["filler"])

    saturations = found.told["saturation"]
    if "unsaturated" in saturations:
        saturations = [word for word in saturations if word != "unsaturated"] or ["low", "medium"]
    told = {name: tuple(found.told[name]) for name in ("grade", "packing", "weathering")}
    told |= {"saturation": tuple(saturations), "origin": _origin(found, values.pop("share", None))}
    values |= {name: words for name, words in told.items() if words}

    if kind in CLAYEY:
        both.consistency(found.told["consistency"])
        if soaked := [end for word in found.told["soaked"] for end in CONSISTENCIES[word]]:
            values.setdefault("soaked_il", (min(soaked), max(soaked)))
    if kind in ("sand", "coarse") and "sr" in values:
        both.by_number("saturation", "Sr", values["sr"], [saturation_of(sr) for sr in values["sr"]])
    if kind == "sand" and "e" in values and "grade" in values:
        implied = [packing_of(grade, e) for grade in values["grade"] for e in values["e"]]
        both.by_number("packing", "e", values["e"], implied)

    marks = {*found.told["mark"], *marks_in(remark), *_marks_of_collapse(collapse)} - {""}
    marks |= {"loess"} if "loess" in found.told["kind"] else set()
    marks |= {"karst"} if kind == "cavity" else set()
    if rivals:
        message = Text(
            "{soil} names several soils. Give each its own row, or name the main one and add the rest after “with”.",
            soil=quoted(layer.description),
        )
        raise InputError(message)
    soil = replace(
        layer,
        kind=kind,
        values=values,
        vague=frozenset(both.vague),
        marks=frozenset(marks),
        unknown_words=() if kind in NOT_IN_TABLES else tuple(found.unknown),
    )
    return soil, both.contradictions
