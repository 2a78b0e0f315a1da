"""What the lookup is asked about."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from seiszone_data.arrays import Bools, Ints
from seiszone_data.catalog import Catalog
from seiszone_data.lazy import lazy
from seiszone_data.plane import Points

from ..codes.common.edition import Edition
from ..codes.common.rulebook import Rulebook
from ..codes.common.situation import Statements
from ..codes.common.uses import purpose_classes
from ..codes.common.values import Mask, anywhere


@dataclass(frozen=True, kw_only=True)
class Facts:
    """What the user says of each site by itself."""

    soil: Ints
    """A position in ``SOILS``, or -1."""
    soil_source: Ints
    purpose: Ints
    """The purpose class, 1 to 4, or 0."""
    use: Ints
    """A position in ``USE_IDS``."""
    storeys: Ints
    named: Ints
    """The list row that the user named, or -1."""
    town: Ints
    """The feature of ``Catalog.towns`` that bears the name that the user gave, if that needs saying. Or -1."""
    at_centre: Bools
    """The point is that settlement's centre, not the site's own."""
    is_typed: Bools
    """The point is the user's own pair of coordinates, not a centre or a sample of a shape."""

    @classmethod
    def none(cls, count: int) -> Self:
        """Of sites of which nothing is said."""
        zero = np.zeros(count, dtype=np.int8)
        never = np.zeros(count, dtype=bool)
        unknown = np.full(count, -1)
        return cls(
            soil=unknown,
            soil_source=zero,
            purpose=zero,
            use=zero,
            storeys=zero,
            named=unknown,
            town=unknown,
            at_centre=never,
            is_typed=never,
        )

    @lazy
    def has_names(self) -> bool:
        """Whether the settlement or the town of any site is named."""
        return anywhere(self.named >= 0) or anywhere(self.town >= 0) or anywhere(self.at_centre)

    def __len__(self) -> int:
        return len(self.named)

    def __getitem__(self, which: Any) -> Self:
        return type(self)(**{each.name: getattr(self, each.name)[which] for each in fields(self)})


@dataclass(frozen=True, kw_only=True)
class Sites:
    """Sites under one rulebook. Either all of them have a position, or none has."""

    catalog: Catalog
    edition: Edition
    rules: Rulebook
    stated: Statements
    points: Points | None
    facts: Facts
    home: Bools
    """In the edition's own country. Its list and its estimate reach no farther."""
    near_border: Mask = False
    unused: Mapping[str, Mask] = field(default_factory=dict)
    """The options that were given but have no effect under these rules, and where."""
    at_worst: bool = False
    """Where maps of one kind overlap, the worst is read and not the first."""

    @classmethod
    def bare(cls, catalog: Catalog, edition: Edition, points: Points) -> Self:
        """Points in the edition's own country, of which nothing else is said."""
        return cls(
            catalog=catalog,
            edition=edition,
            rules=edition.rules_for(None),
            stated=Statements(),
            points=points,
            facts=Facts.none(len(points)),
            home=np.ones(len(points), dtype=bool),
        )

    def __len__(self) -> int:
        return len(self.home)

    @property
    def purpose(self) -> Ints:
        """The purpose class that is used: the one given, or the use's."""
        return purpose_classes(self.facts.use, self.facts.purpose, self.stated.scheme.capacity)

    def __getitem__(self, which: Ints) -> Self:
        def part(mask: Mask) -> Mask:
            return mask[which] if isinstance(mask, np.ndarray) else mask

        return replace(
            self,
            points=None if self.points is None else self.points[which],
            facts=self.facts[which],
            home=self.home[which],
            near_border=part(self.near_border),
            unused={option: part(where) for option, where in self.unused.items()},
        )

    def by_worst_maps(self) -> Self:
        """The sites, under the worst of the maps that overlap there."""
        return replace(self, at_worst=True)

    def without_names(self) -> Self:
        """The sites, known by their coordinates alone."""
        return replace(self, facts=replace(self.facts, named=np.full(len(self), -1)))

    def without_points(self) -> Self:
        """The sites, known by the names of their settlements alone."""
        return replace(self, points=None, facts=replace(self.facts, at_centre=np.zeros(len(self), dtype=bool)))
