"""The listed settlements at and around a single site."""

from bisect import insort
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from seiszone_data.places.listing import ListLayer
from seiszone_data.places.vicinity import vicinity_of

from ..codes.common.values import Basis
from ..lookup.assessment import Assessment
from ..query.places import Place, describe_row

_NEARBY = 5
_NEARBY_KM = 150.0
_BY_NAME = attrgetter("name", "id")


class PlacesAround(NamedTuple):
    own: Place | None
    nearby: list[Place]
    """The nearest other ones that have a location."""
    in_district: list[Place]
    """For a site with no code value: those that it may be in, by name. Other answers share them."""


@lru_cache(maxsize=256)
def _unlocated(listing: ListLayer, rows: frozenset[int]) -> list[Place]:
    return sorted((describe_row(listing, None, row) for row in rows), key=_BY_NAME)


def places_around(a: Assessment) -> PlacesAround:
    """The site's own settlement, and the others that bear on it."""
    listing, places, point = a.listed.listing, a.listed.places, a.sites.points
    own_row = a.listed.row.item()
    if listing is None or places is None:
        return PlacesAround(None, [], [])
    if point is None:
        return PlacesAround(describe_row(listing, places, own_row) if own_row >= 0 else None, [], [])
    km = a.listed.km_to_centres

    def described(row: int) -> Place:
        feature = places.feature_of_row.get(row)
        return describe_row(listing, places, row, None if feature is None else km.item(feature))

    nearest = km.argsort()[: _NEARBY + 1].tolist()
    rows = [places.row_index.item(feature) for feature in nearest if km.item(feature) <= _NEARBY_KM]
    nearby = [described(row) for row in rows if row != own_row][:_NEARBY]
    if own_row >= 0:
        return PlacesAround(described(own_row), nearby, [])
    if a.basis.item() > Basis.estimate or not a.sites.home.item():
        return PlacesAround(None, nearby, [])

    vicinity = vicinity_of(a.sites.catalog, listing.code)
    in_district = list(_unlocated(listing, vicinity.unlocated_around(point)))
    for row in vicinity.located_around(km):
        insort(in_district, described(row), key=_BY_NAME)
    return PlacesAround(None, nearby, in_district)
