"""The caveats on maps that were read from pictures."""

from collections.abc import Iterator

import numpy as np

from seiszone_data.text import Text, joined

from ...codes.common.caveat import Caveat, needing
from ...codes.common.values import Basis, MapLayer, Mask, Sampled, any_of, anywhere
from ..assessment import Assessment
from ..pictures import describe_doubt, doubt_at, doubt_limits
from ..sampling import only
from .maps import has_maps_of_values


def _is_a_picture(layer: MapLayer) -> bool:
    return "error_km" in layer.info.settings


def _maps_used(a: Assessment) -> Iterator[Sampled]:
    """The readings of pictures that the hazard rests on."""
    for regional in a.regional.values():
        if any(map(_is_a_picture, regional.mapped.layers)):
            yield only(regional.mapped, regional.basis == Basis.map)
    for zoned in (a.zoned_ag, a.zoned_intensity):
        yield from (each for each in zoned if any(map(_is_a_picture, each.layers)))


def _in_doubt(a: Assessment) -> Mask:
    limits = (doubt_limits(used, a.sites.points) for used in _maps_used(a))
    return any_of(~np.isnan(each[1]) for each in limits if each)


def _pictures_used(a: Assessment) -> list[MapLayer]:
    layers = (used.layer_of(0) for used in _maps_used(a) if anywhere(used.found))
    return list(dict.fromkeys(layer for layer in layers if layer and _is_a_picture(layer)))


def _doubts(a: Assessment) -> str:
    doubts = ((layer, doubt_at(layer, a.sites.points)) for layer in _pictures_used(a))
    sentences = [describe_doubt(layer, doubt) for layer, doubt in doubts if doubt]
    return joined([*sentences, Text("The higher value is used. Not for design: read the code's own map.")])


def _errors(a: Assessment) -> str:
    return joined(
        Text(
            "The map {name} was read from a picture by a program, and is placed to within about {km:g} km.",
            name=layer.info.name,
            km=layer.info.settings["error_km"],
        )
        for layer in _pictures_used(a)
    )


ON_THE_PICTURES = needing(
    has_maps_of_values,
    Caveat(
        "picture_doubt",
        Text("Not for design: a picture of a map may show either of two classes here. The higher is used."),
        where=_in_doubt,
        detail=_doubts,
        bars_design=True,
    ),
    Caveat(
        "from_picture",
        Text("The map was read from a picture by a program."),
        where=lambda a: any_of(used.found_in(_is_a_picture) for used in _maps_used(a)),
        detail=_errors,
    ),
)
