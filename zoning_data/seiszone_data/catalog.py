"""The set of layers that answers come from, and the manifest that describes it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import shapely

from .cache import Cache
from .layers.base import COVERAGE_FILE, Layer, LayerInfo, checksum
from .layers.features import FeatureLayer
from .layers.indicative import IndicativeRaster, IndicativeZones
from .layers.isolines import IsolineLayer
from .layers.mosaic import TerrainMosaic
from .layers.raster import RasterLayer, SlopeLayer
from .layers.zones import ZoneLayer
from .places.format_1 import MergedPlacesLayer
from .places.listing import ListLayer, NoPlaces, PlacesLayer
from .places.supplied import GazetteerLayer
from .places.towns import TownsLayer

BUNDLED = Path(__file__).parent / "bundled"
FORMAT = 2

_KINDS = {
    kind.kind: kind
    for kind in (
        FeatureLayer,
        GazetteerLayer,
        IndicativeRaster,
        IndicativeZones,
        IsolineLayer,
        ListLayer,
        MergedPlacesLayer,
        PlacesLayer,
        RasterLayer,
        SlopeLayer,
        TerrainMosaic,
        TownsLayer,
        ZoneLayer,
    )
}

L = TypeVar("L", bound=Layer)


def open_layer(info: LayerInfo, folder: Path, *, bundled: bool = False, cache: Cache | None = None) -> Layer:
    """The layer that ``info`` describes. No file is read yet."""
    return _KINDS[info.kind](info, folder, bundled=bundled, cache=cache)


def seal(info: LayerInfo, folder: Path) -> LayerInfo:
    """Index a layer whose file has been written, and give it checksums and a version."""
    layer = open_layer(info, folder)
    layer.save_index()
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    checksums = {path.relative_to(folder).as_posix(): checksum(path) for path in files}
    version = checksums[layer.file_name]
    if COVERAGE_FILE in checksums:
        version = hashlib.sha256((version + checksums[COVERAGE_FILE]).encode()).hexdigest()
    return replace(info, checksums=checksums, version=version[:12])


def manifest_text(layers: Sequence[LayerInfo], **more: object) -> str:
    manifest = {"format": FORMAT, **more, "layers": [asdict(info) for info in layers]}
    return json.dumps(manifest, ensure_ascii=False, indent=1) + "\n"


class Catalog:
    """An unchanging set of layers. Where several share a role, the earlier one comes first."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self.layers = tuple(layers)
        self._selections: dict[object, list[Any]] = {}

    @cached_property
    def version(self) -> str:
        """Changes whenever an answer could."""
        described = json.dumps([asdict(replace(layer.info, checksums={})) for layer in self.layers])
        return hashlib.sha256(described.encode()).hexdigest()[:12]

    @property
    def answering(self) -> list[Layer]:
        """All but those that are only drawn."""
        return [layer for layer in self.layers if layer.info.role != "water"]

    def serving(self, code: str) -> list[Layer]:
        return [layer for layer in self.answering if layer.info.code in (None, code)]

    def select(self, role: str | tuple[str, ...], code: str | None, kind: type[L]) -> list[L]:
        """The layers of a class that have the role, or one of the roles, and serve an edition."""
        key = role, code, kind
        if (selected := self._selections.get(key)) is None:
            roles = (role,) if isinstance(role, str) else role
            selected = self._selections[key] = [
                layer
                for layer in self.layers
                if layer.info.role in roles and layer.info.code in (None, code) and isinstance(layer, kind)
            ]
        return selected

    def first(self, role: str, code: str | None, kind: type[L]) -> L:
        return self.select(role, code, kind)[0]

    def find(self, role: str, code: str | None, kind: type[L]) -> L | None:
        """The first, if there is one: not every code has a list."""
        selected = self.select(role, code, kind)
        return selected[0] if selected else None

    @property
    def lists(self) -> list[ListLayer]:
        """The settlement lists of all the editions that have one."""
        return [layer for layer in self.layers if isinstance(layer, ListLayer)]

    def places(self, code: str) -> PlacesLayer:
        """The located rows of an edition's list. There are none if it has no list, or no layer of places."""
        return self.find("places", code, PlacesLayer) or NoPlaces(code)

    @property
    def towns(self) -> TownsLayer:
        """Those that are known by name, listed or not."""
        return self.first("towns", None, TownsLayer)

    def country(self, letters: str) -> shapely.Geometry:
        table = self.first("countries", None, ZoneLayer).table
        return table.geometries[table.columns["country"].index(letters)]


@cache
def bundled_catalog() -> Catalog:
    manifest = json.loads((BUNDLED / "manifest.json").read_text(encoding="utf-8"))
    infos = [LayerInfo(**entry) for entry in manifest["layers"]]
    return Catalog([open_layer(info, BUNDLED / info.name, bundled=True) for info in infos])
