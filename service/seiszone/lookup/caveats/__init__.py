"""The table of caveats: those that hold under any code, and those that the editions supply."""

from collections.abc import Callable, Sequence
from functools import cache

from ...codes import EDITIONS, RULEBOOKS
from ...codes.common.caveat import Caveat
from ...codes.common.rulebook import Rulebook
from ...codes.common.strata.caveats import ON_THE_LOG
from ..assessment import Assessment
from .basis import ON_THE_BASIS
from .maps import ON_THE_MAPS
from .pictures import ON_THE_PICTURES
from .position import ON_THE_POSITION

Need = Callable[[Assessment], bool]


def _table(rulebooks: Sequence[Rulebook]) -> list[Caveat[Assessment]]:
    table: list[Caveat[Assessment]] = [
        *ON_THE_BASIS,
        *(caveat for rules in rulebooks for caveat in rules.caveats),
        *ON_THE_LOG,
        *ON_THE_MAPS,
        *ON_THE_PICTURES,
        *ON_THE_POSITION,
        *(caveat for rules in rulebooks for caveat in rules.regional_caveats),
        *(rules.unfavourable_site for rules in rulebooks),
    ]
    return sorted(dict.fromkeys(table), key=lambda caveat: not caveat.bars_design)


CAVEATS = _table([*RULEBOOKS, *(edition.for_other_structures for edition in EDITIONS.values())])
"""In the order in which they are said: those that bar design come first."""


@cache
def caveats_under(rules: Rulebook) -> list[Caveat[Assessment]]:
    """Those that a site can have under one rulebook."""
    own = set(_table([rules]))
    return [caveat for caveat in CAVEATS if caveat in own]


@cache
def _needs_under(rules: Rulebook) -> set[Need]:
    return {caveat.needs for caveat in caveats_under(rules)}


@cache
def _with_needs(rules: Rulebook, met: frozenset[Need]) -> list[Caveat[Assessment]]:
    return [caveat for caveat in caveats_under(rules) if caveat.needs in met]


def caveats_to_check(a: Assessment) -> list[Caveat[Assessment]]:
    """Those of the sites' rulebook whose need is met. A plain lookup passes over two in three."""
    met = frozenset(need for need in _needs_under(a.rules) if need(a))
    return _with_needs(a.rules, met)
