"""The status of each flag: that of its strongest sign, and never better than a doubtful position or map allows."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Bools, Ints
from seiszone_data.text import Text, joined

from ..codes.common.flags import STATUS_OF, Sign, Signs, Strength
from ..codes.common.values import Basis, anywhere
from .assessment import Assessment

_STATED_PRESENT = Text("You stated that it is present.")
_STATED_ABSENT = Text("You stated that it is absent.")
_CENTRE_ONLY = Text("That is the settlement's centre only, so it is not ruled out.")
_BY_POSITION = Text("The coordinates are not in the named settlement, so the name clears nothing.")
_BY_NAME = Text("A map that is read at the settlement's centre clears nothing.")
_BY_WORST_MAP = Text("This follows from another imported map than the one that is used.")
_NOT_CHECKED = Text("Not checked: there is no data.")

_STATUS_BY_STRENGTH = np.array(STATUS_OF, dtype=np.int8)
_STRENGTH = attrgetter("strength")


def _not_clear_at_centre(sign: Sign, at_centre: Bools) -> Signs:
    """That a layer has nothing at a settlement's centre says nothing of the rest of it."""
    if sign.strength != Strength.layer_clear:
        yield sign
        return
    yield sign._replace(where=sign.where & ~at_centre)
    yield Sign(Strength.remark, sign.where & at_centre, lambda: joined([sign.wording, _CENTRE_ONLY]))


def _signs(a: Assessment) -> dict[str, list[Sign]]:
    """For each flag, those that hold for some site, the strongest first."""
    at_centre, stated = a.sites.facts.at_centre, a.stated
    is_any_at_centre = anywhere(at_centre)
    by_flag = {}
    for flag, rule in a.rules.flags.items():
        signs = [sign for find in rule.finders for sign in find(a)]
        if is_any_at_centre:
            signs = [each for sign in signs for each in _not_clear_at_centre(sign, at_centre)]
        if stated.survey:
            signs += [Sign(Strength.hint, True, evidence) for evidence in stated.survey.signs(flag)]
        if flag in stated.present:
            signs.append(Sign(Strength.found, True, _STATED_PRESENT))
        if flag in stated.absent:
            signs.append(Sign(Strength.ruled_out, True, _STATED_ABSENT))
        by_flag[flag] = [sign for sign in signs if anywhere(sign.where)]
        by_flag[flag].sort(key=_STRENGTH, reverse=True)
    return by_flag


def _statuses(by_flag: dict[str, list[Sign]], count: int) -> Ints:
    """A row for each flag. Its signs each hold for some site, and so all hold for a single one."""
    if count == 1:
        firsts = [signs[0].strength if signs else Strength.remark for signs in by_flag.values()]
        return _STATUS_BY_STRENGTH.take(firsts)[:, None]
    statuses = np.empty((len(by_flag), count), dtype=np.int8)
    for row, signs in enumerate(by_flag.values()):
        strongest = np.zeros(count, dtype=np.int8)
        for sign in signs:
            if sign.strength:
                np.maximum(strongest, np.int8(sign.strength) * sign.where, out=strongest)
        statuses[row] = _STATUS_BY_STRENGTH.take(strongest)
    return statuses


class _SecondOpinion(NamedTuple):
    """Some of the sites, assessed again without what is doubtful in their position or their maps."""

    sites: Ints
    assessment: Assessment
    why: str


def _second_opinions(a: Assessment) -> Iterator[_SecondOpinion]:
    if anywhere(a.listed.astray):
        astray = np.flatnonzero(a.listed.astray)
        yield _SecondOpinion(astray, Assessment(a.sites[astray].without_names()), _BY_POSITION)
    if anywhere(a.sites.facts.at_centre):
        is_mapped = (a.intensity_basis == Basis.map) | (a.intensity_basis == Basis.microzonation)
        if len(mapped := np.flatnonzero(a.sites.facts.at_centre & is_mapped)):
            yield _SecondOpinion(mapped, Assessment(a.sites[mapped].without_points()), _BY_NAME)
    if a.hidden_maps:
        yield _SecondOpinion(np.flatnonzero(a.hides_a_worse_map), a.by_worst_maps, _BY_WORST_MAP)


class Flags:
    """The flags of clause 6.4.2, or those of another rulebook. ``status`` holds positions in ``STATUSES``."""

    def __init__(self, a: Assessment) -> None:
        self._signs = _signs(a)
        statuses = _statuses(self._signs, len(a))
        self.status: dict[str, Ints] = dict(zip(self._signs, statuses, strict=True))  # views of its rows
        for opinion in _second_opinions(a):
            self._raise_to(opinion)
        self.worst: Ints = np.maximum.reduce(statuses)
        """The worst status of each site."""

    def _raise_to(self, opinion: _SecondOpinion) -> None:
        other = Flags(opinion.assessment)
        for flag, second in other.status.items():
            is_worse = second > self.status[flag][opinion.sites]
            self.status[flag][opinion.sites[is_worse]] = second[is_worse]
            if is_worse.any():
                self._signs[flag] = [Sign(Strength.remark, True, opinion.why), *other._signs[flag]]

    def evidence(self, flag: str) -> list[str]:
        """For a single site, its signs in words, the strongest first."""
        return [sign.wording for sign in self._signs[flag]] or [_NOT_CHECKED]
