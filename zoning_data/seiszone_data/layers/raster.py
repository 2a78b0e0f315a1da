"""Raster layers, sampled from memory. A block is read from disk when a point needs it and it is not cached."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio.windows import Window

from ..arrays import Bools, Floats, Ints, Number
from ..crs import from_wgs84, to_wgs84
from ..lazy import lazy
from ..plane import Points
from .base import Layer
from .blocks import BLOCKS

_BLOCK_BITS = 8
_BLOCK = 1 << _BLOCK_BITS
_READS_PER_OPENING = 64  # GDAL keeps its own copy of what was read until the file is closed
_EARTH = pyproj.Geod(ellps="WGS84")
_KNOTS = 5
_NUDGE = 0.1  # of a pixel
METRES_PER_DEGREE = 111_195.0
FINE_TERRAIN_M = 100.0
"""Larger cells flatten slopes too much to rule one out."""


def cog_bytes(bands: dict[str, NDArray[Any]], transform: rasterio.Affine, nodata: float, scale: float = 1.0) -> bytes:
    """A cloud-optimised GeoTIFF in WGS 84, whose values are the stored ones times ``scale``."""
    stack = np.stack(list(bands.values()))
    count, height, width = stack.shape
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="COG", count=count, height=height, width=width, dtype=stack.dtype, crs="EPSG:4326",
            transform=transform, nodata=nodata, compress="deflate", predictor="yes", blocksize=_BLOCK,
            overviews="none", level=6,
        ) as file:  # fmt: skip
            file.write(stack)
            file.descriptions = tuple(bands)
            file.scales = (scale,) * count
        return bytes(memory.read())


def _between_knots(pixels: int) -> Floats:
    """The weight of each knot at the centre of each pixel of a line. The outer knots are at the line's ends."""
    place = (np.arange(pixels) + 0.5) / pixels * (_KNOTS - 1)
    return np.maximum(0, 1 - np.abs(place[:, None] - np.arange(_KNOTS)))


@dataclass(frozen=True)
class Grid:
    """Where a raster's pixels lie, and the names of its bands."""

    height: int
    width: int
    transform: rasterio.Affine
    crs: pyproj.CRS | None
    """None for WGS 84."""
    bands: tuple[str, ...]

    def position(self, points: Points) -> tuple[Floats, Floats]:
        """Column and row, in pixels from the raster's corner."""
        x, y = (points.lon, points.lat) if self.crs is None else from_wgs84(self.crs, points.lon, points.lat)
        return self.in_pixels(x, y)

    def in_pixels(self, x: Number, y: Number) -> tuple[Number, Number]:
        a, b, c, d, e, f = self._inverse
        return (a * x + b * y + c, d * x + e * y + f) if b or d else (a * x + c, e * y + f)

    def place(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        """The longitude and latitude of a ``position``."""
        a, b, c, d, e, f = tuple(self.transform)[:6]
        x, y = a * column + b * row + c, d * column + e * row + f
        return (x, y) if self.crs is None else to_wgs84(self.crs, x, y)

    def _ground_sides(self, column: Floats, row: Floats) -> Floats:
        """For each position, the metres east and north (last axis) of a step of one column and of one row."""
        lon, lat = self.place(np.r_[column, column + _NUDGE, column], np.r_[row, row, row + _NUDGE])
        lon, lat = np.radians(lon).reshape(3, -1), np.radians(lat).reshape(3, -1)
        with np.errstate(invalid="ignore"):  # beyond the edge of a projection
            squeeze = 1 - _EARTH.es * np.sin(lat[0]) ** 2
            parallel_radius = _EARTH.a * np.cos(lat[0]) / np.sqrt(squeeze)
            meridian_radius = _EARTH.a * (1 - _EARTH.es) / squeeze**1.5
            east = (lon[1:] - lon[0]) * parallel_radius
            north = (lat[1:] - lat[0]) * meridian_radius
        return np.stack([east.T, north.T], axis=-1) / _NUDGE

    def cell_metres(self, column: Floats, row: Floats) -> Floats:
        """The longer side of the pixel at each position, on the ground. A projection's own metre is not one."""
        return np.linalg.norm(self._ground_sides(column, row), axis=-1).max(axis=-1)

    def pixels_per_metre(self, window: Window) -> Floats:
        """At each pixel of a window: the columns and rows in a metre eastward, and those in a metre northward.

        They change slowly, so they are measured at a few knots and interpolated.
        """
        columns = window.col_off + np.linspace(0, window.width, _KNOTS)
        rows = window.row_off + np.linspace(0, window.height, _KNOTS)
        sides = self._ground_sides(np.tile(columns, _KNOTS), np.repeat(rows, _KNOTS))
        (column_east, column_north), (row_east, row_north) = sides.transpose(1, 2, 0)
        area = column_east * row_north - column_north * row_east
        inverse = np.array([[row_north, -column_north], [-row_east, column_east]]) / area
        at_knots = inverse.reshape(2, 2, _KNOTS, _KNOTS)
        return _between_knots(window.height) @ at_knots @ _between_knots(window.width).T

    @cached_property
    def blocks_across(self) -> int:
        return math.ceil(self.width / _BLOCK)

    @cached_property
    def block_count(self) -> int:
        return self.blocks_across * math.ceil(self.height / _BLOCK)

    def block_window(self, number: int) -> Window:
        """The pixels of a block. Blocks are numbered row by row."""
        down, across = divmod(number, self.blocks_across)
        top, left = down * _BLOCK, across * _BLOCK
        return Window(left, top, min(_BLOCK, self.width - left), min(_BLOCK, self.height - top))

    @cached_property
    def _inverse(self) -> tuple[float, ...]:
        return tuple(~self.transform)[:6]

    def holds(self, column: Floats, row: Floats) -> Bools:
        slack = 1e-9
        return (column >= -slack) & (column <= self.width + slack) & (row >= -slack) & (row <= self.height + slack)


def by_block(numbers: Ints, block_count: int) -> dict[int, Ints | slice]:
    """For each block number that occurs, the positions that have it."""
    if not len(numbers):
        return {}
    if (numbers == numbers[0]).all():
        return {int(numbers[0]): slice(None)}
    small = numbers.astype(np.min_scalar_type(block_count))  # NumPy sorts 16 bits in linear time
    order = small.argsort(kind="stable")
    ordered = small.take(order)
    starts = [0, *(np.flatnonzero(ordered[1:] != ordered[:-1]) + 1).tolist()]
    ends = [*starts[1:], len(order)]
    return {ordered.item(start): order[start:end] for start, end in zip(starts, ends, strict=True)}


class RasterLayer(Layer):
    kind = "raster"
    file_name = "layer.tif"

    @contextmanager
    def opened(self) -> Iterator[rasterio.DatasetReader]:
        """The GeoTIFF, for the calling thread alone."""
        with self.reading(self.path) as path, rasterio.open(path, driver="GTiff") as file:
            yield file

    @lazy
    def grid(self) -> Grid:
        with self.opened() as file:
            wkt = file.crs.to_wkt()
            crs = None if wkt.endswith('AUTHORITY["EPSG","4326"]]') else pyproj.CRS.from_wkt(wkt)
            return Grid(file.height, file.width, file.transform, crs, file.descriptions)

    @cached_property
    def _owner(self) -> object:
        """Marks this layer's blocks in the cache, without keeping a replaced layer in memory."""
        return object()

    def _read(self, file: rasterio.DatasetReader, window: Window) -> Floats:
        values: Floats = file.read(window=window).astype(np.float64) * file.scales[0]
        values[file.read_masks(window=window) == 0] = np.nan  # a masked array would cost a cold start its import
        return values

    def _read_block(self, file: rasterio.DatasetReader, number: int) -> Floats:
        """A row of bands for each pixel. A block at the raster's edge is padded to the full size."""
        window = self.grid.block_window(number)
        block = np.full((_BLOCK, _BLOCK, file.count), np.nan, dtype=np.float32)
        block[: window.height, : window.width] = self._read(file, window).transpose(1, 2, 0)
        return block.reshape(-1, file.count)

    def _blocks(self, numbers: Iterable[int]) -> Iterator[tuple[int, Floats]]:
        """One at a time, so that a query may need more than the cache holds. The cached ones come first."""
        missing = []
        for number in numbers:
            block = BLOCKS.get((self._owner, number))
            if block is None:
                missing.append(number)
            else:
                yield number, block
        for start in range(0, len(missing), _READS_PER_OPENING):
            with self.opened() as file:
                for number in missing[start : start + _READS_PER_OPENING]:
                    block = self._read_block(file, number)
                    BLOCKS.put((self._owner, number), block)
                    yield number, block

    def pixels(self, column: Ints, row: Ints) -> Floats:
        """All bands of each pixel, with NaN for no data."""
        numbers = (row >> _BLOCK_BITS) * self.grid.blocks_across + (column >> _BLOCK_BITS)
        in_block = ((row & _BLOCK - 1) << _BLOCK_BITS) + (column & _BLOCK - 1)
        wanted = by_block(numbers, self.grid.block_count)
        values = np.empty((len(numbers), len(self.grid.bands)), dtype=np.float32)
        whole_pixel = np.dtype((np.void, values.itemsize * values.shape[1]))  # copies all bands in one step
        pixels = values.view(whole_pixel).ravel()
        for number, block in self._blocks(wanted):
            own = wanted[number]
            pixels[own] = block.view(whole_pixel).take(in_block[own])
        return values

    def _inside(self, points: Points) -> tuple[Floats, Floats, Bools]:
        """Column and row, which are 0 for a point outside, and which points are inside."""
        column, row = self.grid.position(points)
        inside = self.grid.holds(column, row)
        if self.clipped:
            inside &= self.covers(points)
        return np.where(inside, column, 0), np.where(inside, row, 0), inside

    def _loaded_pixel(self, point: Points) -> Floats | None:
        """The short way for a single site, if it is well inside and its block is in memory."""
        grid = self.grid
        if self.clipped or grid.crs is not None:
            return None
        across, down = grid.in_pixels(point.lon.item(), point.lat.item())
        if not (0 <= across < grid.width and 0 <= down < grid.height):
            return None
        (top, row), (left, column) = divmod(int(down), _BLOCK), divmod(int(across), _BLOCK)
        block = BLOCKS.get((self._owner, top * grid.blocks_across + left))
        return None if block is None else block[row * _BLOCK + column, :, None].copy()

    def cell_values(self, points: Points) -> Floats:
        """One row for each band: the value of the pixel that holds each point, or NaN."""
        if len(points) == 1 and (own := self._loaded_pixel(points)) is not None:
            return own
        column, row, inside = self._inside(points)
        values = self.pixels(
            np.minimum(column.astype(np.intp), self.grid.width - 1),
            np.minimum(row.astype(np.intp), self.grid.height - 1),
        )
        values[np.flatnonzero(~inside)] = np.nan
        return values.T

    def sample(self, points: Points) -> Floats:
        """Bilinear between pixel centres, and level beyond the outermost ones.

        A pixel with no data has no value, and no weight in its neighbours'.
        """
        column, row, inside = self._inside(points)
        column, row = (column - 0.5).clip(0, self.grid.width - 1), (row - 0.5).clip(0, self.grid.height - 1)
        left, top = column.astype(np.intp), row.astype(np.intp)
        right, bottom = np.minimum(left + 1, self.grid.width - 1), np.minimum(top + 1, self.grid.height - 1)
        across, down = column - left, row - top
        corners = self.pixels(np.r_[left, right, left, right], np.r_[top, top, bottom, bottom]).reshape(4, -1)
        known = corners == corners
        inside &= known[(across >= 0.5) + 2 * (down >= 0.5), np.arange(len(points))]
        weights = known * [(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down]
        total = (weights * np.where(known, corners, 0)).sum(axis=0)
        return (total / np.where(inside, weights.sum(axis=0), np.nan)).round(6)


class SlopeLayer(RasterLayer):
    """Stores heights in metres, and answers with the slope of each pixel in degrees."""

    kind = "terrain"

    @cached_property
    def heights(self) -> RasterLayer:
        return RasterLayer(self.info, self.folder, bundled=self.bundled)

    def sample(self, points: Points) -> Floats:
        return self.cell_values(points)[0]

    def resolution_at(self, points: Points) -> Floats:
        """The size in metres of the pixels that each point's slope comes from."""
        return self.grid.cell_metres(*self.grid.position(points))

    @lazy
    def _resolutions(self) -> dict[tuple[float, float], int]:
        return {}

    def resolution_near(self, lon: float, lat: float) -> int:
        """The same for one site, in whole metres. It is found once for each tenth of a degree."""
        square = (lon * 10 // 1, lat * 10 // 1)
        if square not in self._resolutions:
            middle = Points(lon=np.array([square[0] + 0.5]) / 10, lat=np.array([square[1] + 0.5]) / 10)
            self._resolutions[square] = round(self.resolution_at(middle).item())
        return self._resolutions[square]

    def _read(self, file: rasterio.DatasetReader, window: Window) -> Floats:
        """Central differences, or one-sided ones beside an edge or missing data."""
        wider = Window(window.col_off - 1, window.row_off - 1, window.width + 2, window.height + 2)
        part = wider.intersection(Window(0, 0, file.width, file.height))
        heights = np.full((wider.height, wider.width), np.nan)
        top, left = part.row_off - wider.row_off, part.col_off - wider.col_off
        heights[top : top + part.height, left : left + part.width] = super()._read(file, part)[0]
        centre = heights[1:-1, 1:-1]

        def rise(before: Floats, after: Floats) -> Floats:
            back, ahead = centre - before, after - centre
            return np.where(np.isnan(back), ahead, np.where(np.isnan(ahead), back, (back + ahead) / 2))

        across = rise(heights[1:-1, :-2], heights[1:-1, 2:])
        down = rise(heights[:-2, 1:-1], heights[2:, 1:-1])
        (columns_east, rows_east), (columns_north, rows_north) = self.grid.pixels_per_metre(window)
        east = across * columns_east + down * rows_east
        north = across * columns_north + down * rows_north
        return np.degrees(np.arctan(np.hypot(east, north)))[None]
