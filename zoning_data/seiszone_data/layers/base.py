"""What every layer has: a description, a file, and an area of which it speaks."""

import hashlib
import io
import sqlite3
import threading
import weakref
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import shapely

from ..arrays import Bools, Floats, Geometries
from ..cache import Cache, key_of
from ..errors import StoreError
from ..geopackage import Table, read_table
from ..lazy import lazy
from ..plane import Points
from ..text import Text

COVERAGE_FILE = "coverage.gpkg"
INDEX_FILE = "index-1.npz"
"""Derived from the layer's own file. The number changes with its layout; a missing one is rebuilt and cached."""

PREPARED = threading.Lock()
"""Hold it to use a layer's prepared geometry, which GEOS changes as it goes."""

_VERIFIED_BYTES = 64_000_000  # a larger file is checked by ``verify`` only, or every start would wait for it


@dataclass(frozen=True, kw_only=True)
class LayerInfo:
    """What the manifest says of a layer."""

    name: str
    role: str
    kind: str
    source: str
    version: str = ""
    licence: str | None = None
    code: str | None = None
    """The edition it belongs to, or none if it serves them all."""
    settings: dict[str, Any] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)


def _packed(arrays: dict[str, Any]) -> bytes:
    """What ``np.savez_compressed`` writes, at a level that takes under half its time."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return packed.getvalue()


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def damaged(path: Path, *, bundled: bool, layer: str | None = None) -> StoreError:
    if bundled:
        return StoreError(Text("{file} is damaged or missing. Reinstall seiszone.", file=path))
    if layer:
        return StoreError(
            Text(
                "{file} is damaged or missing. To keep the other layers, run seiszone layer remove {name} and import "
                "it again. seiszone layer restore goes back to before it was added.",
                file=path,
                name=layer,
            )
        )
    return StoreError(
        Text(
            "{file} is damaged or missing. Go back to the last whole version with: seiszone layer restore",
            file=path,
        )
    )


class Layer:
    """A folder of files, opened when first used."""

    kind: ClassVar[str]
    file_name: ClassVar[str] = "layer.gpkg"

    def __init__(self, info: LayerInfo, folder: Path, *, bundled: bool, cache: Cache | None = None) -> None:
        self.info = info
        self.folder = folder
        self.bundled = bundled
        self.cache = cache or Cache()
        self._columns: dict[str, Floats] = {}
        self._verified: set[Path] = set()

    @property
    def path(self) -> Path:
        return self.folder / self.file_name

    def _damaged(self, path: Path) -> StoreError:
        return damaged(path, bundled=self.bundled, layer=self.info.name)

    def _expected_checksum(self, path: Path) -> str | None:
        return self.info.checksums.get(path.relative_to(self.folder).as_posix())

    def _verify(self, path: Path) -> None:
        expected = self._expected_checksum(path)
        if expected and path not in self._verified and (not path.is_file() or checksum(path) != expected):
            raise self._damaged(path)
        self._verified.add(path)

    def verify(self) -> None:
        """Check every file against its checksum."""
        for name in self.info.checksums:
            if name != INDEX_FILE or (self.folder / name).exists():
                self._verify(self.folder / name)

    def verify_used(self) -> None:
        """Check what an answer would: the files that are read, unless they are large. Each is hashed once."""
        for name in self.info.checksums:
            if name in (self.file_name, COVERAGE_FILE) or (name == INDEX_FILE and (self.folder / name).exists()):
                with self.reading(self.folder / name):
                    pass

    @contextmanager
    def reading(self, path: Path) -> Iterator[Path]:
        """Turn a wrong checksum, or a failure to read one of the layer's files, into an error that names it."""
        try:
            if not self.bundled and path.stat().st_size <= _VERIFIED_BYTES:
                self._verify(path)
            yield path
        except (OSError, ValueError, sqlite3.Error, zipfile.BadZipFile) as error:
            raise self._damaged(path) from error

    @cached_property
    def table(self) -> Table:
        with self.reading(self.path) as path:
            return read_table(path, "features")

    def column(self, name: str) -> Floats:
        """A column of numbers, with one more NaN at the end for "no feature" (-1)."""
        if name not in self._columns:
            self._columns[name] = np.array([*self.table.columns[name], None], dtype=float)
        return self._columns[name]

    @property
    def complete(self) -> bool:
        """Whether having nothing at a place that it covers means that there is nothing there."""
        return bool(self.info.settings.get("complete"))

    @cached_property
    def coverage(self) -> shapely.Geometry | None:
        """The area of which the layer speaks, if it is limited."""
        if COVERAGE_FILE not in self.info.checksums:
            return None
        with self.reading(self.folder / COVERAGE_FILE) as path:
            area = read_table(path, "coverage").geometries[0]
        shapely.prepare(area)
        return area

    @cached_property
    def _coverage_box(self) -> tuple[Floats, bool]:
        return shapely.bounds(self.coverage), shapely.equals(self.coverage, shapely.envelope(self.coverage))

    def covers(self, points: Points) -> Bools:
        if self.coverage is None:
            return np.ones(len(points), dtype=bool)
        (west, south, east, north), is_box = self._coverage_box
        inside = (points.lon >= west) & (points.lon <= east) & (points.lat >= south) & (points.lat <= north)
        if not is_box:
            with PREPARED:
                inside[inside] = shapely.intersects_xy(self.coverage, points.lon[inside], points.lat[inside])
        return inside

    @property
    def clipped(self) -> bool:
        """Whether the user set a coverage, outside which the layer has no values."""
        return bool(self.info.settings.get("clipped"))

    def sample(self, points: Points) -> Floats:
        """The layer's value at each point, or NaN."""
        raise TypeError(f"A layer of {self.kind} has no values")

    def outlines(self) -> Geometries:
        """The lines across which the layer's answer can jump, besides the sides of its pixels."""
        return np.array([] if self.coverage is None else [self.coverage.boundary], dtype=object)

    def build_index(self) -> dict[str, Any]:
        """The arrays that make queries fast."""
        return {}

    def save_index(self) -> None:
        if arrays := self.build_index():
            (self.folder / INDEX_FILE).write_bytes(_packed(arrays))

    def index_loader(self) -> Callable[[], dict[str, Any]]:
        """For an index to call when it needs its arrays. It does not keep a replaced layer in memory."""
        layer = weakref.proxy(self)
        return lambda: layer.index_arrays

    @lazy
    def index_arrays(self) -> dict[str, Any]:
        """An index that the folder lacks is built once and cached, since the folder itself never changes."""
        if INDEX_FILE in self.info.checksums and (self.folder / INDEX_FILE).exists():
            with self.reading(self.folder / INDEX_FILE) as path, np.load(path) as arrays:
                return dict(arrays)
        key = key_of(INDEX_FILE, asdict(self.info))
        packed = self.cache.get(f"{self.info.name}~index", key, ".npz", lambda: _packed(self.build_index()))
        with np.load(io.BytesIO(packed)) as arrays:
            return dict(arrays)
