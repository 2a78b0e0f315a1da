"""The options of a query. Python arguments, command-line options and HTTP parameters all come from here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from .files import Files

Number = float | str | None


def option(kind: type, group: str, about: str, *, goes_with: str = "") -> Any:
    """A field that is an option. One of the kind ``Path`` takes files: see ``files.supplied_files``.

    ``goes_with`` names the file option without which this one means nothing.
    """
    return field(default=None, metadata={"kind": kind, "group": group, "about": about, "goes_with": goes_with})


def _log_option(kind: type, about: str) -> Any:
    return option(kind, "ground", about, goes_with="borehole")


@dataclass(kw_only=True)
class Query:
    """What a user says of a site. Each value is as typed; nothing is checked yet."""

    place: str | None = option(
        str, "position", 'A listed settlement: "Бишкек", "Арал, Тюпский", or an id such as kg:1626.'
    )
    lat: Number = option(str, "position", "Latitude: 42.87 or 42°52'12\".")
    lon: Number = option(str, "position", "Longitude: 74.59 or 74°35'24\".")
    x: Number = option(float, "position", "Easting in the system named by crs.")
    y: Number = option(float, "position", "Northing in the system named by crs.")
    crs: str | int | None = option(str, "position", "Coordinate system of x and y, such as EPSG:28413.")
    code: str | None = option(
        str, "code", "Code edition: kg-2024, kz-2017, uz-2016, tm-2018, or its two letters. Default: by country."
    )
    agr: Number = option(float, "hazard", "Your own rock acceleration agR in g (Kazakhstan: 475 years).")
    agr_2475: Number = option(float, "hazard", "Your own agR for 2475 years, in g (Kazakhstan).")
    intensity: Number = option(str, "hazard", "Your own regional intensity: 8 or >9 (Kazakhstan: 475 years).")
    intensity_2475: Number = option(str, "hazard", "Your own intensity for 2475 years (Kazakhstan).")
    intensity_a: Number = option(str, "hazard", "Intensity A, more often than once in 500 years (Turkmenistan).")
    intensity_b: Number = option(str, "hazard", "Intensity B, once in 500 to 5000 years (Turkmenistan).")
    intensity_c: Number = option(str, "hazard", "Intensity C, rarer than once in 5000 years (Turkmenistan).")
    soil: str | int | None = option(
        str, "ground", "Soil type: IA, IB, II or III; in Uzbekistan and for dams I to III. Default: show all."
    )
    vs30: Number = option(float, "ground", "Mean shear-wave velocity of the top 30 m, in m/s.")
    vs10: Number = option(float, "ground", "The same for the top 10 m; goes with vs30.")
    profile: str | Sequence[tuple[float, float]] | None = option(
        str, "ground", 'Layers from the top, as metres:m/s, such as "5:180 10:320 15:600".'
    )
    borehole: Files = option(Path, "ground", "A borehole log as CSV or a workbook, for the soil type. Repeat for more.")
    groundwater: Number = _log_option(str, "Depth of groundwater below the borehole's top, in metres, or none.")
    grade: Number = _log_option(float, "Depth of the planned grade below that top, in metres; negative for a fill.")
    grade_elevation: Number = _log_option(float, "The planned grade as an elevation, if the log has its top's.")
    wetting: bool | str | None = _log_option(str, "yes if a rise of groundwater and wetting are forecast.")
    improves_with_depth: bool | str | None = _log_option(
        str, "yes to confirm that the ground improves with depth, below 30 m too. Types IA and IB need it."
    )
    special_site: bool | str | None = _log_option(
        str, "yes for a transport structure on a flood plain, in a river bed or on another special site."
    )
    relief: Number = option(int, "ground", "Relief category 1 to 4 of Table 6.4.")
    relief_position: Number = option(float, "ground", "0 at the foot of the rise to 1 at its top. Default: 1.")
    st: Number = option(float, "ground", "Topographic factor ST, if not from the relief category.")
    present: str | Sequence[str] | None = option(
        list,
        "ground",
        "Flags known to be present: a flag's id, or liquefiable, karst, landslide and the like.",
    )
    absent: str | Sequence[str] | None = option(list, "ground", "Ids of the flags known to be absent.")
    fault_strip_km: Number = option(
        float, "ground", "A fault line this near makes surface_fault possible. Default: 2. Not a code value."
    )
    use: str | None = option(
        str, "building", "What is built: school, hospital, dwelling, школа… It sets the class and the storey limit."
    )
    capacity: Number = option(int, "building", "How many people a venue holds; it decides its class.")
    purpose_class: str | int | None = option(str, "building", "Purpose class I to IV of Table 7.2.")
    storeys: Number = option(int, "building", "Storeys above ground, as Table 7.3 counts them.")
    height: Number = option(float, "building", "Height in metres, to check against Table 9.2.")
    system: str | None = option(str, "building", "Structural system, such as rc-moment-frame; it sets q.")
    walls: str | None = option(str, "building", "How RC walls are made, cast or large-panel: their row of Table 9.2.")
    q: Number = option(float, "building", "Behaviour factor. Default: the system's, or 1.")
    structure: str | None = option(
        str,
        "structure",
        "building (the default), bridge, tunnel, interchange, culvert, embankment, service-tunnel, dam or "
        "non-pressure.",
    )
    road_class: str | int | None = option(str, "structure", "I to V, IIIп, IVп, expressway, arterial or industrial.")
    length: Number = option(float, "structure", "Of a bridge or tunnel, in metres.")
    hydraulic_class: str | int | None = option(str, "structure", "Class I to IV of a dam.")
    service_life: Number = option(float, "structure", "In years, for a hydraulic structure or a Turkmen bridge.")
    level: str | None = option(str, "structure", "The earthquake of a Turkmen bridge: DE or MCE.")
    period: Number = option(float, "structure", "The fundamental period of a pier, or T1 for records, in seconds.")
    beta: str | Sequence[tuple[float, float]] | None = option(
        str, "structure", 'Your dynamic factor for a Turkmen bridge, as period:value, such as "0:1 0.1:2.5 3:0.8".'
    )
    periods: str | Sequence[float] | None = option(
        str, "spectrum", 'Periods in seconds, such as "0.3 0.6 1.2". The corner periods are always added.'
    )


class Option(NamedTuple):
    name: str
    kind: type
    about: str
    goes_with: str = ""

    @property
    def takes_files(self) -> bool:
        """Whether its values are files, and not text."""
        return self.kind is Path


def described(kind: Any, groups: Sequence[str] = ()) -> list[Option]:
    """The options among the fields of a dataclass: those of some groups, or all."""
    return [
        Option(entry.name, entry.metadata["kind"], entry.metadata["about"], entry.metadata["goes_with"])
        for entry in fields(kind)
        if not groups or entry.metadata["group"] in groups
    ]


def options(*groups: str) -> list[Option]:
    """The options of some groups, or all of them."""
    return described(Query, groups)


def column_option(what: str) -> Any:
    return option(str, "file", f"The column of {what}. Default: found by its header.")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """What a user says of a table or a file of sites."""

    lat_column: str | None = column_option("latitudes")
    lon_column: str | None = column_option("longitudes")
    x_column: str | None = column_option("eastings")
    y_column: str | None = column_option("northings")
    coordinates_column: str | None = column_option('"lat, lon" pairs')
    wkt_column: str | None = column_option("WKT geometries")
    place_column: str | None = column_option("the listed settlement that each site is in")
    soil_column: str | None = column_option("soil types, or none")
    class_column: str | None = column_option("purpose classes, or none")
    use_column: str | None = column_option("what is built on each site, or none")
    storeys_column: str | None = column_option("storeys, or none")
    parcel_column: str | None = option(
        str, "file", "The rows are corner points: join those with one value in this column into a parcel, or all."
    )
    closed_lines: str | None = option(
        str, "file", "What a line that ends where it starts is: parcel (the default), or route for a ring road."
    )
    crs: str | int | None = option(str, "file", "The file's coordinate system, such as EPSG:32643, if it names none.")
    layer: str | None = option(str, "file", "Which layer or sheet, if the file has several.")
    encoding: str | None = option(str, "file", "Of the file's text, such as cp1251. Default: detected.")


def screening_options() -> list[Option]:
    """How to read the sites, and what holds for all of them that have no value of their own."""
    of_a_site = options("code", "hazard", "ground", "building", "structure")
    for_many = [each for each in of_a_site if not each.takes_files and not each.goes_with]
    return [*for_many, *described(Layout)]
