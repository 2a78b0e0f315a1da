"""A map of isolines, cut into the faces between them (clause 6.1.6).

Inside a face the value changes with the ratio of the distances to the isolines that bound it.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, ranges, starts_of
from ..geopackage import Table, read_table
from ..plane import Points, to_plane
from .segments import SegmentIndex, segments_of
from .zones import ZoneLayer


class Bounds(NamedTuple):
    """Why one point has its value."""

    isolines: list[tuple[float, float]]
    """Level and distance in km of the one or two isolines used."""
    held: bool
    """The map does not bound the value on both sides."""
    leaky: bool
    """More than two levels border the face, so an isoline is broken or crossed."""


def _weights(km: Floats, counts: Ints) -> Floats:
    """1/d. Among more than two levels the third's weight is taken off, which keeps the value continuous."""
    weights = 1 / np.maximum(km, 1e-9)
    if (leaky := counts > 2).any():
        own, starts = leaky.repeat(counts), starts_of(counts[leaky])
        part = weights[own]
        order = np.lexsort((-part, starts.repeat(counts[leaky])))
        weights[own] = np.maximum(part - part[order[starts + 2]].repeat(counts[leaky]), 1e-15)
    return weights


class IsolineLayer(ZoneLayer):
    """The table ``features`` holds the faces, and ``edges`` the outline of each face by level, in order."""

    kind = "isolines"

    @cached_property
    def edges(self) -> Table:
        with self.reading(self.path) as path:
            return read_table(path, "edges")

    def build_index(self) -> dict[str, Any]:
        if not len(self.edges):
            return super().build_index()
        segments, groups = segments_of(to_plane(self.edges.geometries))
        faces = to_plane(self.table.geometries)[self.edges.columns["face"]]
        return super().build_index() | SegmentIndex.build(segments, groups, faces)

    @cached_property
    def _index(self) -> SegmentIndex:
        return SegmentIndex.load(self.index_arrays)

    @cached_property
    def _by_face(self) -> tuple[Ints, Ints, Floats]:
        """Each face's first edge and number of edges, and each edge's level."""
        counts = np.bincount(np.array(self.edges.columns["face"], dtype=int), minlength=len(self.table) + 1)
        return starts_of(counts), counts, np.array(self.edges.columns["level"], dtype=float)

    def _distances(self, points: Points, face: Ints) -> tuple[Floats, Floats, Ints]:
        first, counts, levels = self._by_face
        counts = counts.take(face)
        edge = ranges(first.take(face), counts)
        x, y = points.xy.repeat(counts, axis=1)
        return levels.take(edge), self._index.nearest(x, y, edge).km, counts

    def sample(self, points: Points, column: str = "value") -> Floats:
        face = self.locate(points)
        values = self.column(column).take(face)
        between = np.flatnonzero(self._by_face[1].take(face) > 1)
        if len(between):
            levels, km, counts = self._distances(points[between], face[between])
            weights, starts = _weights(km, counts), starts_of(counts)
            values[between] = (np.add.reduceat(weights * levels, starts) / np.add.reduceat(weights, starts)).round(6)
        return values

    def weak_faces(self, points: Points) -> tuple[Bools, Bools]:
        """Which points are held, and which leaky: see ``Bounds``."""
        face = self.locate(points)
        return self.column("held").take(face) == 1, self._by_face[1].take(face) > 2

    def bounds(self, point: Points) -> Bounds:
        face = self.locate(point)
        count = int(self._by_face[1][face[0]])
        levels, km, _ = self._distances(point, face) if count else (np.empty(0), np.empty(0), None)
        used = sorted((float(levels[i]), float(km[i])) for i in np.argsort(km)[:2])
        return Bounds(used, bool(self.table.columns["held"][face[0]]), count > 2)
