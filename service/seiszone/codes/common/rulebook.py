"""A code's rules for one group of structures."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.text import Text

from .building import BuildingRules
from .cases import Cases
from .caveat import Caveat
from .flags import FlagRule
from .records import RecordRules
from .shaking import Shaking
from .situation import Situation
from .storey_rules import StoreyRules
from .strata.table import SoilTable
from .works import Works
from .zoning import Zoning

Notes = Callable[[Situation], Iterator[str]]
"""What explains the answer for a single site, without changing a decision."""


@dataclass(frozen=True)
class Working:
    """A formula with a site's numbers put in."""

    formula: str
    clause: str


class ActionFigure(NamedTuple):
    """One figure of the seismic action on a structure other than a building."""

    label: str
    clause: str
    is_intensity: bool = False
    in_summary: bool = False
    """The report's first table shows it."""
    needs: tuple[str, ...] = ()
    """The fields of ``Works`` without which it is left out."""


class Ordinates(NamedTuple):
    """A spectrum on one soil type."""

    symbol: str
    unit: str
    periods: Floats
    """In seconds."""
    values: Floats
    """By end of the range, curve and period. After the design curve may come the vertical and the two elastic ones."""
    q: float | None = None
    tb: float | None = None
    tc: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Rulebook:
    """As it stands, it gives the regional hazard and the flags. A subclass adds the site's hazard and the action.

    The methods that take a ``case`` are for a single site, on that row of ``cases``.
    """

    covers: tuple[str, ...]
    """The structures that these rules are for."""
    zoning: Zoning
    clauses: tuple[str, ...]
    """Those that every answer rests on."""
    report_clause: str | None = None
    """The one that lists what a site report must state."""
    takes: tuple[str, ...] = ()
    """The options on the ground and the structure that have an effect."""
    soils: tuple[int, ...] = ()
    soil_table: SoilTable = field(default_factory=SoilTable)
    """How a borehole log gives one of them."""

    flags: dict[str, FlagRule]
    unfavourable: str
    """What the code says of a site where a flag is present."""
    caveats: tuple[Caveat[Situation], ...] = ()
    regional_caveats: tuple[Caveat[Situation], ...] = ()
    """Those on the regional hazard and the rows of the settlement list, which hold for any structure."""
    notes: tuple[Notes, ...] = ()

    shaking: Shaking | None = None
    """Only where the code works from a rock acceleration."""
    buildings: BuildingRules | None = None
    records: RecordRules | None = None
    """Only where the code gives accelerograms a target."""
    storey_rules: StoreyRules | None = None
    """Only where the code gives the forces on a storey model."""
    figures: Mapping[str, ActionFigure] = field(default_factory=dict)
    """Those of ``action``."""
    main_figure: str | None = None
    """The one without which there is no seismic action."""
    headline_figure: str | None = None
    """The one that a panel leads with."""

    @cached_property
    def unfavourable_site(self) -> Caveat[Situation]:
        """The caveat of a site where a flag is present."""
        return Caveat("unfavourable_site", self.unfavourable)

    def figures_for(self, works: Works) -> dict[str, ActionFigure]:
        """The figures that an answer for these works has."""
        return {name: figure for name, figure in self.figures.items() if works.has(*figure.needs)}

    def intensity_used(self, purpose: Ints) -> Ints | int:
        """The position in ``zoning.intensities`` of the one that each purpose class uses."""
        return 0

    def takes_soil_layer(self, role: str, is_own: bool) -> bool:
        """Whether a layer of soil types or of vs30 gives this code's types. ``is_own``: it was imported for it."""
        return False

    def site_intensity(self, soil: Ints, regional: Floats) -> Floats:
        """The rank on a soil type, from the region's. NaN where the code gives none."""
        return np.full(np.broadcast(soil, regional).shape, np.nan)

    def action(self, cases: Cases) -> dict[str, Floats]:
        """At least the figures of ``figures_for``, shaped as the cases. NaN where the code gives none."""
        return {}

    def ordinates(self, at: Situation, cases: Cases, case: int, periods: tuple[float, ...]) -> Ordinates | None:
        """The spectrum at these periods, in seconds, and at its own corners."""
        return None

    def workings(self, cases: Cases, case: int) -> Iterator[Working]:
        """The formulas of the action, which every answer carries."""
        yield from ()

    def report_workings(self, at: Situation, cases: Cases | None = None, case: int = 0) -> Iterator[Working]:
        """The further formulas that a report shows. With no cases, those that hold on any soil."""
        yield from ()

    def clauses_used(self, at: Situation) -> Iterator[str]:
        """The clauses that a single site's answer rests on, besides those of every answer."""
        yield from ()


def interpretation(reading: str) -> str:
    """A note on how an unclear clause is read."""
    return Text("An interpretation, since the code does not say so: {reading}", reading=reading)
