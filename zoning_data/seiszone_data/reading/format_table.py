"""The one table of the formats that are read. The help, the docs, the page and the uploads are made from it.

It imports nothing heavy, since the command line needs it at start.
"""

import re
from pathlib import Path
from typing import Literal, NamedTuple

from ..errors import InputError
from ..text import Text, quoted

Kind = Literal["table", "vector", "raster", "picture", "archive"]
Use = Literal["sites", "layers", "places"]

_ANY_USE: tuple[Use, ...] = ("sites", "layers", "places")
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


class Format(NamedTuple):
    """One row of the table."""

    name: str
    endings: tuple[str, ...]
    kind: Kind
    reader: str = "gdal"
    """Which of the readers of its kind opens it."""
    drivers: tuple[str, ...] = ()
    """The only GDAL drivers that may open it."""
    signature: bytes = b""
    """A pattern for the start of its content."""
    uses: tuple[Use, ...] = _ANY_USE

    def starts(self, head: bytes) -> bool:
        """Whether a file that starts with these bytes may be of this format."""
        return re.match(self.signature, head.removeprefix(_BYTE_ORDER_MARK), re.DOTALL) is not None


FORMATS = (
    Format("CSV and other delimited text", (".csv", ".tsv", ".txt", ".xyz"), "table", "text"),
    Format(
        "Excel", (".xlsx", ".xlsm", ".xlsb"), "table", "workbook", signature=rb"PK.*?(\[Content_Types\]|xl/|docProps/)"
    ),
    Format(
        "Excel 97–2003",
        (".xls",),
        "table",
        "workbook",
        signature=rb"\xd0\xcf\x11\xe0|(?i:\s*<(.*?<)?(table|workbook)\b)",
    ),
    Format("OpenDocument spreadsheet", (".ods",), "table", "workbook", signature=rb"PK.*?opendocument\.spreadsheet"),
    Format("JSON records", (".json", ".jsonl", ".ndjson"), "table", "json", signature=rb"\s*(\{|\[\s*[{\[\]])"),
    Format("Parquet and GeoParquet", (".parquet", ".geoparquet"), "table", "parquet", (), rb"PAR1", ("sites",)),
    Format("GeoPackage", (".gpkg",), "vector", drivers=("GPKG",), signature=rb"SQLite format 3\0"),
    Format("Shapefile", (".shp",), "vector", drivers=("ESRI Shapefile",), signature=rb"\0\0\x27\x0a"),
    Format("File Geodatabase", (".gdb",), "vector", drivers=("OpenFileGDB",)),
    Format("GeoJSON", (".geojson", ".json", ".geojsonl"), "vector", "json", ("GeoJSON",), rb"\s*\{"),
    Format("Esri JSON", (".json",), "vector", "json", ("ESRIJSON",), rb"\s*\{"),
    Format("GPX", (".gpx",), "vector", drivers=("GPX",), signature=rb"\s*<(.*?<)?gpx\b"),
    Format("KML", (".kml",), "vector", drivers=("LIBKML", "KML"), signature=rb"\s*<"),
    Format("KMZ", (".kmz",), "vector", drivers=("LIBKML",), signature=rb"PK"),
    Format("MapInfo TAB", (".tab",), "vector", drivers=("MapInfo File",), signature=rb"(?i)\s*!table"),
    Format("MapInfo MIF", (".mif",), "vector", drivers=("MapInfo File",), signature=rb"(?i)\s*version"),
    Format("DXF", (".dxf",), "vector", "ezdxf", signature=rb"\s*(0|999)\s|AutoCAD"),
    Format("GeoTIFF", (".tif", ".tiff"), "raster", drivers=("GTiff",), uses=("layers",)),
    Format("ASCII grid", (".asc",), "raster", drivers=("AAIGrid",), uses=("layers",)),
    Format("NetCDF", (".nc", ".nc4", ".grd"), "raster", "gdal", ("netCDF",), rb"CDF[\1\2]|\x89HDF", ("layers",)),
    Format("Surfer ASCII grid", (".grd",), "raster", "gdal", ("GSAG",), rb"DSAA", ("layers",)),
    Format("Surfer 6 grid", (".grd",), "raster", "gdal", ("GSBG",), rb"DSBB", ("layers",)),
    Format("Surfer 7 grid", (".grd",), "raster", "gdal", ("GS7BG",), rb"DSRB", ("layers",)),
    Format("SRTM HGT", (".hgt",), "raster", drivers=("SRTMHGT",), uses=("layers",)),
    Format("JPEG", (".jpg", ".jpeg"), "picture", "picture", uses=("layers",)),
    Format("PNG", (".png",), "picture", "picture", uses=("layers",)),
    Format("TIFF", (".tif", ".tiff"), "picture", "picture", uses=("layers",)),
    Format("PDF", (".pdf",), "picture", "picture", uses=("layers",)),
    Format("Zip", (".zip",), "archive", "zip", signature=rb"PK\x03\x04"),
)


def formats(*kinds: Kind, use: Use | None = None) -> list[Format]:
    """The rows of these kinds, or of any, that serve this use."""
    return [row for row in FORMATS if (not kinds or row.kind in kinds) and (use is None or use in row.uses)]


def endings(*kinds: Kind, use: Use | None = None) -> tuple[str, ...]:
    """The endings of those rows, each once."""
    return tuple(dict.fromkeys(ending for row in formats(*kinds, use=use) for ending in row.endings))


def format_of(path: Path) -> Format | None:
    """The first row with the file's ending."""
    return next((row for row in FORMATS if path.suffix.lower() in row.endings), None)


def named_formats(use: Use) -> str:
    """The formats that serve a use, for the help."""
    return ", ".join(row.name for row in formats(use=use))


def ending_for(head: bytes) -> str:
    """The ending for a file of sites that came with no name, by the start of its content.

    >>> ending_for(b'<?xml version="1.0"?><gpx>'), ending_for(b"[{}]"), ending_for(b"lat,lon")
    ('.gpx', '.json', '.csv')
    """
    if re.match(rb"PK\x03\x04.{26}[^\0]*\.kml", head, re.DOTALL):
        return ".kmz"
    if re.match(rb"[^<]{0,20}<(.*?<)??kml\b", head, re.DOTALL):  # its descriptions may hold HTML tables
        return ".kml"
    rows = [row for row in formats(use="sites") if row.signature and ".kmz" not in row.endings]
    return next((row.endings[0] for row in rows if row.starts(head)), ".csv")


_UNPACK = Text("Unpack it, and give the file inside, or pack that as a zip.")
_NOT_READ = (
    ("DWG", ".dwg", rb"AC10\d\d\0", Text("Save it as DXF in your CAD program, or with the free ODA File Converter.")),
    ("RAR", ".rar", rb"Rar!\x1a\x07", _UNPACK),
    ("7z", ".7z", rb"7z\xbc\xaf\x27\x1c", _UNPACK),
)
UNSUPPORTED_ENDINGS = tuple(ending for _, ending, _, _ in _NOT_READ)


def refuse_unsupported(path: Path) -> None:
    """Say what to do with a format that users often bring and we do not read, whatever the file is called."""
    with path.open("rb") as file:
        head = file.read(8)
    by_content = [row for row in _NOT_READ if re.match(row[2], head)]
    for name, _, _, remedy in by_content or [row for row in _NOT_READ if row[1] == path.suffix.lower()]:
        message = Text(
            "{file} is a {kind} file, which seiszone does not read. {remedy}",
            file=quoted(path.name),
            kind=name,
            remedy=remedy,
        )
        raise InputError(message)
