"""The listed settlements that a site may be in, though no centre or outline shows it."""

from collections import defaultdict
from functools import cache, lru_cache

import numpy as np
import shapely

from ..arrays import Floats, Geometries, Ints
from ..catalog import Catalog
from ..layers.base import PREPARED
from ..layers.zones import ZoneLayer
from ..plane import Points
from .areas import OUTLINE_SLACK_KM, areas_of
from .listing import ListLayer

_STRETCH_IN_REACHES = 2.5
"""How far from its centre a located settlement is offered. A village strung along a valley may be 10 km long."""
_SQUARE_KM = 50.0


class Vicinity:
    """Of one list."""

    def __init__(self, catalog: Catalog, listing: ListLayer) -> None:
        self._places = catalog.places(listing.code)
        self._areas = areas_of(catalog.first("districts", None, ZoneLayer))
        self._unlocated_in: dict[int, list[int]] = defaultdict(list)
        for index, row in enumerate(listing.rows):
            if index not in self._places.feature_of_row:
                for district in self._areas.districts_of(row):
                    self._unlocated_in[district].append(index)
        self._unlocated = cache(self._unlocated_in_any)
        self._districts = np.array(list(self._unlocated_in), dtype=np.intp)
        self._widened = cache(self._widen)
        self._at_square = cache(self._districts_at_square)
        self._stretch_km = _STRETCH_IN_REACHES * self._places.reach_km

    def _widen(self, district: int) -> shapely.Geometry:
        outline = shapely.buffer(self._areas.outlines[district], OUTLINE_SLACK_KM, quad_segs=4)
        shapely.prepare(outline)
        return outline

    def _districts_at_square(self, column: int, row: int) -> tuple[Ints, Geometries]:
        """Those that come near one square of the plane, and their widened outlines. To widen all would be slow."""
        square = shapely.box(column * _SQUARE_KM, row * _SQUARE_KM, (column + 1) * _SQUARE_KM, (row + 1) * _SQUARE_KM)
        boxes = shapely.envelope(self._areas.outlines[self._districts])
        districts = self._districts[shapely.dwithin(boxes, square, OUTLINE_SLACK_KM)]
        return districts, np.array([self._widened(district) for district in districts.tolist()], dtype=object)

    def _unlocated_in_any(self, districts: tuple[int, ...]) -> frozenset[int]:
        return frozenset(row for district in districts for row in self._unlocated_in[district])

    def unlocated_around(self, point: Points) -> frozenset[int]:
        """The rows of one point's district. Outlines are coarse, so a neighbouring district that is near counts too."""
        x, y = point.xy.ravel().tolist()
        districts, widened = self._at_square(int(x // _SQUARE_KM), int(y // _SQUARE_KM))
        with PREPARED:
            is_near = shapely.intersects_xy(widened, x, y)
        return self._unlocated(tuple(districts[is_near].tolist()))

    def located_around(self, km: Floats) -> list[int]:
        """The rows that may stretch to a point, which is so many km from each centre."""
        return self._places.row_index[km <= self._stretch_km].tolist()

    def rows_around(self, point: Points) -> frozenset[int]:
        """The indices of both kinds of row."""
        return self.unlocated_around(point).union(self.located_around(self._places.centres.km_to(point)))


@lru_cache(maxsize=8)
def vicinity_of(catalog: Catalog, code: str) -> Vicinity:
    """For the edition whose list it is."""
    return Vicinity(catalog, catalog.first("list", code, ListLayer))
