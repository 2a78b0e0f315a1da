"""A query under one edition: which rulebook applies, and what holds for all its sites."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from seiszone_data.errors import InputError
from seiszone_data.text import Text, quoted

from ..codes import FLAG_NAMES
from ..codes.common.edition import Edition
from ..codes.common.rulebook import Rulebook
from ..codes.common.shaking import topographic_factor
from ..codes.common.situation import FAULT_STRIP_KM, Statements
from ..codes.common.soil import SOILS
from ..codes.common.strata.survey import Survey
from .building import read_scheme
from .files import supplied_files
from .ground import read_ground, read_logged_ground
from .hazard import read_hazard
from .options import Query, options
from .values import bounded, whole
from .works import read_structure, read_works

_FOR_ANY_RULES = ("structure", "present", "absent", "fault_strip_km")
_FOR_SOME_RULES = [
    option.name
    for option in options("ground", "building", "structure", "spectrum")
    if option.name not in _FOR_ANY_RULES
]
_KINDS_OF_FLAG = {
    "liquefiable": "liquefaction",
    "fault": "surface_fault",
    **dict.fromkeys(("karst", "collapsible", "quicksand", "mine_workings", "disturbed_rock"), "unstable_ground"),
    **dict.fromkeys(("scree", "rockfall", "landslide", "mudflow", "avalanche"), "mass_movement"),
}


class Terms(NamedTuple):
    """A query as one rulebook reads it."""

    rules: Rulebook
    query: Query
    """Without the options that the rules have no use for."""
    unused: list[str]
    """The names of those options."""
    stated: Statements


def _words(value: str | Sequence[str] | None) -> list[str]:
    if not value:
        return []
    text = value if isinstance(value, str) else " ".join(map(str, value))
    return re.findall(r"[^,;\s]+", text.lower().replace("-", "_"))


def _unknown_flag(word: str, known: Sequence[str]) -> InputError:
    return InputError(Text("Unknown flag {name}. Choose from {known}.", name=quoted(word), known=", ".join(known)))


def _present_flag(word: str) -> str:
    if (flag := _KINDS_OF_FLAG.get(word, word)) not in FLAG_NAMES:
        raise _unknown_flag(word, [*FLAG_NAMES, *_KINDS_OF_FLAG])
    return flag


def _absent_flag(word: str) -> str:
    """One kind's absence, such as karst's, says nothing of its flag's other kinds."""
    if word in _KINDS_OF_FLAG:
        message = Text(
            "Only a whole flag can be absent, and {kind} comes under {flag}. If your survey ruled out all of that "
            "flag, give {flag}.",
            kind=word,
            flag=_KINDS_OF_FLAG[word],
        )
        raise InputError(message)
    if word not in FLAG_NAMES:
        raise _unknown_flag(word, list(FLAG_NAMES))
    return word


def _topography(query: Query) -> tuple[int | None, float | None]:
    """The relief category, and ST."""
    relief = None if query.relief is None else whole(query.relief, "relief", 1, 4)
    if relief is None and query.relief_position is not None:
        raise InputError(Text("relief_position needs the relief category. Give relief too."))
    position = 1.0 if query.relief_position is None else bounded(query.relief_position, "relief_position", 0, 1)
    least = None if relief is None else round(topographic_factor(relief, position), 6)
    st = least if query.st is None else bounded(query.st, "st", least or 1.0, 3.0)
    return relief, st


def read_strip(query: Query) -> float:
    """How near a fault line, in km, makes surface faulting possible."""
    return FAULT_STRIP_KM if query.fault_strip_km is None else bounded(query.fault_strip_km, "fault_strip_km", 0, 50)


def _slow_cover(query: Query, survey: Survey | None) -> float:
    if query.profile is not None:
        return read_ground(query, range(len(SOILS))).slow_cover_m
    return read_logged_ground(survey).slow_cover_m if survey else 0.0


def _survey(query: Query, rules: Rulebook) -> Survey | None:
    if not (logs := supplied_files(query.borehole, "borehole")):
        return None
    from .boreholes.survey import read_survey  # with pandas, which a plain lookup must not wait for

    return read_survey(query, logs, rules.soil_table)


def _statements(query: Query, edition: Edition, rules: Rulebook) -> Statements:
    present = frozenset(map(_present_flag, _words(query.present)))
    absent = frozenset(map(_absent_flag, _words(query.absent)))
    if both := sorted(present & absent):
        raise InputError(Text("{flag} is given as both present and absent. Keep one.", flag=both[0]))
    relief, st = _topography(query)
    survey = _survey(query, rules)
    return Statements(
        given=read_hazard(query, edition, rules.zoning),
        works=read_works(query),
        scheme=read_scheme(query, edition.title, rules.buildings),
        st=st,
        relief=relief,
        slow_cover_m=_slow_cover(query, survey),
        survey=survey,
        present=present,
        absent=absent,
        fault_strip_km=read_strip(query),
    )


def read_terms(query: Query, edition: Edition) -> Terms:
    """Pick the rulebook for the query's structure, and check the options that it has a use for."""
    rules = edition.rules_for(read_structure(query))
    takes = (*rules.takes, *(rules.soil_table.takes if query.borehole else ("borehole",)))
    unused = [name for name in _FOR_SOME_RULES if getattr(query, name) is not None and name not in takes]
    if unused:
        query = replace(query, **dict.fromkeys(unused))
    return Terms(rules, query, unused, _statements(query, edition, rules))
