"""The flags and the caveats of an assessment."""

from ..codes.common.caveat import Caveat
from ..codes.common.flags import Status
from ..codes.common.values import Mask, anywhere
from .assessment import Assessment
from .caveats import caveats_to_check
from .flags import Flags


class Judgement:
    """``caveats`` has those that hold for any of the sites, in order, each with the sites that it holds for."""

    def __init__(self, a: Assessment) -> None:
        self.flags = Flags(a)
        self.caveats: dict[Caveat[Assessment], Mask] = {}
        for caveat in caveats_to_check(a):
            if anywhere(where := caveat.sites_of(a)):
                self.caveats[caveat] = where
        if anywhere(is_unfavourable := self.flags.worst == Status.present):
            self.caveats[a.rules.unfavourable_site] = is_unfavourable
