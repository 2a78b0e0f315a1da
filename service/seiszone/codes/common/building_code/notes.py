"""The notes on a single site's answer."""

from collections.abc import Iterator
from math import isnan

from seiszone_data.text import Text

from ..situation import Situation
from ..values import Basis

_FLAT = Text("ST = 1, for flat ground. On a rise over 30 m high, give the relief category (6.3.4).")
_BETWEEN_ISOLINES = Text(
    "Clause 6.1.6: outside the listed settlements, classes I to III may interpolate between the "
    "isolines of the code's map. Class IV needs the map author's statement or a special study."
)


def site_notes(at: Situation, refinement: str) -> Iterator[str]:
    """On the relief (6.3.4) and the maps (6.1.6). ``refinement`` is what the edition's 6.1.7 says."""
    if at.stated.st is None:
        yield _FLAT
    elif at.stated.st > 1:
        yield Text("On a rise the intensity must also allow for topography, but the code gives no formula.")
    if at.intensity_basis.item() != Basis.none and isnan(at.each_soil.site_intensity.item(0)):
        yield Text("Table 6.2 has no column for this regional intensity, so no site intensity is given.")
    if at.basis.item() <= Basis.map:
        yield _BETWEEN_ISOLINES
    if at.basis.item() < Basis.microzonation:
        yield refinement
        yield Text(
            "Where a microzonation map exists, it comes before these values ({clause}).",
            clause=at.rules.zoning.microzonation_clause,
        )
