"""Find listed settlements by name, however it is spelt."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..catalog import Catalog
from .ids import SHORT_PREFIXES, SettlementId, parse_id
from .listing import Row, row_spellings
from .names import area_key, cyrillic_key, is_cyrillic, latin_key, split_areas, split_kind, starts_any

_LONGEST_NAME = 200

Editions = str | Collection[str] | None
"""Whose lists to search by name: one edition's, those of several, or with None one list for each country."""


def _letters(name: str) -> str:
    """The lists write one sound as both дж and ж."""
    return "".join(filter(str.isalnum, name.casefold())).replace("дж", "ж")


@dataclass(frozen=True, slots=True)
class Hit:
    """A row that a search found, with its list and its index there."""

    code: str
    index: int
    row: Row

    @property
    def id(self) -> str:
        return str(SettlementId(self.code, self.row.number))

    @property
    def country(self) -> str:
        """Its ISO letters."""
        return self.code[:2].upper()

    def is_named(self, area: str) -> bool:
        """A large city is an area of its own."""
        return area_key(area) == latin_key(self.row.name)

    def lies_in(self, area: str) -> bool:
        """Whether the country, oblast, district or council starts with this name."""
        row = self.row
        council, _ = split_kind(row.council)
        return starts_any(
            area, (self.country, row.oblast, row.district, council, *row.qualifier.split(), row.qualifier)
        )


class NameIndex:
    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        self.lists = {listing.code: listing for listing in catalog.lists}

    def _searched(self, code: Editions) -> Collection[str]:
        if code is None:
            return self._one_for_each_country
        return [code] if isinstance(code, str) else code

    @cached_property
    def _one_for_each_country(self) -> list[str]:
        """The edition that the country's short ids mean, or else its first."""
        chosen: dict[str, str] = {}
        for code, listing in self.lists.items():
            if code in SHORT_PREFIXES or listing.country not in chosen:
                chosen[listing.country] = code
        return list(chosen.values())

    def _names(self) -> Iterator[tuple[str, Hit]]:
        for code, listing in self.lists.items():
            places = self.catalog.places(code).table.columns
            found_as = dict(zip(places["number"], places["found_as"], strict=True))
            for index, row in enumerate(listing.rows):
                hit = Hit(code, index, row)
                yield from ((name, hit) for name in row_spellings(row) | {found_as.get(row.number, "")})

    def _keyed(self, key: Callable[[str], str]) -> dict[str, dict[str, Hit]]:
        hits: dict[str, dict[str, Hit]] = defaultdict(dict)
        for name, hit in self._names():
            hits[key(name)][hit.id] = hit
        hits.pop("", None)
        return dict(hits)

    @cached_property
    def _cyrillic(self) -> dict[str, dict[str, Hit]]:
        return self._keyed(cyrillic_key)

    @cached_property
    def _latin(self) -> dict[str, dict[str, Hit]]:
        return self._keyed(latin_key)

    def _spelt(self, name: str, codes: Collection[str], areas: Sequence[str]) -> list[Hit]:
        """Rows with the same letters come before those that only a folded key joins: Каракол is not Кара-Көл.

        A row in the ``areas`` comes before both.
        """
        if not is_cyrillic(name):
            return [hit for hit in self._latin.get(latin_key(name), {}).values() if hit.code in codes]
        hits = [hit for hit in self._cyrillic.get(cyrillic_key(name), {}).values() if hit.code in codes]
        for area in areas:
            hits = [hit for hit in hits if hit.lies_in(area)] or hits
        return [hit for hit in hits if _letters(name) in map(_letters, row_spellings(hit.row))] or hits

    def _named(self, name: str, codes: Collection[str], areas: Sequence[str]) -> list[Hit]:
        hits, typed = self._spelt(name, codes, areas), " ".join(name.casefold().split())
        bare, town = split_kind(name)
        if bare == typed or any(typed in row_spellings(hit.row) for hit in hits):
            return hits
        found = self._spelt(bare, codes, areas)
        # Only a list that names councils tells towns from villages.
        return [hit for hit in found if hit.row.town == town or not hit.row.council] or found or hits

    def _with_id(self, key: SettlementId) -> list[Hit]:
        listing = self.lists.get(key.code)
        if listing is None or not listing.has(key):
            return []
        index = key.number - 1
        return [Hit(key.code, index, listing.rows[index])]

    def find(self, text: str, code: Editions = None, likely_areas: Sequence[str] = ()) -> list[Hit]:
        """The rows with this id, or this name. An oblast, district or council may follow a comma.

        An id names its own edition, so only a single ``code`` that is another one rules it out.
        """
        text = text.strip()
        if len(text) > _LONGEST_NAME:
            return []
        if key := parse_id(text):
            is_ruled_out = isinstance(code, str) and code != key.code
            return [] if is_ruled_out else self._with_id(key)
        codes = self._searched(code)
        if hits := self._named(text, codes, likely_areas):
            return hits
        name, areas = split_areas(text)
        hits = self._named(name, codes, [*areas, *likely_areas])
        return [hit for hit in hits if all(hit.lies_in(area) for area in areas)]

    def is_listed_area(self, kind: str, area: str) -> bool:
        """Whether any list has an oblast, or a district, that starts with this name."""
        names = {getattr(row, kind) for listing in self.lists.values() for row in listing.rows}
        return starts_any(area, names)

    def suggest(self, text: str, code: Editions = None, limit: int = 8) -> list[Hit]:
        """The rows with this name, then those whose name starts so, then those spelt nearly so."""
        from rapidfuzz import fuzz, process

        key = latin_key(split_kind(split_areas(text[:_LONGEST_NAME])[0])[0])
        if not key:
            return []
        starting = sorted((name for name in self._latin if name.startswith(key)), key=len)
        alike = process.extract(key, list(self._latin), scorer=fuzz.ratio, score_cutoff=72, limit=3 * limit)
        begun = [hit for name in starting for hit in self._latin[name].values()]
        begun.sort(key=lambda hit: not (hit.row.town or not hit.row.council))
        near = [hit for name, _, _ in alike for hit in self._latin[name].values()]
        codes = self._searched(code)
        hits = self.find(text, code) + [hit for hit in begun + near if hit.code in codes]
        return list({hit.id: hit for hit in hits}.values())[:limit]


@lru_cache(maxsize=2)
def name_index(catalog: Catalog) -> NameIndex:
    return NameIndex(catalog)
