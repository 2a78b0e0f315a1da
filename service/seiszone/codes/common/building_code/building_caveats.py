"""The caveats on a building: its class (6.1.6), its system (7.1, 7.6) and its height (9.1)."""

from functools import reduce

import numpy as np

from seiszone_data.arrays import Floats
from seiszone_data.text import Text, joined

from ..building import BuildingRules, is_building
from ..caveat import Caveat, needing, on_soils
from ..importance import CLASS_IV
from ..limits import LEAST_INTENSITY, Height, SizeTables
from ..situation import Scheme, Situation
from ..systems import HEIGHT_ROWS
from ..values import HIGH, Basis, Mask, any_of, anywhere
from ..zoning import TOP_INTENSITY

_NO_SCHEME = Scheme()


def _is_described(at: Situation) -> bool:
    return at.stated.scheme != _NO_SCHEME or anywhere(at.storeys) or anywhere(at.purpose)


def _buildings(at: Situation) -> BuildingRules:
    assert at.rules.buildings is not None
    return at.rules.buildings


def _q_is_above_table(at: Situation) -> bool:
    scheme = at.stated.scheme
    return scheme.q is not None and scheme.q > _buildings(at).greatest_q(scheme)


def _q_above_table(at: Situation) -> str:
    scheme = at.stated.scheme
    if scheme.system and _buildings(at).behaviour[scheme.system].q is None:
        return Text("The code gives this system no q. Yours needs experimental and theoretical research (7.6.3).")
    return Text(
        "q = {q:g} is above the {most:g} that Tables 7.8 and 7.9 allow here. That needs experimental and "
        "theoretical research (7.6.3).",
        q=scheme.q,
        most=_buildings(at).greatest_q(scheme),
    )


def _sizes_to_check(at: Situation) -> SizeTables | None:
    """The tables, if the user has said anything that they could forbid."""
    scheme = at.stated.scheme
    has_said = scheme.system or scheme.height_m or anywhere(at.storeys > 0)
    return _buildings(at).sizes if has_said and is_building(scheme) else None


def _has_size(at: Situation) -> Mask:
    return (at.storeys > 0) | bool(at.stated.scheme.height_m)


def _highest_intensity(at: Situation) -> Floats:
    """The top of the site intensity's range, on each soil type."""
    return at.each_soil.site_intensity[:, HIGH : HIGH + 1]


def _exceeded_rows(at: Situation, sizes: SizeTables) -> dict[str, Mask]:
    """For the building's own rows of Table 9.2, or for all if it has none."""
    scheme = at.stated.scheme
    rows = sizes.own_rows(scheme) or sizes.heights
    return {row: sizes.exceeds(row, _highest_intensity(at), at.storeys, scheme.height_m) for row in rows}


def _is_too_tall(at: Situation) -> Mask:
    if (sizes := _sizes_to_check(at)) is None:
        return False
    exceeded = _exceeded_rows(at, sizes).values()
    if sizes.own_rows(at.stated.scheme):
        return any_of(exceeded)
    return reduce(np.logical_and, exceeded) & _has_size(at)


def _too_tall(at: Situation) -> str:
    sizes = _sizes_to_check(at)
    assert sizes is not None
    own_rows = sizes.own_rows(at.stated.scheme)
    if not own_rows:
        text = Text("The building is taller than any row of Table 9.2 allows: special technical conditions are needed.")
        return on_soils(at, _is_too_tall(at), text)
    intensity = np.floor(_highest_intensity(at))
    where_said: dict[str, Mask] = {}
    for row, exceeded in _exceeded_rows(at, sizes).items():
        for rank, cell in enumerate(sizes.heights[row], LEAST_INTENSITY):
            if anywhere(here := exceeded & (intensity == rank)):
                text = _past_cell(row, cell)
                where_said[text] = where_said.get(text, False) | here
    sentences = [on_soils(at, where, text) for text, where in where_said.items()]
    if len(own_rows) > 1:
        sentences.append(Text("Give walls, cast or large-panel, to check one row only."))
    return joined(sentences)


def _past_cell(row: str, cell: Height) -> Text:
    if isinstance(cell, str):
        return Text("Table 9.2, {row}: {remark} at this site intensity.", row=HEIGHT_ROWS[row], remark=cell)
    return Text(
        "The building is taller than Table 9.2 allows for {row}: special technical conditions are needed.",
        row=HEIGHT_ROWS[row],
    )


def _has_no_row(at: Situation) -> Mask:
    """No warning must mean that the building passed, so one that could not be checked has its own."""
    sizes = _sizes_to_check(at)
    if sizes is None or not at.stated.scheme.system or sizes.own_rows(at.stated.scheme):
        return False
    intensity = _highest_intensity(at)
    has_column = (intensity >= LEAST_INTENSITY) & (intensity <= TOP_INTENSITY)
    return has_column & _has_size(at) & np.logical_not(_is_too_tall(at))


def _has_no_intensity(at: Situation) -> Mask:
    return _sizes_to_check(at) is not None and _has_size(at) & (at.intensity_basis == Basis.none)


def building_caveats(*, records_clause: str, regularity_clause: str) -> tuple[Caveat[Situation], ...]:
    """With the clauses that ask for accelerograms, and for a torsionally flexible scheme to be revised."""
    return needing(
        _is_described,
        Caveat(
            "class_iv_from_map",
            Text("Not for design: class IV needs the map author's statement or a special study (6.1.6)."),
            where=lambda at: (at.basis == Basis.map) & (at.purpose == CLASS_IV),
            bars_design=True,
        ),
        Caveat(
            "q_by_study",
            Text("There is no horizontal design spectrum: a special study must set q."),
            where=lambda at: _buildings(at).behaviour_factor(at.stated.scheme) is None,
            detail=lambda at: Text(
                "There is no horizontal design spectrum, because q is {source}.",
                source=_buildings(at).behaviour_source(at.stated.scheme),
            ),
        ),
        Caveat(
            "q_above_table",
            Text("A q above that of Tables 7.8 and 7.9 needs experimental and theoretical research (7.6.3)."),
            where=_q_is_above_table,
            detail=_q_above_table,
        ),
        Caveat(
            "torsionally_flexible",
            Text(
                "q = 2 is not enough for a torsionally flexible building: its scheme must also be revised, or be "
                "designed to special technical conditions ({clause}).",
                clause=regularity_clause,
            ),
            where=lambda at: at.stated.scheme.system == "torsionally-flexible",
        ),
        Caveat(
            "records_required",
            Text(
                "Where no damage is allowed, an analysis with accelerograms (records) is required as well as the "
                "spectral one ({clause}).",
                clause=records_clause,
            ),
            where=lambda at: at.stated.scheme.system == "no-damage",
        ),
        Caveat(
            "too_tall",
            Text("The building is past the limits of Table 9.2: special technical conditions are needed."),
            where=_is_too_tall,
            detail=_too_tall,
            depends_on_soil=True,
        ),
        Caveat(
            "height_unchecked",
            Text("The height was not checked: Table 9.2 has no row for this system. Compare it with the rows."),
            where=_has_no_row,
            depends_on_soil=True,
        ),
        Caveat(
            "height_unchecked",
            Text("The height was not checked against Table 9.2, because the intensity is not known."),
            where=_has_no_intensity,
        ),
    )
