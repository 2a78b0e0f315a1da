"""Cut a map of isolines or bands into faces, each with the isolines that bound it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ..arrays import Floats, Geometries
from ..errors import InputError
from ..geopackage import write_table
from ..layers.isolines import IsolineLayer
from ..layers.segments import edges_of
from ..plane import from_plane, to_plane
from ..reading.vectors import repaired
from ..text import Text
from .findings import Findings
from .gaps import RIM_KM, TOUCH_KM, close_gaps, loose_ends, merge_levels
from .request import Job
from .values import Span

_EDGE_STEP_KM = 1.0
_PROBES_KM = (0.001, 0.05, 0.5, 2.0)


@dataclass(frozen=True)
class Face:
    polygon: shapely.Geometry
    edges: dict[float, shapely.Geometry]
    """The part of its outline that each level makes."""
    value: float
    """What it holds unless two levels bound it."""
    held: bool


def plane_area(area: shapely.Geometry) -> shapely.Geometry:
    return repaired(to_plane(np.array([shapely.segmentize(area, 0.02)])))[0]


def _areas(job: Job, lines: Geometries, extent: shapely.Geometry, country: shapely.Geometry) -> list[shapely.Geometry]:
    """Where the map may be meant to end, the likeliest first."""
    if job.coverage is not None:
        return [plane_area(job.coverage)]
    sheet, hull = plane_area(extent), shapely.convex_hull(shapely.geometrycollections(lines))
    border = plane_area(country)
    return [area for area in (sheet, sheet & border, hull, hull & border) if area.area > 0]


def _cut(lines: Geometries, levels: Floats, area: shapely.Geometry) -> list[Face]:
    pieces = shapely.get_parts(shapely.union_all([*lines, area.boundary]))
    polygons = shapely.get_parts(shapely.polygonize(pieces))
    polygons = polygons[shapely.intersects(area, shapely.point_on_surface(polygons))]
    middles = shapely.STRtree(shapely.line_interpolate_point(pieces, 0.5, normalized=True))
    levels_of = defaultdict(set)
    for line, piece in middles.query(lines, "dwithin", TOUCH_KM).T.tolist():
        levels_of[piece].add(float(levels[line]))
    edges: dict[int, dict[float, list[shapely.Geometry]]] = defaultdict(lambda: defaultdict(list))
    for face, piece in middles.query(polygons, "dwithin", TOUCH_KM).T.tolist():
        for level in levels_of[piece]:
            edges[face][level].append(pieces[piece])
    return [
        Face(polygons[face], {at: shapely.multilinestrings(parts) for at, parts in own.items()}, max(own), len(own) < 2)
        for face, own in sorted(edges.items())
        if own
    ]


def isoline_faces(
    job: Job, lines: Geometries, levels: Floats, extent: shapely.Geometry, country: shapely.Geometry
) -> list[Face]:
    """``lines`` are in the plane. The map ends where the fewest isolines are left open."""
    lines, levels = merge_levels(lines, levels)
    west, south, east, north = shapely.total_bounds(lines)
    usual = float(np.clip(0.03 * np.hypot(east - west, north - south), 2, 15))
    gap_km = job.settings["gap_km"] = round(usual, 1) if job.request.gap_km is None else job.request.gap_km
    ends, best = loose_ends(lines, levels, gap_km), None
    for area in _areas(job, lines, extent, country):
        area, findings = shapely.buffer(area, RIM_KM, quad_segs=1), Findings()
        area = shapely.segmentize(area, 2 * _EDGE_STEP_KM)
        closed, closed_levels, still_open = close_gaps(lines, levels, ends, area, gap_km, findings)
        if best is None or still_open < best[0]:
            best = still_open, closed, closed_levels, area, findings
        if not still_open:
            break
    faces = _cut(*best[1:4]) if best else []
    if not best or not faces:
        raise InputError(Text("The isolines enclose no area of the map. Check them, and --coverage."))
    job.findings += best[4]
    _crossings(lines, levels, job.findings)
    return faces


def _crossings(lines: Geometries, levels: Floats, findings: Findings) -> None:
    for i, j in shapely.STRtree(lines).query(lines, "intersects").T.tolist():
        if levels[i] < levels[j]:
            message = Text("The isolines {one:g} and {other:g} cross or touch.", one=levels[i], other=levels[j])
            for part in shapely.get_parts(shapely.intersection(lines[i], lines[j])):
                findings.add_in_plane("crossing", message, part)


def _neighbours(polygons: Geometries, own: int, tree: shapely.STRtree) -> tuple[Geometries, Floats]:
    """The short pieces of a polygon's outline, and the polygon across each one, or -1."""
    rings = shapely.get_rings(shapely.orient_polygons(shapely.segmentize(polygons[own], _EDGE_STEP_KM)))
    start, end, _ = edges_of(rings)
    outward = (end - start)[:, ::-1] * (1, -1) / np.linalg.norm(end - start, axis=1, keepdims=True)
    across = np.full(len(start), -1)
    for km in _PROBES_KM:
        left = np.flatnonzero(across < 0)
        probes = (start[left] + end[left]) / 2 + km * outward[left]
        probe, other = tree.query(shapely.points(probes))
        hit = (other != own) & shapely.intersects_xy(polygons[other], *probes[probe].T)
        across[left[probe[hit]]] = other[hit]
    return shapely.linestrings(np.stack([start, end], axis=1)), across


def band_faces(polygons: Geometries, spans: Sequence[Span]) -> list[Face]:
    """Where two bands meet is an isoline. A higher band keeps what it shares with a lower one."""
    rank = np.array([span.limit + (span.high > span.limit) * 1e-6 + (span.low < span.limit) * -1e-6 for span in spans])
    tree, parts, owners = shapely.STRtree(polygons), [], list[int]()
    for span in dict.fromkeys(spans):
        own = np.flatnonzero([each == span for each in spans])
        touching = np.unique(tree.query(polygons[own], "intersects")[1])
        higher = shapely.union_all(polygons[touching[rank[touching] > rank[own[0]]]])
        kept = shapely.get_parts(shapely.union_all(polygons[own]) - higher)
        parts += [part for part in kept if part.area > 0]
        owners += [own[0]] * (len(parts) - len(owners))
    polygons, rank = np.array(parts), np.r_[rank[owners], np.nan]
    tree, faces = shapely.STRtree(polygons), []
    shapely.prepare(polygons)
    for number, owner in enumerate(owners):
        span, edges = spans[owner], {}
        if span.low < span.high:
            pieces, across = _neighbours(polygons, number, tree)
            for level, side in ((span.low, rank[across] < rank[number]), (span.high, rank[across] > rank[number])):
                if side.any() and np.isfinite(level):
                    edges[level] = shapely.line_merge(shapely.multilinestrings(pieces[side]))
        held = span.low < span.high and len(edges) < 2
        faces.append(Face(polygons[number], edges, max(edges, default=span.limit), held))
    return faces


def skipped_levels(job: Job, faces: Sequence[Face]) -> None:
    """Neighbouring levels with another between them: of this map, or of the code's if this one uses them."""
    levels = {level for face in faces for level in face.edges}
    if levels <= set(job.rules.levels):
        levels |= set(job.rules.levels)
    for face in faces:
        for low, high in pairwise(sorted(face.edges)):
            if between := sorted(level for level in levels if low < level < high):
                message = Text(
                    "No isoline {missing} lies between {low:g} and {high:g} here.",
                    missing=", ".join(f"{level:g}" for level in between),
                    low=low,
                    high=high,
                )
                line = shapely.shortest_line(face.edges[low], face.edges[high])
                job.findings.add_in_plane("skipped_level", message, line if line.length else line.centroid)
        if len(face.edges) > 2:
            message = Text(
                "The levels {levels} all border this area, so an isoline is broken, missing or mislabelled.",
                levels=", ".join(f"{level:g}" for level in sorted(face.edges)),
            )
            job.findings.add_in_plane("mixed_levels", message, face.polygon)


def write_faces(job: Job, faces: Sequence[Face]) -> shapely.Geometry:
    """Returns the area that they cover."""
    faces = sorted(faces, key=lambda face: (-face.value, -min(face.edges, default=face.value)))
    polygons = repaired(from_plane(shapely.segmentize([face.polygon for face in faces], 2 * _EDGE_STEP_KM)))
    path = job.folder / IsolineLayer.file_name
    columns = {
        "value": [face.value for face in faces],
        "low": [min(face.edges, default=face.value) for face in faces],
        "held": [face.held for face in faces],
    }
    write_table(path, "features", polygons, columns)
    edges = [(number, level, line) for number, face in enumerate(faces) for level, line in sorted(face.edges.items())]
    columns = {"face": [edge[0] for edge in edges], "level": [edge[1] for edge in edges]}
    write_table(path, "edges", from_plane(np.array([edge[2] for edge in edges], dtype=object)), columns)
    return shapely.box(*shapely.total_bounds(polygons))
