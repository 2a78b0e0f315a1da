"""What must be read beside an answer, and what follows from it: whether it is for design, and the verdict."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from seiszone_data.text import Text

from .flags import Verdict
from .soil import SOILS
from .values import Mask

if TYPE_CHECKING:
    from .situation import Situation

At = TypeVar("At", bound="Situation", contravariant=True)


def _nowhere(at: object) -> bool:
    return False


def _always(at: object) -> bool:
    return True


@dataclass(frozen=True, eq=False)
class Caveat(Generic[At]):
    """One warning, for one site or a million. Every way out reads the same."""

    id: str
    """Programs rely on it, so it never changes. Editions share an id where they mean the same."""
    text: str
    """True of every site that has it."""
    where: Callable[[At], Mask] = _nowhere
    """With three axes it is by soil type, end of the range and site, as in ``Situation.each_soil``."""
    needs: Callable[[At], bool] = _always
    """A quick test that several caveats share. Unless it passes, ``where`` holds nowhere and is not asked."""
    detail: Callable[[At], str] | None = None
    """The text for a single site, with its own names and numbers."""
    bars_design: bool = False
    least_verdict: int = Verdict.clear
    depends_on_soil: bool = False
    """Where no soil type is known, it may hold for some of them only."""

    def sites_of(self, at: At) -> Mask:
        """It holds for a site if it does on any soil type, at any end of the range."""
        mask = self.where(at)
        return mask.any(axis=(0, 1)) if isinstance(mask, np.ndarray) and mask.ndim > 1 else mask

    def wording(self, at: At) -> str:
        """What to say of a single site that has it."""
        if self.detail:
            return self.detail(at)
        return on_soils(at, self.where(at), self.text) if self.depends_on_soil else self.text


def needing(needs: Callable[[At], bool], *caveats: Caveat[At]) -> tuple[Caveat[At], ...]:
    """The caveats, each with this need."""
    return tuple(replace(caveat, needs=needs) for caveat in caveats)


def on_soils(at: "Situation", where: Mask, text: str) -> str:
    """The text for a single site, after the soil types that it holds for, unless those are all."""
    soils = at.each_soil.soil
    holds = (where & np.ones(soils.shape, dtype=bool)).any(axis=(1, 2))
    if holds.all():
        return text
    names = ", ".join(SOILS[soil] for soil in soils[holds].ravel())
    return Text("Soil {soil}: {note}", soil=names, note=text)


def is_for_design(caveats: Iterable[Caveat]) -> bool:
    """Whether an answer with these caveats may be designed from. Nothing else decides it."""
    return not any(caveat.bars_design for caveat in caveats)


def least_verdict(caveats: Iterable[Caveat]) -> int:
    """The best verdict that an answer with these caveats can have. Its flags may make it worse."""
    return max((caveat.least_verdict for caveat in caveats), default=Verdict.clear)
