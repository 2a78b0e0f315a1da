"""Which listed settlement each site is in, and what the list says of it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from seiszone_data.arrays import Bools, Floats, Ints, ranges, starts_of
from seiszone_data.layers.zones import ZoneLayer
from seiszone_data.lazy import lazy
from seiszone_data.places.areas import ELSEWHERE_KM, areas_of
from seiszone_data.places.listing import CORE_KM, ListLayer, PlacesLayer, Row

from ..codes.common.values import Mask, Sampled, any_of, anywhere
from .sampling import first_value
from .sites import Sites

_LEAST_EXTENT_KM = 15.0
_EXTENT_IN_REACHES = 5
"""No settlement is taken to stretch farther from its centre than the greater of these two."""
_BORDER_SLIP_KM = 2.0
"""So near its centre a site is in the settlement, in whichever country the coarse outlines put it."""


class FoundBy:
    """How a site came to be in a listed settlement."""

    nothing, centre, outline, boundary, name = range(5)


class Settlements:
    """The sites against the edition's list. ``row`` is the one that each site is in, or -1."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self.listing: ListLayer | None = None
        self.places: PlacesLayer | None = None
        self.bounds: list[ZoneLayer] = []
        """The user's. A settlement ends at its boundary."""
        self.outlines: list[ZoneLayer] = []
        """Bundled or fetched. They may be old, so they only add to the reach of a centre."""
        if list_id := sites.edition.list_id:
            self.listing = sites.catalog.find("list", list_id, ListLayer)
            self.places = sites.catalog.places(list_id)
            for layer in sites.catalog.select("settlement_bounds", list_id, ZoneLayer):
                (self.outlines if layer.info.settings.get("adds_only") else self.bounds).append(layer)
        self.row, self.found_by = self._find()
        self.is_any_listed = anywhere(self.row >= 0)

    @lazy
    def km_to_centres(self) -> Floats:
        """For a single site that has a position: to each feature of ``places``."""
        assert self.sites.points is not None and self.places is not None
        return self.places.centres.km_to(self.sites.points)

    @lazy
    def _centre_in_reach(self) -> Ints:
        """The feature of ``places`` whose reach holds each site, or -1."""
        if self.sites.points is None or self.places is None:
            return np.full(len(self.sites), -1)
        if len(self.sites) == 1 and not np.count_nonzero(self.km_to_centres < self.places.beyond_any_reach_km):
            return np.array([-1])  # its answer needs those distances anyway, and they spare it the search
        return self.places.within_reach(self.sites.points)

    @lazy
    def outlined(self) -> Sampled:
        """The number of the row whose outline holds each site, and the layer of that outline."""
        return first_value(self.outlines, self.sites)

    def _unless_bounded(self, rows: Ints) -> Ints:
        """A settlement that has a boundary ends there, however near its centre or its outline is."""
        for bounds in self.bounds:
            rows = np.where(np.isin(rows + 1, bounds.table.columns["value"]), -1, rows)
        return rows

    @lazy
    def _by_outline(self) -> Ints:
        """The row whose outline holds each site, or -1."""
        numbers = np.where(self.outlined.found, self.outlined.value, 0)
        return self._unless_bounded(numbers.astype(np.intp) - 1)

    def _outline_governs(self, by_centre: Ints) -> Bools:
        """Where no centre reaches; and where one does that is listed lower, beyond that settlement's core."""
        assert self.sites.points is not None and self.places is not None and self.listing is not None
        in_outline = self._by_outline >= 0
        governs = in_outline & (by_centre < 0)
        (contested,) = (in_outline & (by_centre >= 0) & (by_centre != self._by_outline)).nonzero()
        if len(contested):
            is_higher = self.listing.outranks(self._by_outline[contested], by_centre[contested])
            km = self.sites.points[contested].km_to(self.places.centres[self._centre_in_reach[contested]])
            governs[contested] = is_higher & (km > CORE_KM)
        return governs

    def _find(self) -> tuple[Ints, Ints]:
        """By its name, else by a boundary, else by an outline or the nearest centre."""
        sites = self.sites
        row = sites.facts.named
        found_by = np.zeros(len(row), dtype=np.int8)
        if sites.facts.has_names:
            found_by[row >= 0] = FoundBy.name
        if sites.points is None or self.places is None or not anywhere(row < 0):
            return row, found_by
        any_outlined = anywhere(self.outlined.found)
        if not self.bounds and not any_outlined and not anywhere(self._centre_in_reach >= 0):
            return row, found_by

        for bounds in self.bounds:
            number = bounds.sample(sites.points)
            is_inside = (row < 0) & sites.home & ~np.isnan(number)
            row = np.where(is_inside, number - 1, row).astype(np.intp)
            found_by[is_inside] = FoundBy.boundary
        by_centre = self._unless_bounded(np.append(self.places.row_index, -1).take(self._centre_in_reach))
        if any_outlined:
            is_inside = (row < 0) & sites.home & self._outline_governs(by_centre)
            row = np.where(is_inside, self._by_outline, row)
            found_by[is_inside] = FoundBy.outline
        is_near = (row < 0) & sites.home & (by_centre >= 0)
        found_by[is_near] = FoundBy.centre
        return np.where(is_near, by_centre, row), found_by

    @lazy
    def in_higher_outline(self) -> Mask:
        """The sites in the core of one settlement that are also in the outline of another, which is listed higher."""
        by_centre = self.found_by == FoundBy.centre
        if self.listing is None or not anywhere(by_centre) or not anywhere(self.outlined.found):
            return False
        is_contested = by_centre & (self._by_outline >= 0) & (self._by_outline != self.row)
        if anywhere(is_contested):
            is_contested[is_contested] = self.listing.outranks(self._by_outline[is_contested], self.row[is_contested])
        return is_contested

    @lazy
    def _named_with_position(self) -> Ints:
        """The sites that have both a name and coordinates of their own."""
        facts = self.sites.facts
        if self.sites.points is None or not facts.has_names:
            return np.empty(0, dtype=np.intp)
        return ((facts.named >= 0) & ~facts.at_centre).nonzero()[0]

    @lazy
    def km_from_named(self) -> Floats:
        """From a site's own coordinates to the centre of the settlement that it names. NaN without either."""
        km = np.full(len(self.sites), np.nan)
        checked = self._named_with_position
        if len(checked) and self.places and self.sites.points is not None:
            feature = np.array([self.places.feature_of_row.get(row, -1) for row in self.row[checked].tolist()])
            located = checked[feature >= 0]
            km[located] = self.sites.points[located].km_to(self.places.centres[feature[feature >= 0]])
        return km

    def _are_outside(self, row: int, which: Ints) -> Bools:
        assert self.sites.points is not None and self.listing is not None
        points = self.sites.points[which]
        if boundary := _ground_of(row, self.bounds):
            return ~shapely.intersects_xy(boundary, points.lon, points.lat)
        if self.places and (feature := self.places.feature_of_row.get(row)) is not None:
            extent_km = max(_LEAST_EXTENT_KM, _EXTENT_IN_REACHES * self.places.reach_km[feature])
            in_outline = shapely.intersects_xy(_ground_of(row, self.outlines), points.lon, points.lat)
            return (self.km_from_named[which] > extent_km) & ~in_outline
        areas = areas_of(self.sites.catalog.first("districts", None, ZoneLayer))
        return areas.km_outside(self.listing.rows[row], shapely.points(points.xy.T)) > ELSEWHERE_KM

    @lazy
    def astray(self) -> Mask:
        """The sites whose own coordinates cannot be in the settlement that they name."""
        checked = self._named_with_position
        if not len(checked):
            return False
        astray = np.zeros(len(self.sites), dtype=bool)
        for row in np.unique(self.row[checked]).tolist():
            own = checked[self.row[checked] == row]
            astray[own] = self._are_outside(row, own)
        is_abroad = ~self.sites.home & np.logical_not(self.sites.near_border) & ~(self.km_from_named <= _BORDER_SLIP_KM)
        astray[checked] |= is_abroad[checked]
        return astray

    @lazy
    def beyond_named_outline(self) -> Mask:
        """The sites that name a settlement with an outline, and are neither in that nor within its centre's reach."""
        if not len(checked := self._named_with_position) or self.places is None:
            return False
        row = self._unless_bounded(self.row[checked])
        has_outline = any_of(np.isin(row + 1, layer.table.columns["value"]) for layer in self.outlines)
        feature = [self.places.feature_of_row.get(each, -1) for each in row.tolist()]
        reach_km = np.append(self.places.reach_km, np.inf).take(feature)
        is_beyond = np.zeros(len(self.sites), dtype=bool)
        is_beyond[checked] = has_outline & (self._by_outline[checked] != row) & (self.km_from_named[checked] > reach_km)
        return is_beyond

    @property
    def far_from_named(self) -> Mask:
        """The sites that only a large city could stretch to."""
        return len(self._named_with_position) > 0 and self.km_from_named > _LEAST_EXTENT_KM

    @lazy
    def higher_neighbour(self) -> Ints:
        """For a site in a settlement with no boundary: a row that is listed higher and also reaches it, or -1."""
        sites, places = self.sites, self.places
        higher = np.full(len(sites), -1)
        if sites.points is None or places is None or self.listing is None:
            return higher
        in_doubt = (self.row >= 0) & (self.found_by != FoundBy.boundary) & ~sites.facts.at_centre
        if not anywhere(in_doubt):
            return higher
        (doubted,) = (in_doubt & (self._centre_in_reach >= 0)).nonzero()
        firsts, counts, overlapping = _overlapping_reaches(places)
        nearest = self._centre_in_reach[doubted]
        site = doubted.repeat(counts[nearest])
        feature = overlapping[ranges(firsts[nearest], counts[nearest])]

        listed = self.listing.values[sites.rules.zoning.governing[0].name]
        rival = places.row_index[feature]
        is_higher = listed[rival] > listed[self.row[site]]
        if is_higher.any():
            site, feature, rival = site[is_higher], feature[is_higher], rival[is_higher]
            reaches = sites.points[site].km_to(places.centres[feature]) <= places.reach_km[feature]
            ascending = listed[rival[reaches]].argsort()  # so that the highest is written last
            higher[site[reaches][ascending]] = rival[reaches][ascending]
        return higher

    @property
    def own_row(self) -> Row:
        """For a single site that is in a listed settlement."""
        assert self.listing is not None
        return self.listing.rows[self.row.item()]

    @property
    def outline_source(self) -> str:
        """For a single site that is in an outline: who drew it, and the name of its layer."""
        layer = self.outlined.layer_of(0)
        assert layer is not None
        return f"{layer.info.source} ({layer.info.name})"

    def remarked(self, key: str) -> Mask:
        """The site's own row has a remark of this kind."""
        return self.listing is not None and self.listing.remarked(key).take(self.row)

    def remark(self, key: str) -> Any:
        """That remark, for a single site."""
        return self.own_row.remarks.get(key) if self.row.item() >= 0 else None

    def nearest_remarked(self, key: str, where: Mask) -> Mask:
        """Of the sites in ``where``, those whose nearest located row has the remark."""
        points = self.sites.points
        if points is None or self.listing is None or self.places is None or not anywhere(where):
            return False
        (asked,) = np.broadcast_to(where, len(points)).nonzero()
        feature, _ = self.places.nearest(points[asked])
        remarked = np.zeros(len(points), dtype=bool)
        remarked[asked] = self.listing.remarked(key)[self.places.row_index[feature]]
        return remarked

    def district_reaches(self, rank: float) -> Mask:
        """Some row of the site's district is listed with this intensity."""
        if self.sites.points is None or self.listing is None:
            return False
        districts = self.sites.catalog.first("districts", None, ZoneLayer)
        reaching = _districts_reaching(self.listing, districts, rank)
        return reaching.take(districts.locate(self.sites.points)) & self.sites.home


def _ground_of(row: int, layers: Sequence[ZoneLayer]) -> shapely.Geometry:
    """All that the layers draw for one row. It may be empty."""
    parts = [part for layer in layers for part in layer.table.geometries[layer.column("value")[:-1] == row + 1]]
    return shapely.union_all(parts)


@lru_cache(maxsize=4)
def _districts_reaching(listing: ListLayer, districts: ZoneLayer, rank: float) -> Bools:
    """By district, and for none."""
    keys = zip(districts.table.columns["oblast"], districts.table.columns["district"], strict=True)
    return np.array([*(listing.district_top.get(key, 0) >= rank for key in keys), False])


@lru_cache(maxsize=4)
def _overlapping_reaches(places: PlacesLayer) -> tuple[Ints, Ints, Ints]:
    """The centres whose reaches meet each one's, its own too, end to end. Before them, each one's first and count."""
    overlapping = []
    for feature, reach_km in enumerate(places.reach_km):
        km = places.centres.km_to(places.centres[feature : feature + 1])
        overlapping.append(np.flatnonzero(km <= places.reach_km + reach_km))
    counts = np.array([len(each) for each in overlapping], dtype=np.intp)
    return starts_of(counts), counts, np.concatenate([np.empty(0, dtype=np.intp), *overlapping])
