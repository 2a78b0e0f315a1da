"""Positions, and the one plane in which distances are measured.

The plane is a Lambert conformal conic for Central Asia, in kilometres. Its scale is within 1.6 % of
true between 35° and 56° N, and ``true_km`` takes that out.
"""

from functools import cache

import numpy as np
import pyproj
import shapely

from .arrays import Bools, Floats, Geometries, Ints, Number
from .lazy import lazy

REGION = (46.0, 35.0, 88.0, 56.0)
"""West, south, east and north limits of the countries served."""

MANY_POINTS = 500
"""Fewer points than this do not pay for loading or filling a grid."""

_DEFINITION = "+proj=lcc +lat_1=39 +lat_2=51 +lat_0=45 +lon_0=68 +ellps=WGS84 +units=km"


@cache
def _projection() -> pyproj.Transformer:
    return pyproj.Transformer.from_pipeline(_DEFINITION)


def transformed(transformer: pyproj.Transformer, x: Floats, y: Floats, direction: str = "FORWARD") -> Floats:
    """Two rows of coordinates. pyproj would turn arrays of one point into scalars."""
    pair = np.array([x, y], dtype=float)
    if pair.shape[1] == 1:
        pair[:, 0] = transformer.transform(pair[0, 0], pair[1, 0], direction=direction)
    else:
        transformer.transform(pair[0], pair[1], direction=direction, inplace=True)
    return pair


def project(lon: Floats, lat: Floats) -> Floats:
    return transformed(_projection(), lon, lat)


def unproject(x: Floats, y: Floats) -> Floats:
    return transformed(_projection(), x, y, "INVERSE")


def to_plane(geometries: Geometries) -> Geometries:
    return shapely.transform(geometries, lambda xy: project(*xy.T).T)


def from_plane(geometries: Geometries) -> Geometries:
    return shapely.transform(geometries, lambda xy: unproject(*xy.T).T)


@cache
def _scale_curve() -> tuple[float, list[float]]:
    """The cone's apex, and the ground length of the plane's kilometre as a polynomial of the distance from it."""
    lat = np.arange(66.0, 24.0, -0.5)
    lon = np.full_like(lat, 68.0)
    apex = float(project(lon[:1], np.array([90.0]))[1, 0])
    scale = np.asarray(pyproj.Proj(_DEFINITION).get_factors(lon, lat).parallel_scale)
    return apex, np.polyfit(1 - project(lon, lat)[1] / apex, 1 / scale, 6).tolist()


def _held(value: Number, least: float, most: float) -> Number:
    if isinstance(value, np.ndarray):
        return np.minimum(np.maximum(value, least), most)
    return least if value < least else most if value > most else value


def true_km(plane_km: Number, x: Number, y: Number) -> Number:
    """Ground length of a line in the plane whose middle is at x, y."""
    apex, terms = _scale_curve()
    south = apex - y
    radius = _held((x * x + south * south) ** 0.5 / apex, 0.6, 1.4)
    length = terms[0] * radius + terms[1]
    for term in terms[2:]:
        length *= radius
        length += term
    return plane_km * length


class Points:
    """WGS 84 positions, projected when first needed."""

    def __init__(self, *, lon: Floats, lat: Floats) -> None:
        self.lon = np.asarray(lon, dtype=float)
        self.lat = np.asarray(lat, dtype=float)

    def __len__(self) -> int:
        return len(self.lon)

    def __getitem__(self, which: Ints | Bools | slice) -> "Points":
        if isinstance(which, slice) and which == slice(None):
            return self
        part = Points(lon=self.lon[which], lat=self.lat[which])
        if "xy" in self.__dict__:
            part.xy = self.xy[:, which]
        return part

    @classmethod
    def of(cls, geometries: Geometries) -> "Points":
        """Every vertex of the geometries."""
        lon, lat = shapely.get_coordinates(geometries).T
        return cls(lon=lon, lat=lat)

    @lazy
    def xy(self) -> Floats:
        return project(self.lon, self.lat)

    def km_to(self, other: "Points") -> Floats:
        """Distance to the matching point of ``other``, or to its only one."""
        middle = (self.xy + other.xy) / 2
        offset = self.xy - other.xy
        return true_km(np.hypot(offset[0], offset[1]), middle[0], middle[1])
