"""The most storeys of a school, a kindergarten or a hospital (KG 9.1.4; KZ Table 9.2, note 1)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Bools, Floats, Ints
from seiszone_data.text import Text

from .situation import Situation
from .uses import USE_IDS
from .values import HIGH, LOW, Basis, Mask


class StoreyCheck:
    """Positions in ``STOREY_CHECKS``, from the best to the worst."""

    no_limit, within, unknown, possible, exceeded = range(5)


STOREY_CHECKS = {
    "no_limit": Text("this use has no storey limit of its own"),
    "within": Text("within the limit"),
    "unknown": Text("not checked"),
    "possible": Text("may be exceeded"),
    "exceeded": Text("exceeded"),
}

_NEVER_LIMITED_BELOW = 7
"""Below this regional intensity not even type III soil brings a site to 8."""


class CheckedStoreys(NamedTuple):
    """The limits at some sites, and how the planned storeys fare."""

    most: Floats
    """By soil type, end of the range and site. Infinite where there is no limit, and NaN where it is not known."""
    status: Ints
    """A ``StoreyCheck`` for each site."""

    @property
    def strictest(self) -> Floats:
        """For each site: on its softest possible soil, at the top of the range. NaN with no limit, or none known."""
        most = self.most[:, HIGH].min(axis=0)
        return np.where(np.isfinite(most), most, np.nan)

    def raise_to(self, other: "CheckedStoreys", where: Mask) -> None:
        """Keep the stricter of these and of ``other``, which is of the sites in ``where`` alone."""
        self.most[..., where] = np.minimum(self.most[..., where], other.most)
        self.status[where] = np.maximum(self.status[where], other.status)


@dataclass(frozen=True, kw_only=True, eq=False)
class StoreyLimits:
    """An edition's limits on the storeys of some uses."""

    clause: str
    most: Mapping[str, Mapping[int, int]]
    """By use, then by the site intensity from which each limit holds, in rising order."""

    def _most_at(self, use: Ints, intensity: Floats) -> Floats:
        most = np.full(np.broadcast(use, intensity).shape, np.inf)
        for name, steps in self.most.items():
            is_this_use = use == USE_IDS.index(name)
            for least_intensity, storeys in steps.items():
                most[is_this_use & (intensity >= least_intensity)] = storeys
        return most

    def _is_limited(self, use: Ints) -> Bools:
        return np.isin(use, [USE_IDS.index(name) for name in self.most])

    def check(self, at: Situation) -> CheckedStoreys:
        """``exceeded`` and ``within`` hold on every soil type that a site may have, and never rest on an estimate."""
        intensity = at.each_soil.site_intensity
        is_limited = self._is_limited(at.use)
        is_too_low = at.intensity.high < _NEVER_LIMITED_BELOW
        is_unknown = np.isnan(intensity[:, HIGH]).any(axis=0) & ~is_too_low
        most = np.where(is_limited & is_unknown, np.nan, self._most_at(at.use, intensity))
        on_soft_soil = np.minimum(most[:, HIGH], self._most_at(at.use, at.intensity_on_soft_soil))
        most[:, HIGH] = np.where(at.soil_is_open, on_soft_soil, most[:, HIGH])

        is_over = at.storeys > most
        is_estimate = at.intensity_basis == Basis.estimate
        passes_anywhere = at.storeys <= self._most_at(at.use, np.array(np.inf))
        findings = (
            (at.use == 0, StoreyCheck.unknown),
            (~is_limited, StoreyCheck.no_limit),
            (at.storeys == 0, StoreyCheck.unknown),
            (is_over[:, LOW].all(axis=0) & ~is_estimate, StoreyCheck.exceeded),
            (is_over.any(axis=(0, 1)), StoreyCheck.possible),
            ((is_estimate | is_unknown) & ~passes_anywhere, StoreyCheck.unknown),
        )
        conditions, statuses = zip(*findings, strict=True)
        return CheckedStoreys(most, np.select(conditions, statuses, StoreyCheck.within))
