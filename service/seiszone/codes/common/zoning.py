"""How a code gives the regional hazard: its mapped quantities, its settlement list and its scale of intensity."""

from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import NamedTuple

from seiszone_data.numbers import STAR
from seiszone_data.text import Text

from ...language.numbers import shown

TOP_INTENSITY = 10
"""The rank of the highest column of the tables, which is printed as 10 or as >9."""

BY_STUDY = TOP_INTENSITY + 1
"""The rank of an intensity that a special study must set."""

PAST_THE_TABLE = float("inf")
"""The rank of a site intensity that a code does not give, because the region's is above its table."""

SPECIAL_STUDY = Text("special study")
ROCK_ACCELERATION = Text("Rock acceleration agR, g")
REGIONAL_INTENSITY = Text("Regional intensity")


class Quantity(NamedTuple):
    """What one of a code's maps, or one column of its list, gives."""

    name: str
    """Of its option, its field and its column."""
    label: str
    is_intensity: bool = False
    return_period: str | None = None
    """What tells it from the code's other maps of the kind, if there are any."""
    share: float = 1.0
    """The part of an acceleration that competes for ag."""


@dataclass(frozen=True, kw_only=True)
class Zoning:
    """The maps and the list of a code, as one kind of structure uses them."""

    accelerations: tuple[Quantity, ...] = ()
    intensities: tuple[Quantity, ...]
    """Like the accelerations, from the most frequent earthquake to the rarest."""
    headline: tuple[str, ...] = ("intensity",)
    """The intensities that sum a region up."""

    list_clause: str = ""
    map_clause: str = ""
    microzonation_clause: str = ""
    """Without one, microzonation maps are not used."""
    isolines: tuple[float, ...] = ()
    """The levels of the acceleration maps, in g."""
    source_zone_magnitude: float
    """The least that makes a source zone unfavourable."""

    least_intensity: int
    """The lowest that the maps show."""
    top_label: str
    has_asterisks: bool = False

    no_value: str | None = None
    """What to say where nothing is known, if not the usual."""
    out_of_order: str | None = None
    """What to say when a rarer earthquake is given as the weaker, if not the usual."""

    @cached_property
    def quantities(self) -> tuple[Quantity, ...]:
        """The accelerations, then the intensities."""
        return (*self.accelerations, *self.intensities)

    @cached_property
    def governing(self) -> tuple[Quantity, ...]:
        """The quantities that the seismic action is made from."""
        return self.accelerations or self.intensities

    def intensity_label(self, rank: float) -> str | None:
        """An intensity as the code prints it, such as 8, 9* or >9. None where there is no value."""
        if not isfinite(rank):
            return None
        if rank >= BY_STUDY:
            return SPECIAL_STUDY
        whole = int(rank)
        label = self.top_label if whole == TOP_INTENSITY else str(whole)
        return f"{label}*" if rank - whole == STAR else label

    def printed(self, quantity: Quantity, value: float) -> str:
        """A known value of a quantity, for a sentence."""
        return shown(self.intensity_label(value) if quantity.is_intensity else float(value))
