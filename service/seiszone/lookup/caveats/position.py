"""The caveats on where the site is, and on its settlement."""

from collections.abc import Iterator

import numpy as np

from seiszone_data.arrays import Floats
from seiszone_data.countries import COUNTRY_NAMES
from seiszone_data.places.towns import Town
from seiszone_data.text import Text, joined

from ...codes.common.caveat import Caveat
from ...codes.common.values import NOISE, Mask, any_of, anywhere
from ...codes.common.zoning import Quantity
from ..assessment import Assessment
from ..settlements import FoundBy


def has_names(a: Assessment) -> bool:
    """Whether the user named the settlement or the town of any site."""
    return a.sites.facts.has_names


def _is_any_listed(a: Assessment) -> bool:
    return a.listed.is_any_listed


def _listed_otherwise(a: Assessment) -> Iterator[tuple[Quantity, Floats, Mask]]:
    """For each quantity that the user gave: the list's value, and where it is another."""
    listed_values = a.listed.listing.values if a.listed.listing else {}
    for quantity in a.rules.zoning.quantities:
        if quantity.name in a.stated.given and quantity.name in listed_values:
            listed = listed_values[quantity.name].take(a.listed.row)
            yield quantity, listed, np.abs(listed - a.stated.given[quantity.name]) > NOISE


def _given_differs(a: Assessment) -> str:
    return joined(
        Text(
            "The list gives {name} = {value} here. Your value is used.",
            name=quantity.name,
            value=a.rules.zoning.printed(quantity, listed[0]),
        )
        for quantity, listed, differs in _listed_otherwise(a)
        if anywhere(differs)
    )


def _higher_neighbour(a: Assessment) -> str:
    listing, places = a.listed.listing, a.listed.places
    assert listing is not None and places is not None
    row = a.listed.higher_neighbour.item()
    quantity = a.rules.zoning.governing[0]
    return Text(
        "{name} ({id}), {km:.1f} km away, is listed higher: {value}. Name it if the site is there.",
        name=listing.rows[row].name,
        id=listing.row_id(row),
        km=a.listed.km_to_centres.item(places.feature_of_row[row]),
        value=a.rules.zoning.printed(quantity, listing.values[quantity.name][row]),
    )


def _in_higher_outline(a: Assessment) -> str:
    listing = a.listed.listing
    assert listing is not None
    row = int(a.listed.outlined.value.item()) - 1
    quantity = a.rules.zoning.governing[0]
    return Text(
        "The site is also inside the outline of {name} ({id}), which is listed higher: {value}. Name it if the site "
        "is there.",
        name=listing.rows[row].name,
        id=listing.row_id(row),
        value=a.rules.zoning.printed(quantity, listing.values[quantity.name][row]),
    )


def _town_named(a: Assessment) -> Town:
    return a.sites.catalog.towns.towns[a.sites.facts.town.item()]


def _town_is_the_row(a: Assessment) -> Mask:
    facts = a.sites.facts
    has_both = (facts.town >= 0) & (facts.named >= 0)
    if not anywhere(has_both) or a.listed.listing is None:
        return False
    return has_both & (a.sites.catalog.towns.row_numbers[a.listed.listing.code][facts.town] == facts.named + 1)


def _has_larger_namesake(a: Assessment) -> Mask:
    facts = a.sites.facts
    return (facts.town >= 0) & (facts.named >= 0) & np.logical_not(_town_is_the_row(a))


def _unlisted_town(a: Assessment) -> str:
    town = _town_named(a)
    return Text(
        "{name} ({country}) is not listed: no settlement list has it under any name that is known. Its position is "
        "from GeoNames.",
        name=town.name,
        country=COUNTRY_NAMES[town.country],
    )


def _larger_namesake(a: Assessment) -> str:
    town = _town_named(a)
    return Text(
        "The listed {name} is used. A larger town, {town} ({country}), bears that name or once did. If you mean "
        "that one, ask for {other}.",
        name=a.listed.own_row.name,
        town=town.name,
        country=COUNTRY_NAMES[town.country],
        other=town.address,
    )


def _has_whole_degrees(a: Assessment) -> Mask:
    if (points := a.sites.points) is None:
        return False
    is_whole = points.lon == np.floor(points.lon)
    return anywhere(is_whole) and is_whole & (points.lat == np.floor(points.lat)) & a.sites.facts.is_typed


ON_THE_POSITION: tuple[Caveat[Assessment], ...] = (
    Caveat(
        "unlocated",
        Text("The settlement has no known location, so no layer was checked."),
        where=lambda a: a.sites.points is None and a.listed.row >= 0,
        detail=lambda a: Text(
            "{name} has no known location, so no layer was checked. Add its lat and lon.", name=a.listed.own_row.name
        ),
    ),
    Caveat(
        "unlisted_town",
        Text("The town is not listed. It was found by its name in GeoNames."),
        where=lambda a: (a.sites.facts.town >= 0) & (a.sites.facts.named < 0),
        needs=has_names,
        detail=_unlisted_town,
    ),
    Caveat(
        "other_name",
        Text("The list does not print this name. GeoNames gives it as an old or other name of the settlement."),
        where=_town_is_the_row,
        needs=has_names,
        detail=lambda a: Text(
            "The list does not print this name. GeoNames gives it as an old or other name of {name}.",
            name=a.listed.own_row.name,
        ),
    ),
    Caveat(
        "larger_namesake",
        Text("The listed settlement is used, but a larger town bears the same name. Check which is meant."),
        where=_has_larger_namesake,
        needs=has_names,
        detail=_larger_namesake,
    ),
    Caveat(
        "at_centre",
        Text("The flags, and any value from a map, describe the settlement's centre only."),
        where=lambda a: a.sites.facts.at_centre,
        detail=lambda a: Text(
            "The flags, and any value from a map, describe the settlement's centre only. Add the site's lat and lon."
        ),
    ),
    Caveat(
        "abroad",
        Text("The site is not in the country of this code."),
        where=lambda a: ~a.sites.home,
        detail=lambda a: Text(
            "The site is not in {country}, yet {title} is applied as asked.",
            country=COUNTRY_NAMES[a.sites.edition.country],
            title=a.title,
        ),
    ),
    Caveat(
        "near_border",
        Text(
            "The site is within 2 km of a border, where outlines disagree. Check the country, and set the code if "
            "it is wrong."
        ),
        where=lambda a: anywhere(a.sites.near_border) and a.sites.near_border & ~a.sites.facts.at_centre,
    ),
    Caveat(
        "whole_degrees",
        Text("Both coordinates are whole degrees. Check that no minutes were lost."),
        where=_has_whole_degrees,
    ),
    Caveat(
        "far_from_centre",
        Text("The site is over 15 km from the settlement's centre. The listed value holds only inside it."),
        where=lambda a: a.listed.far_from_named,
        needs=has_names,
        detail=lambda a: Text(
            "The site is {km:.0f} km from the centre of {name}. The listed value holds only inside the settlement.",
            km=a.listed.km_from_named.item(),
            name=a.listed.own_row.name,
        ),
    ),
    Caveat(
        "beyond_outline",
        Text(
            "The site is outside the known outline of the settlement that it names. The listed value holds only "
            "inside the settlement, and the places next to it may be listed higher."
        ),
        where=lambda a: a.listed.beyond_named_outline,
        needs=has_names,
    ),
    Caveat(
        "higher_neighbour",
        Text("A settlement that is listed higher is also near. Name the settlement that the site is in."),
        where=lambda a: a.listed.higher_neighbour >= 0,
        needs=_is_any_listed,
        detail=_higher_neighbour,
    ),
    Caveat(
        "by_outline",
        Text(
            "The settlement was found by an outline from open data, which is no legal boundary and may be old or "
            "displaced. Check that the site is in it."
        ),
        where=lambda a: a.listed.found_by == FoundBy.outline,
        needs=_is_any_listed,
    ),
    Caveat(
        "higher_outline",
        Text("The site is also in the outline of a settlement that is listed higher. Name the one that it is in."),
        where=lambda a: a.listed.in_higher_outline,
        needs=_is_any_listed,
        detail=_in_higher_outline,
    ),
    Caveat(
        "given_differs",
        Text("The list gives another value here. Yours is used."),
        where=lambda a: any_of(differs for *_, differs in _listed_otherwise(a)),
        needs=_is_any_listed,
        detail=_given_differs,
    ),
)
