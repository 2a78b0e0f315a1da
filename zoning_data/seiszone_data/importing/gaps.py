"""Close traced isolines: join the ends of a small gap, and carry a short end to the map's edge.

All geometry here is in the plane.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Floats, Geometries
from ..text import Text
from .findings import Findings

RIM_KM = 0.02
"""The map's area is this much wider than its edge, so that a point on the edge is inside."""

_UNREPORTED_KM = 0.1
TOUCH_KM = 1e-6


def merge_levels(lines: Geometries, levels: Floats) -> tuple[Geometries, Floats]:
    """The longest lines that the pieces of each level make."""
    merged = [shapely.get_parts(shapely.line_merge(shapely.union_all(lines[levels == at]))) for at in np.unique(levels)]
    return np.concatenate(merged), np.unique(levels).repeat([len(parts) for parts in merged])


@dataclass(frozen=True)
class Ends:
    """The ends that touch no other line of their level."""

    points: Geometries
    line: list[int]


def loose_ends(lines: Geometries, levels: Floats, gap_km: float) -> Ends:
    """The short stub where a trace overshoots its own line is not one."""
    tips = [[(level, *line.coords[i]) for i in (0, -1)] for line, level in zip(lines, levels, strict=True)]
    meeting = Counter(tip for pair in tips for tip in pair)
    loose = [
        (shapely.Point(tip[1:]), number)
        for number, pair in enumerate(tips)
        for tip, other in (pair, pair[::-1])
        if meeting[tip] == 1 and not (meeting[other] > 2 and lines[number].length < gap_km)
    ]
    return Ends(np.array([point for point, _ in loose], dtype=object), [number for _, number in loose])


def close_gaps(
    lines: Geometries, levels: Floats, ends: Ends, area: shapely.Geometry, gap_km: float, findings: Findings
) -> tuple[Geometries, Floats, int]:
    """The lines with the pieces that close them, shortest first and crossing nothing; and how many ends stay open."""
    shapely.prepare(area)
    waiting = set(np.flatnonzero(shapely.intersects(area, ends.points)).tolist())
    level = levels[ends.line]
    edge = area.boundary
    shapely.prepare(edge)
    options = [(shapely.shortest_line(edge, ends.points[i]).reverse(), i, -1) for i in waiting]
    for i, j in shapely.STRtree(ends.points).query(ends.points, "dwithin", gap_km).T.tolist() if waiting else ():
        bridge = shapely.LineString([ends.points[i], ends.points[j]])
        folds = ends.line[i] == ends.line[j] and 2 * bridge.length > lines[ends.line[i]].length
        if i < j and level[i] == level[j] and not folds:
            options.append((bridge, i, j))
    tree, added = shapely.STRtree(lines), list[shapely.Geometry]()
    added_levels: list[float] = []
    for piece, i, j in sorted(options, key=lambda option: (option[0].length, option[1], option[2])):
        km = piece.length
        if km > gap_km + RIM_KM or i not in waiting or (j >= 0 and j not in waiting):
            continue
        crossed = [*levels[tree.query(piece, "intersects")], *np.array(added_levels)[shapely.intersects(added, piece)]]
        if any(other != level[i] for other in crossed):
            continue
        waiting -= {i, j}
        if km > _UNREPORTED_KM:
            what = {"level": level[i], "km": km}
            message = (
                Text("A gap of {km:.1f} km in the isoline {level:g} was closed.", **what)
                if j >= 0
                else Text("The isoline {level:g} was carried {km:.1f} km to the map's edge.", **what)
            )
            findings.add_in_plane("closed_gap", message, piece)
        if j < 0:
            start, end = shapely.get_coordinates(piece)
            piece = shapely.LineString([start, end + (end - start) / max(km, TOUCH_KM) * RIM_KM / 2])
        added.append(piece)
        added_levels.append(level[i])
    for i in sorted(waiting):
        message = Text("The isoline {level:g} ends here, inside the map. Join it, or raise --gap-km.", level=level[i])
        findings.add_in_plane("gap", message, ends.points[i])
    return np.array([*lines, *added], dtype=object), np.r_[levels, added_levels], len(waiting)
