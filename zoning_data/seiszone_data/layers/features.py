"""Layers that are asked for their nearest feature: faults and settlements."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..arrays import Bools, Floats, Geometries, Ints
from ..plane import MANY_POINTS, REGION, Points, to_plane
from .base import Layer
from .segments import SegmentIndex, segments_of
from .zone_index import ZoneIndex, build_grid

# Straight lines in degrees bend in the plane. At this length they stray by less than 2 m.
_LONGEST_SEGMENT_DEGREES = 0.1


class FeatureLayer(Layer):
    kind = "features"

    @cached_property
    def lines(self) -> shapely.STRtree:
        """Each feature's line or outline."""
        return shapely.STRtree(np.where(self.is_area, shapely.boundary(self.table.geometries), self.table.geometries))

    @cached_property
    def in_plane(self) -> shapely.STRtree:
        """The same in km. With two to a node, the tree finds the nearest in a third of the time."""
        lines = to_plane(shapely.segmentize(self.lines.geometries, _LONGEST_SEGMENT_DEGREES))
        return shapely.STRtree(lines, node_capacity=2)

    def outlines(self) -> Geometries:
        return np.r_[super().outlines(), self.lines.geometries]

    def build_index(self) -> dict[str, Any]:
        geometries = self.table.geometries
        segments, owners = segments_of(self.in_plane.geometries)
        region = to_plane(np.array([shapely.segmentize(shapely.box(*REGION), 1.0)]))
        grid = build_grid(geometries[self.is_area]) if self.is_area.any() else {}
        return SegmentIndex.build(segments, np.zeros_like(owners), region) | {"owners": owners} | grid

    @cached_property
    def _index(self) -> SegmentIndex:
        return SegmentIndex.load(self.index_arrays)

    @cached_property
    def is_area(self) -> Bools:
        return shapely.get_dimensions(self.table.geometries) == 2

    @cached_property
    def has_lines(self) -> bool:
        return not self.is_area.all()

    @cached_property
    def _areas(self) -> ZoneIndex | None:
        areas = self.table.geometries[self.is_area]
        return ZoneIndex(areas, self.index_loader()) if len(areas) else None

    def nearest(self, points: Points) -> tuple[Ints, Floats]:
        """The nearest feature of each point, and the distance to it in km: 0 inside an area."""
        found = self._index.nearest(points.xy[0], points.xy[1])
        feature, km = self.index_arrays["owners"].take(found.segment), found.km
        if self._areas:
            area = self._areas.locate(points)
            feature[area >= 0], km[area >= 0] = np.flatnonzero(self.is_area)[area[area >= 0]], 0.0
        return feature, km

    def nearest_within(self, points: Points, km: Floats | float) -> tuple[Ints, Floats]:
        """Like ``nearest``, but a point that is clearly farther than ``km`` may get -1 and infinity."""
        if len(points) < MANY_POINTS or self._areas:
            return self.nearest(points)
        may_be_near = self._index.may_be_within(points.xy[0], points.xy[1], km)
        if may_be_near.all():
            return self.nearest(points)
        feature = np.full(len(points), -1)
        distance = np.full(len(points), np.inf)
        some = np.flatnonzero(may_be_near)
        feature[some], distance[some] = self.nearest(points[some])
        return feature, distance
