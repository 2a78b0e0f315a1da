"""The region's grids in metres, and what a pair of numbers shows of its own zone and axis order."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyproj

from .arrays import Bools, Floats, Ints
from .crs import is_pulkovo_1942, parse_crs, to_wgs84
from .plane import REGION

LARGEST_DEGREES = 1000
"""A larger number is taken for metres."""

_ZONE_STEP = 1_000_000
_FALSE_EASTING = "8806"  # EPSG's code of the parameter
_MARGIN_DEGREES = 0.5


class Family(StrEnum):
    """Systems that people call by one name."""

    utm = "UTM"
    sk42 = "SK-42"
    kyrg06 = "Kyrg-06"
    web_mercator = "Web Mercator"
    wgs84 = "WGS 84"
    other = "other"


class MetreGrid(NamedTuple):
    """A projected system, and the eastings and northings that it has in the region."""

    epsg: int
    family: Family
    zone: int
    label: str
    eastings: tuple[float, float]
    northings: tuple[float, float] = (3.8e6, 6.3e6)

    @property
    def crs(self) -> pyproj.CRS:
        """The system itself."""
        return parse_crs(f"EPSG:{self.epsg}")

    @property
    def has_prefix(self) -> bool:
        """Its eastings start with the zone's number."""
        return self.zone > 0 and self.eastings[0] > _ZONE_STEP

    def holds(self, east: Floats, north: Floats) -> Bools:
        """Whether the numbers are of the size that this grid has."""
        has_easting = (east >= self.eastings[0]) & (east <= self.eastings[1])
        return has_easting & (north >= self.northings[0]) & (north <= self.northings[1])


def _strip(prefix: int, middle_km: int, reach_km: int) -> tuple[float, float]:
    middle = prefix * _ZONE_STEP + middle_km * 1000
    return middle - reach_km * 1000, middle + reach_km * 1000


# People stretch a zone over a whole country, so one with no prefix gets its full width.
GRIDS = (
    *(MetreGrid(32600 + z, Family.utm, z, f"UTM {z}N", _strip(0, 500, 499)) for z in range(38, 46)),
    *(MetreGrid(28400 + z, Family.sk42, z, f"SK-42 / {z}", _strip(z, 500, 499)) for z in range(8, 16)),
    *(MetreGrid(2490 + z, Family.sk42, z, f"SK-42 / {6 * z - 3}°E", _strip(0, 500, 499)) for z in range(8, 16)),
    *(MetreGrid(2516 + z, Family.sk42, z, f"SK-42 3° / {z}", _strip(z, 500, 200)) for z in range(16, 30)),
    *(
        MetreGrid(7691 + z, Family.kyrg06, z, f"Kyrg-06 / {z}", _strip(z, 300, 170), (4.3e6, 4.9e6))
        for z in range(1, 6)
    ),
    MetreGrid(3857, Family.web_mercator, 0, "Web Mercator", (5.1e6, 9.8e6), (4.1e6, 7.6e6)),
)


def in_region(lon: Floats, lat: Floats) -> Bools:
    """Within the box around the countries served."""
    return (lon >= REGION[0]) & (lon <= REGION[2]) & (lat >= REGION[1]) & (lat <= REGION[3])


@lru_cache(maxsize=64)
def _prefix(crs: pyproj.CRS) -> int:
    """The zone's number with which a system's eastings start, or 0."""
    projection = ((crs.source_crs if crs.is_bound else crs) or crs).coordinate_operation
    if projection is None or projection.method_name != "Transverse Mercator":
        return 0
    false_easting = next((each.value for each in projection.params if each.code == _FALSE_EASTING), 0)
    return int(float(false_easting) // _ZONE_STEP)


def has_another_prefix(crs: pyproj.CRS, east: Floats) -> Bools:
    """Which eastings do not start with the number of the system's zone, if it has one."""
    if not (prefix := _prefix(crs)):
        return np.zeros(len(east), dtype=bool)
    return (east < prefix * _ZONE_STEP) | (east >= (prefix + 1) * _ZONE_STEP)


def family_of(crs: pyproj.CRS) -> Family:
    """That of a system whose sister zones are known here, or ``other``."""
    if is_pulkovo_1942(crs):
        return Family.sk42
    return Family.kyrg06 if crs.datum is not None and "kyrg" in crs.datum.name.lower() else Family.other


@dataclass
class GridReading:
    """Rows of metres in WGS 84, with NaN for a row that could not be read."""

    lon: Floats
    lat: Floats
    turned: Bools
    """The first number was the northing."""
    own_grid: Ints
    """The position in ``GRIDS`` of the zone that the row's own prefix chose, or -1."""


def read_own_zones(family: Family, x: Floats, y: Floats) -> GridReading:
    """Read the rows in which either number starts with the number of one of a family's zones."""
    count = len(x)
    reading = GridReading(np.full(count, np.nan), np.full(count, np.nan), np.zeros(count, bool), np.full(count, -1))
    for number, grid in enumerate(GRIDS):
        if grid.family != family or not grid.has_prefix or not count:
            continue
        for turned, (east, north) in enumerate(((x, y), (y, x))):
            if (own := grid.holds(east, north) & (reading.own_grid < 0)).any():
                reading.lon[own], reading.lat[own] = to_wgs84(grid.crs, east[own], north[own])
                reading.turned[own], reading.own_grid[own] = turned, number
    return reading


def _fit(crs: pyproj.CRS, east: Floats, lon: Floats, lat: Floats) -> Ints:
    """2 for a point where the system is meant to be used, 1 elsewhere in the region, 0 for one that cannot be."""
    possible = in_region(lon, lat) & ~has_another_prefix(crs, east)
    west, south, right, north = crs.area_of_use.bounds if crs.area_of_use else REGION
    at_home = (lon >= west - _MARGIN_DEGREES) & (lon <= right + _MARGIN_DEGREES)
    at_home &= (lat >= south - _MARGIN_DEGREES) & (lat <= north + _MARGIN_DEGREES)
    return possible.astype(np.intp) + (possible & at_home)


def northing_first(crs: pyproj.CRS, x: Floats, y: Floats) -> bool:
    """Surveyors call the northing X. Believe it where that reading fits better."""
    return bool(_fit(crs, y, *to_wgs84(crs, y, x)).sum() > _fit(crs, x, *to_wgs84(crs, x, y)).sum())


def read_metres(crs: pyproj.CRS, x: Floats, y: Floats, usually_turned: bool) -> GridReading:
    """Read each row in the axis order that fits it best, and in the zone that its easting names.

    A row that fits both ways follows the file's usual order. One with the prefix of no sister zone is not read.
    """
    east, north = (y, x) if usually_turned else (x, y)
    lon, lat = to_wgs84(crs, east, north)
    reading = GridReading(lon, lat, np.full(len(x), usually_turned), np.full(len(x), -1))
    fit = _fit(crs, east, lon, lat)
    if not len(doubted := np.flatnonzero((fit < 2) & np.isfinite(x + y))):
        return reading

    other_lon, other_lat = to_wgs84(crs, north[doubted], east[doubted])
    other_fit = _fit(crs, north[doubted], other_lon, other_lat)
    better = other_fit > fit[doubted]
    lon[doubted[better]], lat[doubted[better]] = other_lon[better], other_lat[better]
    reading.turned[doubted[better]] = not usually_turned
    fit[doubted] = np.maximum(fit[doubted], other_fit)

    unfit = doubted[fit[doubted] == 0]
    foreign = unfit[has_another_prefix(crs, east[unfit])]
    lon[foreign] = lat[foreign] = np.nan

    # Kyrg-06 northings start with 4, so a turned row of another zone may pass for a far point of zone 4.
    astray = doubted[fit[doubted] < (2 if _prefix(crs) else 1)]
    own = read_own_zones(family_of(crs), x[astray], y[astray])
    found = np.isin(own.own_grid, [i for i, grid in enumerate(GRIDS) if grid.zone != _prefix(crs)])
    rows = astray[found]
    lon[rows], lat[rows] = own.lon[found], own.lat[found]
    reading.turned[rows], reading.own_grid[rows] = own.turned[found], own.own_grid[found]
    return reading
