"""Position, then regional hazard, then site hazard. Each step is taken when first needed."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.layers.raster import SlopeLayer
from seiszone_data.lazy import lazy

from ..codes.common.cases import Cases
from ..codes.common.rulebook import Rulebook
from ..codes.common.situation import SoilSource, Statements
from ..codes.common.soil import III
from ..codes.common.storey_limits import CheckedStoreys
from ..codes.common.values import Basis, LayerValues, Mask, Microzoned, Regional, Sampled, any_of, anywhere
from ..codes.common.zoning import Quantity
from . import microzonation
from .evidence import LayerEvidence
from .faults import FaultDistances, fault_distances, nearest_fault
from .hazard import regional_hazard
from .overlaps import HiddenMap, governing_soil, hidden_hazard, hidden_soil, maps_of_values
from .sampling import first_of, until_complete
from .settlements import Settlements
from .sites import Sites
from .soils import mapped_soils

_SOFT_SOIL = np.array([III])


def _zoned_first(zoned: Microzoned, basis: Ints) -> Ints:
    return np.where(zoned.used.found, np.int8(Basis.microzonation), basis) if zoned.used.layers else basis


def _with_range(basis: Ints, in_doubt: Mask) -> Mask:
    is_estimate = basis == Basis.estimate
    return is_estimate | (in_doubt & (basis == Basis.map)) if anywhere(in_doubt) else is_estimate


class Assessment:
    """What the layers and the user say of some sites. It is the ``Situation`` that their rulebook reads."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self.title: str = sites.edition.title
        self.rules: Rulebook = sites.rules
        self.stated: Statements = sites.stated
        self.use: Ints = sites.facts.use
        self.stated_purpose: Ints = sites.facts.purpose
        self.purpose: Ints = sites.purpose
        self.storeys: Ints = sites.facts.storeys
        self.stated_soil: Ints = sites.facts.soil
        self.listed: Settlements = Settlements(sites)
        self.regional: Mapping[str, Regional] = regional_hazard(sites, self.listed.listing, self.listed.row)

    def __len__(self) -> int:
        return len(self.sites)

    @lazy
    def intensity(self) -> Regional:
        """The regional intensity that each site's purpose class uses."""
        choices = [self.regional[quantity.name] for quantity in self.rules.zoning.intensities]
        used = self.rules.intensity_used(self.purpose)
        if isinstance(used, int):
            return choices[used]
        ends = np.choose(used, [choice.ends for choice in choices])
        basis = np.choose(used, [choice.basis for choice in choices])
        in_doubt = np.choose(used, [choice.in_doubt for choice in choices])
        return Regional(ends, basis, choices[0].mapped, in_doubt=in_doubt)

    @lazy
    def zoned_ag(self) -> Microzoned:
        """The site acceleration of a microzonation map, in g."""
        return microzonation.zoned_ag(self.sites)

    @lazy
    def zoned_intensity(self) -> Microzoned:
        """The site intensity of a microzonation map."""
        return microzonation.zoned_intensity(self.sites, self.intensity.basis, self.rules.intensity_used(self.purpose))

    @lazy
    def zoned_rarest_intensity(self) -> Microzoned:
        """The same for the rarest of the code's earthquakes, whatever the purpose class."""
        *others, rarest = self.rules.zoning.intensities
        return microzonation.zoned_intensity(self.sites, self.regional[rarest.name].basis, len(others))

    @property
    def zoned(self) -> Microzoned:
        """The one of those two that the seismic action is made from."""
        return self.zoned_ag if self.rules.zoning.accelerations else self.zoned_intensity

    @lazy
    def basis(self) -> Ints:
        """The basis of the seismic action: the weakest among the quantities that it is made from."""
        bases = (self.regional[quantity.name].basis for quantity in self.rules.zoning.governing)
        return _zoned_first(self.zoned, reduce(np.minimum, bases))

    @lazy
    def intensity_basis(self) -> Ints:
        """The basis of the site intensity."""
        return _zoned_first(self.zoned_intensity, self.intensity.basis)

    @lazy
    def action_has_range(self) -> Mask:
        """Where the seismic action comes from an estimate, or from a picture that is in doubt."""
        in_doubt = any_of(self.regional[quantity.name].in_doubt for quantity in self.rules.zoning.governing)
        return _with_range(self.basis, in_doubt)

    @lazy
    def intensity_has_range(self) -> Mask:
        """Likewise for the site intensity."""
        return _with_range(self.intensity_basis, self.intensity.in_doubt)

    @lazy
    def intensity_on_soft_soil(self) -> Floats:
        """The most that the site intensity can be: on type III soil, at the top of the range."""
        return self.zoned_intensity.over(self.rules.site_intensity(_SOFT_SOIL, self.intensity.high))

    def reported(self, quantity: Quantity) -> Regional:
        """A regional quantity. An estimate beside a microzonation value is left out: it would pass for part of it."""
        regional = self.regional[quantity.name]
        zoned = self.zoned_intensity if quantity.is_intensity else self.zoned_ag
        if not zoned.used.layers:
            return regional
        is_hidden = (regional.basis == Basis.estimate) & zoned.used.found
        ends = np.where(is_hidden, np.nan, regional.ends)
        basis = np.where(is_hidden, np.int8(Basis.none), regional.basis)
        return regional._replace(ends=ends, basis=basis)

    @lazy
    def soil_maps(self) -> list[LayerValues]:
        """The types that maps give where the user gives none."""
        return mapped_soils(self.sites)

    @lazy
    def mapped_soil(self) -> Sampled:
        """The type of the one that governs."""
        return governing_soil(self.soil_maps, self.sites)

    @lazy
    def soil(self) -> Ints:
        """The user's type, or else a map's, or -1."""
        if not self.soil_maps:
            return self.stated_soil
        return np.where(self.mapped_soil.found, self.mapped_soil.value, self.stated_soil).astype(np.int8)

    @lazy
    def soil_is_open(self) -> Mask:
        """Where the type is a map's, and no complete map rules another out."""
        is_surveyed = any_of(~np.isnan(soils.value) for soils in self.soil_maps if soils.layer.complete)
        return self.mapped_soil.found & np.logical_not(is_surveyed)

    @lazy
    def soil_source(self) -> Ints:
        """A ``SoilSource`` for each site."""
        stated = self.sites.facts.soil_source
        if not self.soil_maps:
            return stated
        by_velocity = self.mapped_soil.found_in(lambda layer: layer.info.role == "vs30")
        mapped = np.where(by_velocity, SoilSource.vs30_map, SoilSource.soil_map)
        return np.where(self.mapped_soil.found, mapped, stated)

    @lazy
    def _action_inputs(self) -> dict[str, Floats]:
        """The regional quantities, and the list's other numbers where its intensity is the one used."""
        inputs = {name: regional.ends for name, regional in self.regional.items()}
        if listing := self.listed.listing:
            for name in listing.extras:
                listed = listing.column(name).take(self.listed.row)
                inputs[name] = np.where(self.intensity.basis == Basis.list, listed, np.nan)
        return inputs

    @lazy
    def own_soil(self) -> Cases:
        """The site hazard on each site's own soil type, known or not."""
        return Cases(self, self.soil[None], self._action_inputs)

    @lazy
    def each_soil(self) -> Cases:
        """The same, but on each of the code's types where the site's is not known."""
        is_unknown = self.soil < 0
        if not self.rules.soils or not anywhere(is_unknown):
            return self.own_soil
        every_type = np.array(self.rules.soils)[:, None]
        return Cases(self, np.where(is_unknown, every_type, self.soil), self._action_inputs)

    @lazy
    def checked_storeys(self) -> CheckedStoreys | None:
        """The storeys against the limit of each site's use. None with no use, or under rules with no limits."""
        limits = self.rules.buildings.storey_limits if self.rules.buildings else None
        if limits is None or not anywhere(self.use):
            return None
        checked = limits.check(self)
        if self.hidden_maps:
            checked.raise_to(limits.check(self.by_worst_maps), self.hides_a_worse_map)
        return checked

    @lazy
    def faults(self) -> list[FaultDistances]:
        """The nearest fault of each layer."""
        return fault_distances(self.sites)

    @lazy
    def nearest_fault(self) -> Sampled:
        """In km."""
        return nearest_fault(self.faults, len(self))

    @lazy
    def slopes(self) -> list[LayerValues]:
        """In degrees, by each terrain layer that counts."""
        terrains = self.sites.catalog.select("elevation", self.sites.edition.id, SlopeLayer)
        return until_complete(terrains, self.sites, lambda layer, points: layer.cell_values(points))

    @lazy
    def slope(self) -> Sampled:
        """In degrees, by the first of them."""
        return first_of(self.slopes, len(self))

    @lazy
    def evidence(self) -> LayerEvidence:
        """The signs that the layers give."""
        return LayerEvidence(self.sites, self.faults)

    @lazy
    def hidden_maps(self) -> list[HiddenMap]:
        """The maps of a higher hazard or a softer soil that lie beneath those that are used."""
        sites = self.sites
        if sites.at_worst or len(maps_of_values(sites)) < 2:
            return []
        hidden = [
            *hidden_hazard(sites, self.regional),
            *microzonation.hidden_maps(sites, self.regional, self.zoned_ag),
            *hidden_soil(sites, self.soil_maps, self.mapped_soil),
        ]
        return [each for each in hidden if anywhere(each.where)]

    @property
    def hides_a_worse_map(self) -> Mask:
        """The sites that have any of them."""
        return any_of(hidden.where for hidden in self.hidden_maps)

    @lazy
    def by_worst_maps(self) -> "Assessment":
        """Those sites alone, as the worst of their maps show them."""
        return Assessment(self.sites[np.flatnonzero(self.hides_a_worse_map)].by_worst_maps())
