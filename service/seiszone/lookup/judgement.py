"""The flags and the caveats of an assessment."""

import numpy as np

from ..codes.common.caveat import Caveat
from ..codes.common.flags import Status
from ..codes.common.values import Mask, anywhere
from .assessment import Assessment
from .caveats import caveats_to_check
from .flags import Flags


def _by_site(mask: Mask) -> Mask:
    """A caveat holds for a site if it does on any soil type, at any end of the range."""
    return mask.any(axis=(0, 1)) if isinstance(mask, np.ndarray) and mask.ndim > 1 else mask


class Judgement:
    """``caveats`` has those that hold for any of the sites, in order, each with the sites that it holds for."""

    def __init__(self, a: Assessment) -> None:
        self.flags = Flags(a)
        self.caveats: dict[Caveat[Assessment], Mask] = {}
        for caveat in caveats_to_check(a):
            if anywhere(where := caveat.where(a)):
                self.caveats[caveat] = _by_site(where)
        if anywhere(is_unfavourable := self.flags.worst == Status.present):
            self.caveats[a.rules.unfavourable_site] = is_unfavourable
