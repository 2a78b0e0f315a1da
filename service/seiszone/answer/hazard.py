"""The regional hazard of a single site, and where it came from."""

from collections.abc import Iterator, Sequence
from typing import Any

from seiszone_data.layers.isolines import IsolineLayer
from seiszone_data.text import Text, joined

from ..codes.common.values import BASES, Basis
from ..codes.common.zoning import Quantity
from ..lookup.assessment import Assessment
from ..lookup.columns import Reading, mapped_column, regional_column
from ..lookup.pictures import doubt_at
from ..lookup.settlements import FoundBy
from ..query.places import Place
from .results import Figure, Hazard, Isoline, MapReading, SiteCaveat


def how_found(a: Assessment, place: Place) -> str:
    """Why the site counts as in its settlement."""
    listed = a.listed
    if listed.found_by.item() == FoundBy.name:
        return Text("It was chosen by name.")
    if listed.found_by.item() == FoundBy.boundary:
        return Text("The site is inside its imported boundary.")
    if listed.found_by.item() == FoundBy.outline:
        return Text("The site is inside its outline from {source}.", source=listed.outline_source)
    assert listed.places is not None
    return Text(
        "The site is {km:.1f} km from its centre; up to {reach:g} km counts as inside.",
        km=place.distance_km,
        reach=listed.places.reach_km[listed.places.feature_of_row[listed.row.item()]],
    )


def _map_names(a: Assessment) -> str:
    governing = (a.regional[quantity.name] for quantity in a.rules.zoning.governing)
    names = [regional.mapped.layer_name for regional in governing if regional.basis.item() == Basis.map]
    return ", ".join(dict.fromkeys(names))


def _origin(a: Assessment, place: Place | None, for_design: bool) -> Iterator[str]:
    """Where the value came from. Of an estimate, of no value and of a name that is astray, a caveat says that."""
    basis, zoning = a.basis.item(), a.rules.zoning
    if basis == Basis.given:
        yield Text("The hazard is the one that you gave. Whether it is fit for design is your call.")
    elif basis == Basis.microzonation and for_design:
        yield Text(
            "Code value: the site's own, from the microzonation map {name} ({clause}). Nothing is added for the soil.",
            name=a.zoned.used.layer_name,
            clause=zoning.microzonation_clause,
        )
    elif basis == Basis.microzonation:
        yield Text("Read from the microzonation map {name}.", name=a.zoned.used.layer_name)
    elif basis == Basis.list and place and not a.listed.astray:
        yield Text("Code value: {name} in the settlement list ({where}).", name=place.name, where=zoning.list_clause)
        yield how_found(a, place)
    elif basis == Basis.map and for_design:
        yield Text(
            "Code value: read from the imported map {name} ({clause}).", name=_map_names(a), clause=zoning.map_clause
        )
    elif basis == Basis.map:
        yield Text("Read from the imported map {name}.", name=_map_names(a))


def _map_reading(a: Assessment, quantity: Quantity) -> MapReading:
    mapped = a.regional[quantity.name].mapped
    value = mapped_column(quantity).reading(a).value
    layer = mapped.layer_of(0)
    doubt = doubt_at(layer, a.sites.points)
    could_be = [doubt["low_label"], doubt["high_label"]] if doubt else []
    if not isinstance(layer, IsolineLayer) or a.sites.points is None:
        return MapReading(quantity.name, value, mapped.layer_name, [], False, True, could_be)
    bounds = layer.bounds(a.sites.points)
    isolines = [Isoline(level, round(km, 3)) for level, km in bounds.isolines]
    return MapReading(quantity.name, value, mapped.layer_name, isolines, bounds.held, not bounds.leaky, could_be)


def with_ends(name: str, reading: Reading) -> dict[str, Any]:
    """A reading as the fields of a result."""
    if reading.estimated:
        return {name: reading.value, f"{name}_low": reading.low, f"{name}_high": reading.high}
    return {name: reading.value}


def describe_hazard(a: Assessment, place: Place | None, caveats: Sequence[SiteCaveat], for_design: bool) -> Hazard:
    """Its summary says where the value came from, and then why it is not for design, if it is not."""
    zoning = a.rules.zoning
    clause_of = {Basis.list: zoning.list_clause, Basis.map: zoning.map_clause}
    own_fields: dict[str, Any] = {}
    figures, bases, maps = {}, {}, []
    for quantity in zoning.quantities:
        regional = a.reported(quantity)
        basis = regional.basis.item()
        reading = regional_column(quantity).reading(a)
        bases[quantity.name] = BASES[basis]
        figures[quantity.name] = Figure(quantity.label, *reading, clause_of.get(basis, ""))
        if hasattr(Hazard, quantity.name):
            own_fields |= with_ends(quantity.name, reading)
        if regional.mapped.layer_of(0):
            maps.append(_map_reading(a, quantity))
    sentences = [*_origin(a, place, for_design), *(caveat.text for caveat in caveats if caveat.bars_design)]
    return Hazard(
        basis=BASES[a.basis.item()],
        for_design=for_design,
        summary=joined(sentences) if len(sentences) > 1 else sentences[0],
        bases=bases,
        figures=figures,
        maps=maps,
        **own_fields,
    )
