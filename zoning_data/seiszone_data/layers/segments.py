"""Exact nearest-segment queries through a quadtree of candidates.

Each leaf lists every segment that is nearest to some point of its cell, and few others. A query
walks to its leaf and measures only those.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Bools, Floats, Geometries, Ints, argmin_by_run, ranges, starts_of
from ..plane import MANY_POINTS, true_km

_ROOT_KM = 16384.0
_DEPTH = 15  # the smallest cell is 500 m wide
_CELLS_A_KM = 2**_DEPTH / _ROOT_KM
_MIDDLE_CELL, _LAST_CELL = 2 ** (_DEPTH - 1), 2**_DEPTH - 1
_SHORTCUT_LEVEL, _SHORTCUT_CELLS = 12, 1024
_MOST_SEGMENTS = 1 << 28
_ENOUGH = 4  # a cell with no more candidates is not split
_MOST_PAIRS = 3_000_000  # bounds the memory that one level of the tree may take
_QUARTERS = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)], dtype=float)


class Nearest(NamedTuple):
    segment: Ints
    km: Floats


def edges_of(lines: Geometries) -> tuple[Floats, Floats, Ints]:
    """The start and end of each straight edge of simple lines or rings, and the line that it belongs to."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    joined = np.flatnonzero((line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
    return xy[joined], xy[joined + 1], line[joined]


def segments_of(geometries: Geometries) -> tuple[Floats, Ints]:
    """Rows x, y, dx, dy of each segment of lines or points, and the geometry that each came from."""
    parts, owners = shapely.get_parts(geometries, return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    joined = np.flatnonzero(part[:-1] == part[1:])
    alone = np.flatnonzero(np.bincount(part)[part] == 1)
    first, last = np.r_[joined, alone], np.r_[joined + 1, alone]
    return np.vstack([xy[first].T, (xy[last] - xy[first]).T]), owners[part[first]]


def _offsets(segments: Floats, which: Ints, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Vector to each point from the nearest point of its segment."""
    px, py, dx, dy = (row.take(which) for row in segments)
    np.subtract(x, px, out=px)
    np.subtract(y, py, out=py)
    along = px * dx
    along += py * dy
    along /= dx * dx + dy * dy + 1e-30
    np.minimum(np.maximum(along, 0.0, out=along), 1.0, out=along)
    px -= np.multiply(dx, along, out=dx)
    py -= np.multiply(dy, along, out=dy)
    return px, py


def _prune(segments: Floats, centres: Floats, half: float, counts: Ints, candidates: Ints) -> tuple[Ints, Ints, Floats]:
    """Drop the candidates that the one nearest a cell's centre beats everywhere in the cell.

    Distance to a segment is convex, so it lies above its tangent plane at the centre. If that plane
    is above the best candidate's distance at all four corners, it is so throughout.
    """
    ox, oy = _offsets(segments, candidates, *centres.repeat(counts, axis=1))
    distance = np.sqrt(ox * ox + oy * oy)
    best = argmin_by_run(distance, counts)
    gx, gy = ox * half / (distance + 1e-30), oy * half / (distance + 1e-30)
    keep = np.zeros(len(candidates), dtype=bool)
    keep[best] = True
    for sx, sy in _QUARTERS:
        corner = np.hypot(*_offsets(segments, candidates[best], centres[0] + sx * half, centres[1] + sy * half))
        keep |= distance + sx * gx + sy * gy < corner.repeat(counts) - 1e-9
    return np.add.reduceat(keep, starts_of(counts), dtype=np.int64), candidates[keep], distance[best]


def _finest(km: Floats) -> Ints:
    """The column or row among the smallest cells."""
    return np.minimum(np.maximum(km * _CELLS_A_KM + _MIDDLE_CELL, 0), _LAST_CELL).astype(np.int16)


@dataclass(frozen=True)
class SegmentIndex:
    """One tree for each group of segments. Node i of the first nodes is the root of group i."""

    segments: Floats
    children: Ints
    """Four for each node. A leaf is its own child."""
    first: Ints
    counts: Ints
    candidates: Ints

    @staticmethod
    def build(segments: Floats, groups: Ints, areas: Geometries) -> dict[str, Any]:
        """The arrays for ``load``. ``areas[g]`` is where queries of group g must be fast."""
        shapely.prepare(areas)
        counts: Ints = np.bincount(groups, minlength=len(areas))
        candidates: Ints = np.argsort(groups, kind="stable")
        group = np.arange(len(areas))
        centres = np.zeros((2, len(areas)))
        splits, leaf_counts, leaf_candidates = [], [], []
        for level in range(_DEPTH + 1):
            half = _ROOT_KM / 2 ** (level + 1)
            counts, candidates, distance = _prune(segments, centres, half, counts, candidates)
            split = (counts > _ENOUGH) & (half > distance / 64) & (level < _DEPTH)
            cells = shapely.box(*(centres[:, split] - half), *(centres[:, split] + half))
            split[split] = shapely.intersects(areas[group[split]], cells)
            if 4 * counts[split].sum() > _MOST_PAIRS and level > 8:
                split[:] = False
            splits.append(split)
            leaf_counts.append(np.where(split, 0, counts))
            leaf_candidates.append(candidates[~split.repeat(counts)])
            if not split.any():
                break
            first = starts_of(counts)[split].repeat(4)
            counts, group = counts[split].repeat(4), group[split].repeat(4)
            candidates = candidates[ranges(first, counts)]
            centres = (centres[:, split, None] + _QUARTERS.T[:, None, :] * half / 2).reshape(2, -1)
        return {
            "segments": segments,
            "split": np.concatenate(splits),
            "counts": np.concatenate(leaf_counts).astype(np.int32),
            "candidates": np.concatenate(leaf_candidates).astype(np.int32),
        }

    @classmethod
    def load(cls, arrays: dict[str, Any]) -> "SegmentIndex":
        split, counts = arrays["split"], arrays["counts"].astype(np.intp)
        children = np.arange(len(split)).repeat(4).reshape(-1, 4)
        children[split] = np.arange(len(split) - 4 * split.sum(), len(split)).reshape(-1, 4)
        return cls(arrays["segments"], children.ravel(), starts_of(counts), counts, arrays["candidates"])

    def _descend(self, node: Ints, column: Ints, row: Ints, first: int, last: int) -> Ints:
        """From a node at one level of the tree to the one at another, or to the leaf above it."""
        bits = np.arange(_DEPTH - 1 - first, _DEPTH - 1 - last, -1, dtype=np.int16)[:, None]
        for quarter in (column >> bits & 1) + 2 * (row >> bits & 1):
            node = self.children.take(node * 4 + quarter)
        return node

    @cached_property
    def _shortcuts(self) -> tuple[Ints, Floats]:
        """For each cell of 4 km, once a query has reached it: its node plus one, and the least distance from it."""
        return np.zeros(_SHORTCUT_CELLS**2, dtype=np.int32), np.zeros(_SHORTCUT_CELLS**2, dtype=np.float32)

    def _cells(self, column: Ints, row: Ints) -> Ints | None:
        """Each point's place among the shortcuts of group 0, which are filled in for them."""
        shift, middle = _DEPTH - _SHORTCUT_LEVEL, 2 ** (_SHORTCUT_LEVEL - 1) - _SHORTCUT_CELLS // 2
        across, down = (column >> shift) - middle, (row >> shift) - middle
        if len(column) < MANY_POINTS or (across | down).min() < 0 or (across | down).max() >= _SHORTCUT_CELLS:
            return None
        (nodes, least), cell = self._shortcuts, down.astype(np.intp) * _SHORTCUT_CELLS + across
        if len(new := np.unique(cell[nodes.take(cell) == 0])):
            corner = (np.array(np.divmod(new, _SHORTCUT_CELLS))[::-1] + middle) << shift
            side, roots = _ROOT_KM / 2**_SHORTCUT_LEVEL, np.zeros(len(new), dtype=np.intp)
            x, y = corner * (_ROOT_KM / 2**_DEPTH) - _ROOT_KM / 2 + side / 2
            least[new] = 0.95 * self.nearest(x, y, roots).km - 0.75 * side
            nodes[new] = self._descend(roots, corner[0], corner[1], 0, _SHORTCUT_LEVEL) + 1
        return cell

    def _leaves(self, x: Floats, y: Floats, group: Ints | None) -> Ints:
        column, row = _finest(x), _finest(y)
        if group is None and (cell := self._cells(column, row)) is not None:
            return self._descend(self._shortcuts[0].take(cell) - 1, column, row, _SHORTCUT_LEVEL, _DEPTH)
        return self._descend(np.zeros(len(x), dtype=np.intp) if group is None else group, column, row, 0, _DEPTH)

    def may_be_within(self, x: Floats, y: Floats, km: Floats | float) -> Bools:
        """A quick test that no point within this distance of a segment fails."""
        cell = self._cells(_finest(x), _finest(y))
        return np.ones(len(x), dtype=bool) if cell is None else self._shortcuts[1].take(cell) <= km

    def _nearest_to_one(self, x: float, y: float, node: int) -> tuple[int, float]:
        """The same in plain numbers: for a single site, numpy's calls would cost ten times the work."""
        column = int(min(max(x * _CELLS_A_KM + _MIDDLE_CELL, 0), _LAST_CELL))
        row = int(min(max(y * _CELLS_A_KM + _MIDDLE_CELL, 0), _LAST_CELL))
        child_at = self.children.item
        for bit in range(_DEPTH - 1, -1, -1):
            child = child_at(4 * node + (column >> bit & 1) + 2 * (row >> bit & 1))
            if child == node:
                break
            node = child
        first, options = self.first.item(node), []
        for segment in self.candidates[first : first + self.counts.item(node)].tolist():
            ax, ay, dx, dy = self.segments[:, segment].tolist()
            along = min(max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
            ox, oy = x - ax - along * dx, y - ay - along * dy
            options.append((ox * ox + oy * oy, segment, ox, oy))
        squared, segment, ox, oy = min(options)
        return segment, true_km(squared**0.5, x - ox / 2, y - oy / 2)

    def nearest(self, x: Floats, y: Floats, group: Ints | None = None) -> Nearest:
        """The nearest segment of each point's group, and its ground distance."""
        if len(x) == 1:
            segment, km = self._nearest_to_one(x.item(), y.item(), 0 if group is None else group.item())
            return Nearest(np.array([segment]), np.array([km]))
        leaf = self._leaves(x, y, group)
        counts = self.counts.take(leaf)
        candidates = self.candidates.take(ranges(self.first.take(leaf), counts)).astype(np.intp)
        ox, oy = _offsets(self.segments, candidates, x.repeat(counts), y.repeat(counts))
        # Positive floats sort as their bits do, so the last bits can carry the segment through one minimum.
        packed = (ox * ox + oy * oy).view(np.int64) & -_MOST_SEGMENTS | candidates
        best = np.minimum.reduceat(packed, starts_of(counts)) & _MOST_SEGMENTS - 1
        ox, oy = _offsets(self.segments, best, x, y)
        return Nearest(best, true_km(np.sqrt(ox * ox + oy * oy), x - ox / 2, y - oy / 2))
