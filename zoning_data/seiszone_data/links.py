"""The point in a link to a web map. Nothing is downloaded, so the link itself must hold the numbers."""

import re
from typing import NamedTuple
from urllib.parse import unquote_plus

from .errors import InputError
from .text import Text, quoted

_LONGEST = 4000
_NUMBER = r"-?\d{1,3}(?:\.\d+)?(?![\d.])"
_LAT, _LON = f"(?P<lat>{_NUMBER})", f"(?P<lon>{_NUMBER})"
_LAT_LON, _LON_LAT = f"{_LAT} ?, *{_LON}", f"{_LON} ?, *{_LAT}"
_DMS = r"(?P<{0}>\d\d)°(?P<{0}_min>\d\d?)'(?P<{0}_sec>\d\d?(?:\.\d+)?)\""

LINK = r"\b(?:https?://|geo: ?-?\d|www\.|(?:[a-z0-9-]+\.)+[a-z]{2,6}/)"
"""How a link starts, in lower case."""


class _Service(NamedTuple):
    """How to know a service's links, and where they keep a point: a pin comes before the middle of the view."""

    address: str
    points: tuple[str, ...]


_SERVICES = (
    _Service(r"^geo:", (rf"[?&]q={_LAT_LON}", rf"^geo: ?(?!0,0\b(?!\.)){_LAT_LON}")),
    _Service(
        r"\bgoogle\.[a-z.]+/maps|\b(?:maps|earth)\.google\.|\bmaps\.apple\.",
        (
            rf"^.*!3d{_LAT}!4d{_LON}",  # the last: earlier ones are places that the user looked at before
            rf"[?&](?:q|query|destination|daddr|coordinate)=(?:loc: ?)?{_LAT_LON}",
            rf"/(?:place|search)/{_LAT_LON}",
            rf"(?:/place/|/search/|[?&]q=){_DMS.format('lat')}n {_DMS.format('lon')}e",
            rf"!2d{_LON}!3d{_LAT}",
            rf"/@{_LAT_LON}",
            rf"[?&](?:ll|center|viewpoint)={_LAT_LON}",
        ),
    ),
    _Service(
        r"\b(?:yandex|ya)\.[a-z.]+/(?:maps|navi|map-widget)|\bmaps\.yandex\.",
        (
            rf"[?&](?:whatshere\[point\]|pt|poi\[point\])={_LON_LAT}",
            rf"[?&]text={_LAT_LON}",
            rf"[?&]ll={_LON_LAT}",
        ),
    ),
    _Service(r"\b2gis\.", (rf"/{_LON_LAT}", rf"[?&]m={_LON_LAT}")),
    _Service(
        r"\b(?:openstreetmap|osm)\.org",
        (
            rf"^(?=.*[?&]mlat={_LAT}).*[?&]mlon={_LON}",
            rf"[?&](?:query|marker)={_LAT_LON}",
            rf"[#&]map=[\d.]+/{_LAT}/{_LON}",
            rf"^(?=.*[?&]lat={_LAT}).*[?&]lon={_LON}",
        ),
    ),
)
_SHORTENED = r"\bgoo\.gl/maps|\bmaps\.app\.goo\.gl/|\bg\.co/kgs|\bgo\.2gis\.|/maps/-/|\.org/go/"
_ROUTE = r"/maps/dir/[^?]|[?&]rtext=|/directions\b|/routesearch/|[?&]pt=[^&]*~"

MAP_LINK = "|".join([_SHORTENED, *(service.address for service in _SERVICES)])
"""What only a link to a map has, in lower case."""


def is_link(text: str) -> bool:
    """Whether the text holds a link, to a map or to anything else."""
    return ("/" in text or ":" in text) and re.search(LINK, text[:200].lower()) is not None


def _degrees(match: re.Match[str], axis: str) -> float:
    parts = match.groupdict()
    return float(parts[axis]) + float(parts.get(f"{axis}_min", 0)) / 60 + float(parts.get(f"{axis}_sec", 0)) / 3600


def link_point(text: str) -> tuple[float, float]:
    """The latitude and longitude in a link, in WGS 84.

    >>> link_point("https://yandex.ru/maps/?ll=74.59%2C42.87&z=15")
    (42.87, 74.59)
    """
    link = " ".join(unquote_plus(text[:_LONGEST]).lower().split())
    if re.search(_ROUTE, link):
        raise InputError(
            Text("The link {link} shows a route or several points. Give a link to one point.", link=quoted(text))
        )
    patterns = next((service.points for service in _SERVICES if re.search(service.address, link)), ())
    for pattern in patterns:
        if match := re.search(pattern, link):
            lat, lon = _degrees(match, "lat"), _degrees(match, "lon")
            if abs(lat) <= 90 and abs(lon) <= 180:
                return lat, lon
    raise InputError(
        Text(
            "The link {link} holds no coordinates that can be read, and a shortened link is not opened here. Open it "
            "in a browser, and copy the point's coordinates or the full address from Google, Yandex, 2GIS or "
            "OpenStreetMap.",
            link=quoted(text),
        )
    )
