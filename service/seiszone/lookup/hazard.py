"""Regional hazard: each quantity from the strongest source that has it."""

from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Bools, Floats, Ints
from seiszone_data.layers.base import Layer
from seiszone_data.layers.raster import RasterLayer
from seiszone_data.places.listing import ListLayer

from ..codes.common.values import VALUE, Basis, Regional, Sampled, anywhere, everywhere
from ..codes.common.zoning import Quantity
from .overlaps import governing_hazard
from .pictures import doubt_limits
from .sampling import until_complete
from .sites import Sites

_ESTIMATE_DIGITS = 3
_ESTIMATE = np.int8(Basis.estimate)


def _estimates(sites: Sites) -> dict[str, Floats]:
    """The value and the two ends of each quantity, whose three bands follow one another in the layer."""
    list_id = sites.edition.list_id
    layer = sites.catalog.find("estimate", list_id, RasterLayer) if list_id else None
    if sites.points is None or layer is None:
        return {}
    bands = layer.cell_values(sites.points).astype(float, order="C").round(_ESTIMATE_DIGITS)
    if not everywhere(sites.home):
        bands[:, ~sites.home] = np.nan
    names = layer.grid.bands
    return {names[first]: bands[first : first + 3] for first in range(0, len(names), 3)}


def _maps_of(sites: Sites, quantity: Quantity) -> list[Layer]:
    """The imported maps of a quantity, in the order in which they are asked."""
    role = "intensity" if quantity.is_intensity else "pga"
    maps = sites.catalog.select(role, sites.edition.id, Layer)
    return [layer for layer in maps if layer.info.settings["quantity"] == quantity.name]


def _with_doubts(regional: Regional, sites: Sites) -> Regional:
    if (limits := doubt_limits(regional.mapped, sites.points)) is None:
        return regional
    low, high = limits
    in_doubt = (regional.basis == Basis.map) & ~np.isnan(high)
    return regional._replace(ends=np.where(in_doubt, [high, low, high], regional.ends), in_doubt=in_doubt)


class _Known(NamedTuple):
    """What one source says of a quantity."""

    basis: int
    values: Floats
    where: Bools


def _above_estimates(sites: Sites, name: str, mapped: Sampled, listed: Floats | None) -> list[_Known]:
    """The sources that come before an estimate, the weakest first."""
    values = {Basis.map: mapped.value} if mapped.layers else {}
    if listed is not None:
        values[Basis.list] = listed
    if name in sites.stated.given:
        values[Basis.given] = np.full(len(sites), sites.stated.given[name])
    return [_Known(basis, each, ~np.isnan(each)) for basis, each in values.items()]


def _over_estimate(sites: Sites, estimate: Floats | None, sources: list[_Known]) -> tuple[Floats, Ints]:
    """The ends and the basis. The estimate's own array is written over."""
    ends = np.full((3, len(sites)), np.nan) if estimate is None else estimate
    has_estimate = np.isfinite(ends[VALUE])
    basis = has_estimate * _ESTIMATE  # and elsewhere 0, which is Basis.none
    for source in sources:
        (known,) = source.where.nonzero()
        ends[:, known] = source.values[known]
        basis[known] = source.basis
    return ends, basis


def regional_hazard(sites: Sites, listing: ListLayer | None, row: Ints) -> dict[str, Regional]:
    """Each quantity, in g or as a rank: given, else listed, else mapped, else estimated (6.1.1, 6.1.6).

    ``row`` is that of the listed settlement that each site is in, or -1.
    """
    estimates = None
    listed = listing.values if listing and anywhere(row >= 0) else {}
    hazard = {}
    for quantity in sites.rules.zoning.quantities:
        name = quantity.name
        maps = until_complete(_maps_of(sites, quantity), sites)
        mapped = governing_hazard(maps, sites)
        sources = _above_estimates(sites, name, mapped, listed[name].take(row) if name in listed else None)
        basis: Ints
        if sources and everywhere(sources[-1].where):
            ends = np.array([sources[-1].values] * 3)
            basis = np.full(len(sites), sources[-1].basis, dtype=np.int8)
        else:
            estimates = _estimates(sites) if estimates is None else estimates
            ends, basis = _over_estimate(sites, estimates.get(name), sources)
        hazard[name] = _with_doubts(Regional(ends, basis, mapped, maps), sites)
    return hazard
