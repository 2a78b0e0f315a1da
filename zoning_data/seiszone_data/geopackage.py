"""The GeoPackages that we write ourselves, in WGS 84."""

import sqlite3
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import shapely

from .arrays import Geometries

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


@dataclass(frozen=True)
class Table:
    """The features of one table: their geometries, and their values by column."""

    geometries: Geometries
    columns: dict[str, list[Any]]

    def __len__(self) -> int:
        return len(self.geometries)

    def row(self, index: int) -> dict[str, Any]:
        return {name: values[index] for name, values in self.columns.items()}


def sqlite_address(path: PurePath) -> str:
    """SQLite refuses a host in a file's address, so a network share goes into the path.

    >>> from pathlib import PureWindowsPath
    >>> sqlite_address(PureWindowsPath("//server/share/a b.gpkg")), sqlite_address(PureWindowsPath("C:/a.gpkg"))
    ('file:////server/share/a%20b.gpkg', 'file:///C:/a.gpkg')
    """
    address = path.as_uri()
    return address if address.startswith("file:///") else address.replace("file://", "file:////", 1)


def _opened(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{sqlite_address(path.resolve())}?mode=ro&immutable=1", uri=True))


def table_names(path: Path) -> list[str]:
    with _opened(path) as db:
        return [name for (name,) in db.execute("SELECT table_name FROM gpkg_contents ORDER BY rowid")]


def read_table(path: Path, name: str) -> Table:
    """Read through sqlite3: importing GDAL's vector side and pandas would double a lookup's start-up."""
    with _opened(path) as db:
        cursor = db.execute(f'SELECT * FROM "{name}" ORDER BY fid')
        rows = cursor.fetchall()
        columns = {field[0]: [row[i] for row in rows] for i, field in enumerate(cursor.description)}
    del columns["fid"]
    blobs = columns.pop("geom", [None] * len(rows))
    wkb = [blob and blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] for blob in blobs]
    return Table(shapely.from_wkb(np.array(wkb, dtype=object)), columns)


def write_table(path: Path, name: str, geometries: Geometries | None, columns: Mapping[str, Any]) -> None:
    """Add a table to the file; with no geometries, an attribute table."""
    import geopandas
    import pandas
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    frame = pandas.DataFrame(dict(columns))
    if geometries is not None:
        frame = geopandas.GeoDataFrame(frame, geometry=list(geometries), crs="EPSG:4326")
    # A fixed date makes equal data give equal bytes, and so equal versions.
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        pyogrio.write_dataframe(frame, path, layer=name, driver="GPKG", dataset_options={"VERSION": "1.2"})
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from error
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})
