"""Regional hazard: each quantity from the strongest source that has it."""

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.layers.base import Layer
from seiszone_data.layers.raster import RasterLayer
from seiszone_data.places.listing import ListLayer

from ..codes.common.values import VALUE, Basis, Regional, anywhere, everywhere
from ..codes.common.zoning import Quantity
from .pictures import doubt_limits
from .sampling import first_value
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


def maps_of(sites: Sites, quantity: Quantity) -> list[Layer]:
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


def regional_hazard(sites: Sites, listing: ListLayer | None, row: Ints) -> dict[str, Regional]:
    """Each quantity, in g or as a rank: given, else listed, else mapped, else estimated (6.1.1, 6.1.6).

    ``row`` is that of the listed settlement that each site is in, or -1.
    """
    estimates = _estimates(sites)
    listed = listing.values if listing and anywhere(row >= 0) else {}
    hazard = {}
    for quantity in sites.rules.zoning.quantities:
        name = quantity.name
        ends = estimates[name] if name in estimates else np.full((3, len(sites)), np.nan)
        has_estimate = np.isfinite(ends[VALUE])
        basis = has_estimate * _ESTIMATE  # and elsewhere 0, which is Basis.none

        mapped = first_value(maps_of(sites, quantity), sites)
        stronger = {Basis.map: mapped.value} if mapped.layers else {}
        if name in listed:
            stronger[Basis.list] = listed[name].take(row)
        if name in sites.stated.given:
            stronger[Basis.given] = np.full(len(sites), sites.stated.given[name])
        for source, values in stronger.items():
            (known,) = (~np.isnan(values)).nonzero()
            ends[:, known] = values[known]
            basis[known] = source
        hazard[name] = _with_doubts(Regional(ends, basis, mapped), sites)
    return hazard
