"""What may be built at a site intensity (clause 9.1 of both building codes)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seiszone_data.arrays import Bools, Floats, Ints
from seiszone_data.text import Text

from .situation import Scheme
from .soil import IB
from .systems import HEIGHT_ROWS, SYSTEMS
from .values import anywhere
from .zoning import TOP_INTENSITY, Zoning

LEAST_INTENSITY = 7
"""That of the first column of Tables 9.1 and 9.2."""

Height = tuple[int, int] | str
"""Metres and storeys, or the words that Table 9.2 prints in their place."""


@dataclass(frozen=True)
class HeightLimit:
    """One row of Table 9.2."""

    row: str
    description: str
    height_m: int | None
    storeys: int | None
    remark: str | None
    """What the table prints in place of numbers."""
    exceeded: bool | None
    """Null unless this row is one of the chosen system's, and can be checked."""


@dataclass(frozen=True)
class Limits:
    """The greatest sizes of a building."""

    intensity: str | None
    """The site intensity that the limits are for: the top of its range, if it is an estimate."""
    plan_m: int | None
    """Largest size between seismic joints for the systems of ``plan_systems`` (Table 9.1)."""
    plan_other_m: int | None
    plan_systems: str
    heights: list[HeightLimit]
    notes: list[str]


@dataclass(frozen=True, kw_only=True, eq=False)
class SizeTables:
    """An edition's Tables 9.1 and 9.2."""

    plan_sizes: Mapping[int, tuple[tuple[int, int], ...]]
    """By site intensity, for soils IA and IB, II, and III: the metres for ``plan_systems``, and for the rest."""
    plan_systems: str
    heights: Mapping[str, tuple[Height, ...]]
    """For site intensities 7 to the top one."""
    notes: tuple[tuple[range, str], ...]
    """Each with the site intensities at which it holds."""

    def own_rows(self, scheme: Scheme) -> list[str]:
        """The rows of Table 9.2 that a building falls under, as far as the user has said."""
        rows = SYSTEMS[scheme.system].height_rows if scheme.system else ()
        return [row for row in rows if row in self.heights and scheme.walls in (None, row)]

    def exceeds(self, row: str, intensity: Floats, storeys: Ints, height_m: float | None) -> Bools:
        """Where a building is taller than a row of Table 9.2 allows at a site intensity, or is not allowed at all."""
        exceeded = np.zeros(np.broadcast(intensity, storeys).shape, dtype=bool)
        whole = np.floor(intensity)
        for rank, cell in enumerate(self.heights[row], LEAST_INTENSITY):
            if anywhere(at_rank := whole == rank):
                exceeded |= at_rank & _is_taller(cell, storeys, height_m)
        return exceeded

    def limits(self, zoning: Zoning, intensity: float, soil: int, scheme: Scheme, storeys: int) -> Limits:
        """Tables 9.1 and 9.2 at a site intensity: the system's rows, or else all. ``soil`` is -1 if not known."""
        label = zoning.intensity_label(intensity)
        if not LEAST_INTENSITY <= intensity <= TOP_INTENSITY:
            why = Text("Tables 9.1 and 9.2 have columns for site intensities 7 to {top} only.", top=zoning.top_label)
            return Limits(label, None, None, self.plan_systems, [], [why])
        rank = int(intensity)
        plan = plan_other = None
        if soil >= 0:
            plan, plan_other = self.plan_sizes[rank][max(soil - IB, 0)]
        heights, notes = _heights_and_notes(self, rank, scheme, storeys)
        return Limits(label, plan, plan_other, self.plan_systems, list(heights), list(notes))


def _is_taller(cell: Height, storeys: Ints | int, height_m: float | None) -> Bools | bool:
    if isinstance(cell, str):
        return True
    most_metres, most_storeys = cell
    return (storeys > most_storeys) | ((height_m or 0) > most_metres)


def _height_limit(row: str, cell: Height, exceeded: bool | None) -> HeightLimit:
    if isinstance(cell, str):
        return HeightLimit(row, HEIGHT_ROWS[row], None, None, cell, exceeded)
    return HeightLimit(row, HEIGHT_ROWS[row], *cell, None, exceeded)


@lru_cache(maxsize=1024)
def _heights_and_notes(
    tables: SizeTables, rank: int, scheme: Scheme, storeys: int
) -> tuple[list[HeightLimit], list[str]]:
    own_rows = tables.own_rows(scheme)
    has_size = bool(storeys or scheme.height_m)
    heights = []
    for row in own_rows or tables.heights:
        cell = tables.heights[row][rank - LEAST_INTENSITY]
        can_be_checked = own_rows and (has_size or isinstance(cell, str))
        exceeded = bool(_is_taller(cell, storeys, scheme.height_m)) if can_be_checked else None
        heights.append(_height_limit(row, cell, exceeded))

    notes: list[str] = [note for ranks, note in tables.notes if rank in ranks]
    if scheme.system and not own_rows:
        notes.append(Text("Table 9.2 has no row of its own for this system, so all rows are shown."))
    if not scheme.system and has_size:
        notes.append(Text("Name the structural system to check the height against its row of Table 9.2."))
    if rank >= 8:
        notes.append(Text("Single-storey frames may be 30 % larger in plan (Table 9.1)."))
    notes.append(Text("Sizes past Tables 9.1 and 9.2 need special technical conditions."))
    return heights, notes
