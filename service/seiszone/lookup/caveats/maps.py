"""The caveats on what imported maps say."""

from collections.abc import Iterator

import numpy as np

from seiszone_data.layers.isolines import IsolineLayer
from seiszone_data.text import Text, joined

from ...codes.common.caveat import Caveat, needing
from ...codes.common.flags import Verdict
from ...codes.common.values import Basis, Mask, Sampled, any_of, anywhere
from ...codes.common.zoning import Quantity
from ..assessment import Assessment
from ..microzonation import unused_map
from ..overlaps import SAME_ON_A_MAP, maps_of_values
from ..soils import unusable_soil_map

_ANOTHER_IS_WORSE = Text("Another imported map gives a higher hazard or a softer soil here than the one used.")
_THE_WORSE_COUNTS = Text(
    "The flags, the storey limit and the verdict follow the worse. If a map is out of date, remove it."
)


def has_maps_of_values(a: Assessment) -> bool:
    """Whether any map of the hazard or of the soil serves the sites' edition."""
    return bool(maps_of_values(a.sites))


def _unused_microzonation(a: Assessment) -> Sampled:
    return unused_map(a.sites, a.intensity.basis)


def _microzonation_unused(a: Assessment) -> str:
    name = _unused_microzonation(a).layer_name
    if a.rules.zoning.microzonation_clause:
        return Text("The microzonation map {name} covers the site, but your value is used. Compare with it.", name=name)
    return Text(
        "The microzonation map {name} covers the site, but is not applied to this structure. Compare with it.",
        name=name,
    )


def _has_unusable_soil_map(a: Assessment) -> Mask:
    is_covered = unusable_soil_map(a.sites).found
    return anywhere(is_covered) and is_covered & (a.soil < 0)


def _map_differs(a: Assessment) -> Iterator[tuple[Quantity, Mask]]:
    for quantity in a.rules.zoning.quantities:
        regional = a.regional[quantity.name]
        if regional.mapped.layers:
            differs = np.abs(regional.mapped.value - regional.value) >= SAME_ON_A_MAP
            yield quantity, differs & (regional.basis != Basis.map)


def _hidden_maps(a: Assessment) -> str:
    hidden = [
        Text(
            "The map {hidden} gives {name} = {value} here, but {used} comes before it.",
            hidden=each.worst.layer_name,
            name=each.name,
            value=each.printed(each.worst.value.item()),
            used=each.used.layer_name,
        )
        for each in a.hidden_maps
    ]
    return joined([*dict.fromkeys(hidden), _THE_WORSE_COUNTS])


def _is_barred(a: Assessment) -> Mask:
    """Where a caveat of the code makes the site unfavourable."""
    of_the_code = (*a.rules.caveats, *a.rules.regional_caveats)
    return any_of(caveat.sites_of(a) for caveat in of_the_code if caveat.least_verdict == Verdict.unfavourable)


def _is_barred_by_other_map(a: Assessment) -> Mask:
    if not a.hidden_maps:
        return False
    is_barred = np.zeros(len(a), dtype=bool)
    is_barred[a.hides_a_worse_map] = _is_barred(a.by_worst_maps)
    return is_barred & np.logical_not(_is_barred(a))


def _in_weak_faces(a: Assessment, *, leaky: bool) -> Iterator[tuple[Quantity, Mask]]:
    """Where a value that is used comes from an area that one level bounds, or with ``leaky`` more than two."""
    for quantity in a.rules.zoning.accelerations:
        regional = a.regional[quantity.name]
        for number, layer in enumerate(regional.mapped.layers):
            if isinstance(layer, IsolineLayer) and a.sites.points is not None:
                is_used = (regional.mapped.which == number) & (regional.basis == Basis.map)
                is_held, is_leaky = layer.weak_faces(a.sites.points)
                yield quantity, is_used & (is_leaky if leaky else is_held)


def _map_readings(a: Assessment, places: Iterator[tuple[Quantity, Mask]]) -> Iterator[dict[str, str]]:
    """For a single site, what to say of each quantity in doubt."""
    for quantity, where in places:
        if anywhere(where):
            regional = a.regional[quantity.name]
            yield {
                "name": quantity.name,
                "layer": regional.mapped.layer_name,
                "value": a.rules.zoning.printed(quantity, regional.mapped.value[0]),
                "used": a.rules.zoning.printed(quantity, regional.value[0]),
            }


def _differing_maps(a: Assessment) -> str:
    return joined(
        Text("The map {layer} gives {name} = {value} here, and {used} is used.", **reading)
        for reading in _map_readings(a, _map_differs(a))
    )


def _held_maps(a: Assessment) -> str:
    return joined(
        Text(
            "Only one level of the map {layer} bounds the site, and the code gives no rule for that. "
            "{name} is held at {value}; the true value may be higher or lower.",
            **reading,
        )
        for reading in _map_readings(a, _in_weak_faces(a, leaky=False))
    )


def _leaky_maps(a: Assessment) -> str:
    return joined(
        Text(
            "An isoline near the site is broken or mislabelled, so {name} = {value} may be in the wrong band. "
            "Run: seiszone layer check {layer}",
            **reading,
        )
        for reading in _map_readings(a, _in_weak_faces(a, leaky=True))
    )


ON_THE_MAPS = needing(
    has_maps_of_values,
    Caveat(
        "microzonation_unused",
        Text("A microzonation map covers the site, but is not applied."),
        where=lambda a: _unused_microzonation(a).found,
        detail=_microzonation_unused,
    ),
    Caveat(
        "soil_map_unused",
        Text("A soil layer covers the site, but these rules class soils otherwise. Give the soil type."),
        where=_has_unusable_soil_map,
        detail=lambda a: Text(
            "The layer {name} covers the site, but these rules class soils otherwise. Give the soil type.",
            name=unusable_soil_map(a.sites).layer_name,
        ),
    ),
    Caveat(
        "mapped_soil",
        Text("The soil type comes from a map, not from a site investigation."),
        where=lambda a: a.mapped_soil.found,
        detail=lambda a: Text(
            "The soil type comes from the layer {name}. The code takes it from a site investigation.",
            name=a.mapped_soil.layer_name,
        ),
    ),
    Caveat(
        "map_differs",
        Text("The imported map gives another value here."),
        where=lambda a: any_of(where for _, where in _map_differs(a)),
        detail=_differing_maps,
    ),
    Caveat(
        "maps_disagree",
        joined([_ANOTHER_IS_WORSE, _THE_WORSE_COUNTS]),
        where=lambda a: a.hides_a_worse_map,
        detail=_hidden_maps,
    ),
    Caveat(
        "barred_by_other_map",
        Text("By another imported map than the one that is used, the code bans building here."),
        where=_is_barred_by_other_map,
        least_verdict=Verdict.unfavourable,
    ),
    Caveat(
        "map_held",
        Text("Only one level of the map bounds the site: the true value may be higher or lower."),
        where=lambda a: any_of(where for _, where in _in_weak_faces(a, leaky=False)),
        detail=_held_maps,
    ),
    Caveat(
        "map_leaky",
        Text("An isoline near the site is broken or mislabelled: the value may be in the wrong band."),
        where=lambda a: any_of(where for _, where in _in_weak_faces(a, leaky=True)),
        detail=_leaky_maps,
    ),
)
