"""Latitudes and longitudes as people write them."""

import re
import unicodedata
from typing import Literal

from .errors import InputError
from .links import is_link, link_point
from .numbers import parse_number
from .text import Text, quoted

Axis = Literal["lat", "lon"]

_HEMISPHERES = {
    "n": ("lat", 1), "s": ("lat", -1), "e": ("lon", 1), "w": ("lon", -1),
    "с": ("lat", 1), "ю": ("lat", -1), "в": ("lon", 1), "з": ("lon", -1), "е": ("lon", 1),
}  # fmt: skip
_SIDE = r"[nsewе]|[сю]\.? ?ш\.?|[вз]\.? ?д\.?|[сювз]"
_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[-+])?(?P<degrees>{_PART})"
    rf"(?:(?: ?[°d:] ?| )(?:(?P<minutes>{_PART})(?:(?: ?[':] ?| )(?:(?P<seconds>{_PART}) ?\"?)?)?)?)?"
    rf" ?(?P<after>{_SIDE})?",
    re.ASCII,
)
_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰", "°") | dict.fromkeys("′’‘`´ʹ", "'") | dict.fromkeys("″”“ʺ", '"') | dict.fromkeys("−–—‐‑‒", "-")
)
_LONGEST = 80
_DECIMAL = re.compile(r"\d{1,3}\.\d{1,20}", re.ASCII)
_SPELT_MARKS = (
    (re.compile(r"(?<=\d) ?(?:град(?:ус[а-я]*)?\.?|гр\.?|deg(?:rees?)?)|(?<=\d)[оo*](?= ?\d|$)"), "°"),
    (re.compile(r"(?<=\d) ?(?:мин(?:ут[а-я]*)?\.?|min)"), "'"),
    (re.compile(r"(?<=\d) ?(?:сек(?:унд[а-я]*)?\.?|sec)"), '"'),
    (re.compile(r"(?<![\d.,])(\d{1,3})-(\d\d?)-(?=\d)"), r"\1°\2'"),
    (re.compile(r"(?<![\d.,'])(\d\d)-(?=[0-5]\d[.,]\d)"), r"\1°"),
    (re.compile(r"[\"']([.,]\d+)(?=$| ?[a-zа-я])"), r"\1"),  # 12".5, as surveyors write 12.5"
)
# Excel takes 42:52:12 for a duration, and may show it as a time on one of the first days of 1900.
_DURATION = re.compile(
    r"(?:(\d) days?,?|1900-01-0(\d)|0?(\d)\.01\.1900|0?1/0?(\d)/1900)[ t](\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?)", re.ASCII
)
_GEOPOINT = re.compile(r"(-?\d{1,2}\.\d+)(, ?| )(-?\d{1,3}\.\d+)(?:\2-?\d+(?:\.\d+)?){1,2}", re.ASCII)
_LAT_LABEL, _LON_LABEL = r"(?:lat(?:itude)?|широта|ш)\b[.:= ]*", r"(?:lo?ng?|longitude|долгота|д)\b[.:= ]*"
_LABELLED = (
    re.compile(rf"{_LAT_LABEL}(?P<lat>.+?)[,; ]+{_LON_LABEL}(?P<lon>.+)"),
    re.compile(rf"{_LON_LABEL}(?P<lon>.+?)[,; ]+{_LAT_LABEL}(?P<lat>.+)"),
)
_NAMES = {"lat": Text("Latitude"), "lon": Text("Longitude")}


def visible(text: str) -> str:
    """Without the marks of direction, zero-width spaces and soft hyphens that come with pasted text."""
    return text if text.isprintable() else "".join(c for c in text if unicodedata.category(c) != "Cf")


def _tidy(value: object) -> str:
    text = " ".join(visible(str(value)).lower().translate(_MARKS).replace("''", '"').split())
    if duration := _DURATION.fullmatch(text):
        *days, hours, rest = duration.groups()
        return f"{24 * int(next(filter(None, days))) + int(hours)}{rest}"
    for spelt, mark in _SPELT_MARKS:
        text = spelt.sub(mark, text)
    return text.removeprefix("'")


def _read(text: str) -> tuple[float, str | None] | None:
    """Degrees, and the axis if a letter names it."""
    match = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if not match or (match["before"] and match["after"]):
        return None
    parts = [float(part.replace(",", ".")) for part in match.group("degrees", "minutes", "seconds") if part]
    side = match["before"] or match["after"]
    # Rounding gives exactly sixty seconds, or sixty minutes and no seconds.
    is_over_sixty = any(part > 60 for part in parts[1:]) or (parts[1:2] == [60] and any(parts[2:]))
    if is_over_sixty or any(part % 1 for part in parts[:-1]) or (side and match["sign"]):
        return None
    axis, sign = _HEMISPHERES[side[0]] if side else (None, -1 if match["sign"] == "-" else 1)
    return sign * sum(part / 60**i for i, part in enumerate(parts)), axis


def parse_angle(value: object, axis: Axis) -> float:
    """Decimal degrees, or degrees, minutes and seconds.

    >>> parse_angle("42°52'12\\" с.ш.", "lat")
    42.87
    """
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        value = float(value)
    read = (value, None) if isinstance(value, float) and abs(value) <= 180 else _read(_tidy(value))
    name = _NAMES[axis]
    if read is None or not isinstance(read[0], float) or abs(read[0]) > (90 if axis == "lat" else 180):
        raise InputError(
            Text(
                "{name} {value} is not an angle in range. Write degrees such as 42.87 or 42°52'12\"; "
                "for metres use x, y and crs.",
                name=name,
                value=quoted(value),
            )
        )
    if read[1] not in (None, axis):
        raise InputError(
            Text(
                "{name} {value} has the letter of the other axis. Swap the two.",
                name=name,
                value=quoted(value),
            )
        )
    return read[0]


def parse_pair(value: object) -> tuple[float, float] | None:
    """Latitude and longitude from one text, in that order unless letters say otherwise.

    None if the text can be read in no way, or in more than one.
    """
    text = _tidy(value).strip("()[] ")
    if len(text) > 2 * _LONGEST:
        return None
    if geopoint := _GEOPOINT.fullmatch(text):  # a survey app adds the height and the accuracy
        text = f"{geopoint[1]};{geopoint[3]}"
    if labelled := _LABELLED[0].fullmatch(text) or _LABELLED[1].fullmatch(text):
        text = f"{labelled['lat']};{labelled['lon']}"
    readings = set()
    for gap in re.finditer(r" ?[;,/] ?| |(?<=[nsew.])(?=\d\d°)", text):
        first, second = _read(text[: gap.start()]), _read(text[gap.end() :])
        if first and second and not (first[1] and first[1] == second[1]):
            lat, lon = (second, first) if first[1] == "lon" or second[1] == "lat" else (first, second)
            if abs(lat[0]) <= 90 and abs(lon[0]) <= 180:
                readings.add((gap[0] == " ", lat[0], lon[0]))
    # A comma or semicolon outranks a bare space.
    best = [reading for reading in readings if not reading[0]] or list(readings)
    return best[0][1:] if len(best) == 1 else None


def parse_position(value: object) -> tuple[float, float] | None:
    """Latitude and longitude from a pair of angles or a link. A link that holds no point is an error.

    >>> parse_position("geo:42.87,74.59"), parse_position("42.87 74.59 760.0 4.5"), parse_position("Ош")
    ((42.87, 74.59), (42.87, 74.59), None)
    """
    text = visible(str(value)).strip()
    if text.isalpha():  # a plain name, which need not be tried against every form of an angle
        return None
    return link_point(text) if is_link(text) else parse_pair(text)


def parse_box(text: str, name: str, *, wraps: bool = False) -> tuple[float, float, float, float]:
    """West, south, east and north. A box that ``wraps`` may cross the antimeridian, or have no size."""
    if text.count(",") == 3:
        west, south, east, north = (parse_number(part, name) for part in text.split(","))
        if south <= north if wraps else west < east and south < north and max(-west, -south, east, north) <= 180:
            return west, south, east, north
    raise InputError(
        Text("{name} must be WEST,SOUTH,EAST,NORTH in degrees, not {value}.", name=name, value=quoted(text))
    )
