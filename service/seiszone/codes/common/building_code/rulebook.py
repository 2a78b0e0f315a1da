"""From a rock acceleration and a soil type to the site intensity and the spectra."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.text import Text

from .. import spectra
from ..building import is_building
from ..cases import Cases
from ..rulebook import Ordinates, Rulebook, Working
from ..shaking import Shaking
from ..situation import Situation, SoilSource
from ..soil import III, SOILS, VELOCITY_SOILS
from ..values import VALUE, Basis
from .workings import building_workings, site_workings

GROUND_OPTIONS = ("soil", "vs30", "vs10", "profile", "relief", "relief_position", "st", "periods")
BUILDING_OPTIONS = ("use", "capacity", "purpose_class", "storeys", "height", "system", "walls", "q")

_ADDED_BY_SOIL = np.array([*(soil == III for soil in range(len(SOILS))), np.nan])  # the last is for no type


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingCode(Rulebook):
    """Without ``buildings`` there is no q, and so no spectrum."""

    shaking: Shaking
    soils: tuple[int, ...] = VELOCITY_SOILS
    takes: tuple[str, ...] = (*GROUND_OPTIONS, *BUILDING_OPTIONS)
    clauses: tuple[str, ...] = ("6.4.2",)
    least_table_intensity: int
    """That of the first column of Table 6.2."""

    def takes_soil_layer(self, role: str, is_own: bool) -> bool:
        """Any layer: the types of Table 6.1 are the ones that a layer has, unless it names another code."""
        return True

    def site_intensity(self, soil: Ints, regional: Floats) -> Floats:
        """The rank by Table 6.2, where type III adds one. NaN where the table has no column."""
        whole = np.floor(regional)
        whole[whole < self.least_table_intensity] = np.nan
        return whole + _ADDED_BY_SOIL.take(soil)

    def ordinates(self, at: Situation, cases: Cases, case: int, periods: tuple[float, ...]) -> Ordinates | None:
        """The design spectra of 7.5 and the elastic ones, in g."""
        soil = cases.soil.item(case)
        if self.buildings is None or soil < 0:
            return None
        ag, agv = cases.ag[case], cases.agv[case]
        if isnan(ag.item(VALUE, 0)):
            return None
        q = self.buildings.behaviour_factor(at.stated.scheme)
        at_periods, shapes = spectra.four_curves(soil, q, periods)
        peaks = np.array([ag, agv, ag, agv]).swapaxes(0, 1)
        return Ordinates("Sd", "g", at_periods, peaks * shapes, q, spectra.TB[soil], spectra.TC[soil])

    def report_workings(self, at: Situation, cases: Cases | None = None, case: int = 0) -> Iterator[Working]:
        """The formulas of 6.3, 7.4 and 7.5."""
        if cases is not None:
            yield from site_workings(at, self.shaking, cases, case)
        elif self.buildings:
            yield from building_workings(at, self.buildings)

    def clauses_used(self, at: Situation) -> Iterator[str]:
        """The tables and formulas of chapters 6, 7 and 9 that gave a value."""
        has_ag = not isnan(at.each_soil.ag.item(0))
        has_site_intensity = not isnan(at.each_soil.site_intensity.item(0))
        has_soil_factor = has_ag and at.basis.item() != Basis.microzonation
        if at.soil_source.item() in (SoilSource.vs30_alone, SoilSource.velocities, SoilSource.profile):
            yield Text("Table 6.1")
        if has_site_intensity and at.intensity_basis.item() != Basis.microzonation:
            yield Text("Table 6.2")
        if has_soil_factor:
            yield Text("Table 6.3")
        if at.stated.relief is not None:
            yield Text("Table 6.4")
        if has_soil_factor:
            yield self.shaking.ag_formula
        if self.buildings is None:
            return
        scheme = at.stated.scheme
        if at.use.item():
            yield Text("Table 7.2")
        if at.purpose.item() and not np.isnan(self.buildings.importance(scheme, at.purpose, at.storeys)[0][0]):
            yield Text("Table 7.4")
        if has_ag:
            yield Text("7.5, Tables 7.5 to 7.7")
            yield from filter(None, (self.shaking.vertical_clause, self.shaking.elastic_clause))
        if scheme.system:
            yield Text("Tables 7.8 and 7.9")
        if has_site_intensity and self.buildings.sizes and is_building(scheme):
            yield Text("Tables 9.1 and 9.2")
