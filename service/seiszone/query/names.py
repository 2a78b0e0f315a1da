"""What a place's name means: a listed settlement first, and else a town that is known."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely

from seiszone_data.catalog import Catalog
from seiszone_data.errors import AmbiguousPlaceError, PlaceError, UnknownPlaceError
from seiszone_data.layers.zones import ZoneLayer
from seiszone_data.places.areas import STRAY_KM, areas_of
from seiszone_data.places.names import split_areas
from seiszone_data.places.search import Hit, name_index
from seiszone_data.places.towns import Town
from seiszone_data.places.vicinity import vicinity_of
from seiszone_data.plane import Points
from seiszone_data.text import Text, joined, quoted

from ..codes.common.edition import Edition
from .places import describe_place

_LEAST_TOWN = 10_000
"""People. A smaller namesake of a listed settlement is not worth a warning."""
_DWARFS = 10
"""A town with so many times the people of its namesakes is the one that is meant."""
_SAME_TOWN_KM = 10.0
_LONGEST_NAME = 200


class Meaning(NamedTuple):
    """A listed row, a town, or both."""

    hit: Hit | None
    town: Town | None = None
    """Beside a row: the town that it is, if the name was only the town's; or else a larger namesake."""

    @property
    def town_feature(self) -> int:
        """As ``Facts.town`` holds it."""
        return self.town.feature if self.town else -1

    def centre(self, catalog: Catalog) -> Points | None:
        """None for a row that is not located."""
        if self.hit is None:
            return catalog.towns.centres[self.town_feature : self.town_feature + 1]
        places = catalog.places(self.hit.code)
        feature = places.feature_of_row.get(self.hit.index)
        return None if feature is None else places.centres[feature : feature + 1]


def list_to_search(edition: Edition | None) -> str | None:
    """Whose rows a name may mean: with no edition, any country's. One that has no list has no rows."""
    return None if edition is None else edition.list_id or edition.id


def _towns_named(catalog: Catalog, text: str, edition: Edition | None) -> list[Town]:
    name, areas = split_areas(text[:_LONGEST_NAME])
    towns = [town for town in catalog.towns.named(name) if all(town.lies_in(area) for area in areas)]
    return [town for town in towns if edition is None or town.country == edition.country]


def _is_larger_namesake(catalog: Catalog, town: Town, hit: Hit) -> bool:
    if town.row_id == hit.id or town.population < _LEAST_TOWN:
        return False
    centre = catalog.towns.centres[town.feature : town.feature + 1]
    places = catalog.places(hit.code)
    if (feature := places.feature_of_row.get(hit.index)) is not None:
        is_elsewhere = places.centres.km_to(centre).item(feature) > _SAME_TOWN_KM
        return is_elsewhere and town.population > places.table.columns["population"][feature]
    areas = areas_of(catalog.first("districts", None, ZoneLayer))
    return bool(town.row_id or areas.km_outside(hit.row, shapely.Point(centre.xy[:, 0])) > STRAY_KM)


def _larger_namesake(catalog: Catalog, towns: Sequence[Town], hits: Sequence[Hit]) -> Town | None:
    for town in towns:
        if all(_is_larger_namesake(catalog, town, hit) for hit in hits):
            return town
    return None


def _ambiguous(catalog: Catalog, text: str, hits: Sequence[Hit], town: Town | None) -> PlaceError:
    sentences = [
        Text(
            "{count} listed settlements are named {name}. Choose one by its id, such as {id}, or add "
            "the district after a comma.",
            count=len(hits),
            name=quoted(text),
            id=hits[0].id,
        )
    ]
    if town:
        sentences.append(Text("For the town {town}, ask for {other}.", town=town.name, other=town.address))
    return AmbiguousPlaceError(joined(sentences), [describe_place(catalog, hit) for hit in hits])


def _unknown(catalog: Catalog, text: str, code: str | None) -> PlaceError:
    alike = [describe_place(catalog, hit) for hit in name_index(catalog).suggest(text, code)]
    advice = Text("Give the site's coordinates.")
    if alike:
        names = ", ".join(f"{place.name} ({place.id})" for place in alike[:3])
        advice = Text("Did you mean {names}? If not, give the site's coordinates.", names=names)
    return UnknownPlaceError(joined([Text("No listed settlement is named {name}.", name=quoted(text)), advice]), alike)


def _one_town(catalog: Catalog, text: str, towns: Sequence[Town]) -> Town:
    """The largest, if the others are far smaller or are parts of it."""
    largest, *others = towns
    km = catalog.towns.centres.km_to(catalog.towns.centres[largest.feature : largest.feature + 1])
    rivals = [
        town for town in others if km[town.feature] > _SAME_TOWN_KM and _DWARFS * town.population >= largest.population
    ]
    if rivals:
        choices = "; ".join(f"{town.name} ({town.country}): {town.address}" for town in (largest, *rivals))
        message = Text(
            "No listed settlement is named {name}, and several towns are or were. Ask for one of these: {choices}.",
            name=quoted(text),
            choices=choices,
        )
        raise AmbiguousPlaceError(message)
    return largest


def _at_the_site(catalog: Catalog, hits: list[Hit], site: Points) -> list[Hit]:
    return [hit for hit in hits if hit.index in vicinity_of(catalog, hit.code).rows_around(site)]


def _town_at_the_site(catalog: Catalog, towns: list[Town], site: Points) -> list[Town]:
    km = catalog.towns.centres.km_to(site)
    return [town for town in towns if km[town.feature] <= STRAY_KM]


def find_meaning(
    catalog: Catalog, text: str, edition: Edition | None, *, areas: Sequence[str] = (), site: Points | None = None
) -> Meaning:
    """The one place that a name means. Neither a repeated name nor a near miss is guessed.

    ``areas`` and the site's own position tell namesakes apart. One that none of them fits settles nothing.
    """
    index, code = name_index(catalog), list_to_search(edition)
    hits = index.find(text, code, areas)
    towns = all_towns = _towns_named(catalog, text, edition)
    for area in areas:
        hits = [hit for hit in hits if hit.lies_in(area)] or hits
        towns = [town for town in towns if town.lies_in(area)] or towns
    if site is not None:
        hits_here = _at_the_site(catalog, hits, site)
        towns = _town_at_the_site(catalog, towns, site)
        hits = hits_here or ([] if towns and len(hits) != 1 else hits)

    if hits:
        is_placed = site is not None or any(all(hit.lies_in(area) for hit in hits) for area in areas)
        namesake = None if is_placed else _larger_namesake(catalog, all_towns, hits)
        if len(hits) > 1:
            raise _ambiguous(catalog, text, hits, namesake)
        return Meaning(hits[0], namesake)
    if not towns:
        raise _unknown(catalog, text, code)
    town = _one_town(catalog, text, towns)
    return Meaning(next(iter(index.find(town.row_id, code)), None), town)
