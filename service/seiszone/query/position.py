"""From what a query says of a place to a point, a list row and a code edition."""

from typing import NamedTuple

import numpy as np

from seiszone_data.catalog import Catalog
from seiszone_data.coordinates import parse_angle, parse_position
from seiszone_data.countries import COUNTRY_NAMES
from seiszone_data.crs import parse_crs, to_wgs84
from seiszone_data.errors import InputError, OutsideCoverageError
from seiszone_data.grid_advice import grid_advice, wrong_zone
from seiszone_data.grids import has_another_prefix, northing_first
from seiszone_data.numbers import parse_number
from seiszone_data.plane import Points
from seiszone_data.text import Text, joined

from ..codes import NEWEST, NEWEST_WITH_LIST, find_edition
from ..codes.common.edition import Edition
from ..lookup.countries import COUNTRIES, SERVED, country_of, near_border, not_served, within_reach_of_a_code
from .hazard import given_hazard
from .names import find_meaning
from .options import Query


class Position(NamedTuple):
    """Where a site is, and the edition that applies there."""

    edition: Edition
    point: Points | None = None
    country: str = ""
    row: int = -1
    town: int = -1
    """As in ``Facts``."""
    at_centre: bool = False
    """The point is a settlement's centre, not the site's own."""
    near_border: bool = False


def _one(lon: float, lat: float) -> Points:
    return Points(lon=np.array([lon]), lat=np.array([lat]))


def _projected(query: Query) -> tuple[Points, Points]:
    if query.x is None or query.y is None:
        raise InputError(Text("Give x and y together, with their crs."))
    x, y = parse_number(query.x, "x"), parse_number(query.y, "y")
    if query.crs is None:
        raise InputError(joined([Text("x and y need their coordinate system."), grid_advice(x, y, option="crs")]))
    crs, eastings = parse_crs(str(query.crs)), np.array([x, y])
    if has_another_prefix(crs, eastings)[0] and not northing_first(crs, eastings[:1], eastings[1:]):
        raise InputError(joined([wrong_zone(crs), grid_advice(x, y, option="crs")]))
    lon, lat = np.nan_to_num(to_wgs84(crs, eastings, eastings[::-1]), posinf=0, neginf=0)
    return _one(lon[0], lat[0]), _one(lon[1], lat[1])


def _coordinates(query: Query, pasted: tuple[float, float] | None) -> tuple[Points, Points] | None:
    """The point, and where it would be with its two numbers swapped."""
    angles, metres = (
        (query.lat, query.lon) != (None, None),
        (query.x, query.y, query.crs) != (None, None, None),
    )
    if angles + metres + bool(pasted) > 1:
        raise InputError(Text("Give the position once: lat and lon, or x, y and crs."))
    if metres:
        return _projected(query)
    if angles and None in (query.lat, query.lon):
        raise InputError(Text("Give lat and lon together."))
    if pair := (parse_angle(query.lat, "lat"), parse_angle(query.lon, "lon")) if angles else pasted:
        return _one(pair[1], pair[0]), _one(*pair)
    return None


def outside_error(country: int, swapped_country: int, on_border: bool) -> OutsideCoverageError:
    if SERVED[swapped_country]:
        name = COUNTRY_NAMES[COUNTRIES[swapped_country]]
        advice = Text("With its two coordinates swapped it would be in {country}.", country=name)
    elif on_border:
        advice = Text("It is near a border: if the outline is wrong, give the code.")
    else:
        advice = Text("Check the coordinates.")
    return OutsideCoverageError(joined([not_served(country), advice]))


def find_position(catalog: Catalog, query: Query) -> Position:
    """From a name, coordinates, both, or only a code with the user's own hazard."""
    edition = None if query.code is None else find_edition(query.code)
    pasted = None if query.place is None else parse_position(query.place)
    points = _coordinates(query, pasted)
    row = town = -1
    at_centre = False
    if query.place is not None and not pasted:
        meaning = find_meaning(catalog, str(query.place), edition, site=points[0] if points else None)
        town = meaning.town_feature
        centre = meaning.centre(catalog)
        if meaning.hit:
            edition = edition or NEWEST_WITH_LIST[meaning.hit.code]
            row = meaning.hit.index
            if points is None:
                return Position(edition, centre, edition.country, row, town, at_centre=centre is not None)
        elif points is None and centre is not None:
            points, at_centre = (centre, centre), True
    if points is None:
        if edition is None or not given_hazard(query):
            raise InputError(Text("Give a place, or lat and lon, or a code with your own hazard values."))
        return Position(edition, country=edition.country)

    point, swapped = points
    country = country_of(catalog, point).item()
    on_border = near_border(catalog, point).item()
    is_in_reach = edition is not None and within_reach_of_a_code(country, on_border)
    if not SERVED[country] and not is_in_reach:
        raise outside_error(country, country_of(catalog, swapped).item(), on_border)
    edition = edition or NEWEST[COUNTRIES[country]]
    return Position(edition, point, COUNTRIES[country], row, town, at_centre, near_border=on_border)
