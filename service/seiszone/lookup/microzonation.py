"""What microzonation maps say. A map is of design values, unless it was imported for one return period."""

from collections.abc import Iterator, Mapping

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.layers.zones import ZoneLayer
from seiszone_data.plane import Points

from ..codes.common.values import Basis, Mask, Microzoned, Regional, Sampled, anywhere
from .overlaps import HiddenMap, governing_hazard, governing_kind, hidden_microzones
from .pictures import raised
from .sampling import first_value, greatest_of, nothing, only, replaced, until_complete
from .sites import Sites


def microzonation_maps(sites: Sites) -> list[ZoneLayer]:
    """The maps that were imported for the sites' edition, whether or not their structure uses them."""
    return sites.catalog.select("microzonation", sites.edition.id, ZoneLayer)


def _sampled(sites: Sites, column: str, return_period: str | None) -> Sampled:
    maps = [
        layer
        for layer in microzonation_maps(sites)
        if column in layer.table.columns and layer.info.settings.get("return_period") == return_period
    ]
    readings = until_complete(maps, sites, lambda layer, points: layer.sample(points, column))
    return raised(governing_hazard(readings, sites), sites.points)


def _unzoned(sites: Sites) -> Microzoned:
    return Microzoned(nothing(len(sites)), nothing(len(sites)))


def _are_used(sites: Sites) -> bool:
    return bool(sites.rules.zoning.microzonation_clause and microzonation_maps(sites))


def has_given_acceleration(sites: Sites) -> bool:
    """Whether the user gave the rock acceleration, which then comes before any map."""
    return any(quantity.name in sites.stated.given for quantity in sites.rules.zoning.accelerations)


def zoned_ag(sites: Sites) -> Microzoned:
    """The site acceleration in g: a design value, or the greatest share of those for every return period."""
    accelerations = sites.rules.zoning.accelerations
    if not _are_used(sites) or not accelerations or has_given_acceleration(sites):
        return _unzoned(sites)
    design = _sampled(sites, "ag", None)
    shares = []
    has_every_period: Mask = True
    for quantity in accelerations:
        one = _sampled(sites, "ag", quantity.return_period) if quantity.return_period else nothing(len(sites))
        shares.append(one._replace(value=quantity.share * one.value))
        has_every_period = has_every_period & one.found
    greatest = greatest_of(shares, len(sites))
    lacks_design = np.logical_not(design.found)
    used = replaced(governing_kind(design, greatest, sites), greatest, lacks_design & has_every_period)
    return Microzoned(used, only(greatest, np.logical_not(used.found)))


def zoned_intensity(sites: Sites, basis: Ints, wanted: Ints | int) -> Microzoned:
    """The site intensity's rank: a design value, or that for the ``wanted`` one of the zoning's intensities.

    The map of a more frequent earthquake gives a least value. ``basis`` is that of the regional intensity: where the
    user gave it, it comes first.
    """
    if not _are_used(sites):
        return _unzoned(sites)
    used = _sampled(sites, "intensity", None)
    partial = nothing(len(sites))
    for position, quantity in enumerate(sites.rules.zoning.intensities):
        if quantity.return_period:
            one = _sampled(sites, "intensity", quantity.return_period)
            used = replaced(used, one, np.logical_not(used.found) & (wanted == position))
            used = governing_kind(used, only(one, wanted == position), sites)
            least = one._replace(value=one.value * (position < wanted))
            partial = replaced(partial, least, np.logical_not(partial.found))
    used = governing_kind(used, partial, sites)
    is_open = basis != Basis.given
    return Microzoned(only(used, is_open), only(partial, is_open & np.logical_not(used.found)))


def hidden_maps(sites: Sites, regional: Mapping[str, Regional], ag: Microzoned) -> Iterator[HiddenMap]:
    """Where the maps of the site acceleration, or of an intensity that the site may use, hide worse ones."""
    if len(microzonation_maps(sites)) < 2:
        return
    worst, zoning = sites.by_worst_maps(), sites.rules.zoning
    yield from hidden_microzones("ag", ag, zoned_ag(worst), lambda g: round(g, 3))
    for position, quantity in enumerate(zoning.intensities):
        may_be_used = (sites.rules.intensity_used(sites.purpose) == position) | (sites.purpose == 0)
        used, at_worst = (zoned_intensity(each, regional[quantity.name].basis, position) for each in (sites, worst))
        for hidden in hidden_microzones("site_intensity", used, at_worst, zoning.intensity_label):
            yield hidden._replace(where=hidden.where & may_be_used)


def unused_map(sites: Sites, intensity_basis: Ints) -> Sampled:
    """The map that covers a site but is not applied: its structure takes none, or the user's value comes first."""

    def has_unused_value(layer: ZoneLayer, points: Points) -> Floats:
        return np.where(layer.locate(points) >= 0, 1.0, np.nan)

    maps = microzonation_maps(sites)
    if not _are_used(sites):
        return first_value(maps, sites, has_unused_value)
    intensity_is_given = intensity_basis == Basis.given
    with_ag = [layer for layer in maps if "ag" in layer.table.columns and has_given_acceleration(sites)]
    with_intensity = [layer for layer in maps if "intensity" in layer.table.columns and anywhere(intensity_is_given)]
    by_intensity = first_value(with_intensity, sites, has_unused_value)
    return replaced(first_value(with_ag, sites, has_unused_value), by_intensity, intensity_is_given)
