"""The caveats on where the hazard comes from, and on the options that were given."""

import numpy as np

from seiszone_data.text import Text

from ...codes.common.caveat import Caveat
from ...codes.common.edition import NOT_COVERED
from ...codes.common.flags import Verdict
from ...codes.common.storey_limits import StoreyCheck
from ...codes.common.values import VALUE, Basis, Mask, any_of, anywhere
from ...codes.common.works import Works
from ..assessment import Assessment
from .position import has_names

_OF_A_BUILDING = ("use", "purpose_class", "storeys", "system")
_NO_ACTION = Text("There is no seismic action: an input is missing, or the code gives none.")


def _no_hazard(a: Assessment) -> str:
    names = ", ".join(quantity.name for quantity in a.rules.zoning.governing)
    if a.rules.zoning.no_value:
        return a.rules.zoning.no_value
    if a.sites.points is None:
        return Text("The hazard is not known. Give {names}, or the site's coordinates.", names=names)
    return Text(
        "The hazard is not known: no listed settlement of this country is near, and no imported map covers the "
        "site. That does not mean that there is none. Read the code's map and give {names}, or import it.",
        names=names,
    )


def _is_astray(a: Assessment) -> Mask:
    astray = a.listed.astray
    return anywhere(astray) and astray & ((a.basis == Basis.list) | (a.intensity_basis == Basis.list))


def _astray(a: Assessment) -> str:
    row = a.listed.own_row
    return Text(
        "The list's value for {name} ({area}), but the coordinates are not in that settlement. Not for design: "
        "correct them, or leave the name out.",
        name=row.name,
        area=", ".join(filter(None, (row.oblast, row.district, row.council or row.qualifier))),
    )


def _is_mapped_at_centre(a: Assessment) -> Mask:
    is_mapped = (a.basis == Basis.map) | a.mapped_soil.found
    return a.sites.facts.at_centre & (is_mapped | a.zoned_ag.used.found | a.zoned_intensity.used.found)


def _passes_storeys_elsewhere(a: Assessment) -> Mask:
    """The storey limit is kept, but by values that may be of another place than the site."""
    if a.checked_storeys is None:
        return False
    return (a.checked_storeys.status == StoreyCheck.within) & (_is_astray(a) | _is_mapped_at_centre(a))


def _is_an_uncovered_building(a: Assessment) -> Mask:
    """No structure is named, but the options describe a building, which this code does not cover."""
    if a.rules.buildings is not None or a.stated.works.structure is not None:
        return False
    return any_of(where for option, where in a.sites.unused.items() if option in _OF_A_BUILDING)


def _lacks_action(a: Assessment) -> Mask:
    if a.rules.main_figure is None or a.stated.works == Works():
        return False
    return np.isnan(a.own_soil.action[a.rules.main_figure][0, VALUE])


def _no_action(a: Assessment) -> str:
    if len(a.each_soil) > 1:
        return Text("The seismic action depends on the soil type, which is not given.")
    return _NO_ACTION


def _unused_options(a: Assessment) -> str:
    return Text("These options have no effect here: {names}.", names=", ".join(a.sites.unused))


NO_HAZARD = Caveat[Assessment](
    "no_hazard",
    Text("The hazard is not known. That does not mean that there is none."),
    where=lambda a: a.basis == Basis.none,
    detail=_no_hazard,
    bars_design=True,
    least_verdict=Verdict.investigate,
)


ON_THE_BASIS: tuple[Caveat[Assessment], ...] = (
    NO_HAZARD,
    Caveat(
        "estimate",
        Text("An estimate, not for design."),
        where=lambda a: a.basis == Basis.estimate,
        detail=lambda a: Text(
            "An estimate between listed settlements, for screening only. Not a code value, not for design."
        ),
        bars_design=True,
    ),
    Caveat(
        "astray",
        Text("Not for design: the coordinates are not in the settlement that is named."),
        where=_is_astray,
        needs=has_names,
        detail=_astray,
        bars_design=True,
    ),
    Caveat(
        "map_at_centre",
        Text("Not for design: a map was read at the settlement's centre. Give the site's own coordinates."),
        where=_is_mapped_at_centre,
        needs=has_names,
        bars_design=True,
    ),
    Caveat(NOT_COVERED.id, NOT_COVERED.text, where=_is_an_uncovered_building, bars_design=True),
    Caveat(
        "storeys_unchecked",
        Text("The storey limit was checked by values that may not be those of the site. Give its own coordinates."),
        where=_passes_storeys_elsewhere,
        needs=has_names,
        least_verdict=Verdict.investigate,
    ),
    Caveat(
        "estimated_intensity",
        Text("The intensity is an estimate: not a code value, not for design. So are the limits on size."),
        where=lambda a: (a.intensity_basis == Basis.estimate) & (a.basis != Basis.estimate),
    ),
    Caveat(
        "unused_options",
        Text("An option or a column that was given has no effect under this code."),
        where=lambda a: any_of(a.sites.unused.values()),
        detail=_unused_options,
    ),
    Caveat("no_action", _NO_ACTION, where=_lacks_action, detail=_no_action),
)
