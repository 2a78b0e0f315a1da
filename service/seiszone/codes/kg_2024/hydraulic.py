"""Hydraulic structures: chapter 13. They have their own soil types, an acceleration by intensity, and no spectrum."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.text import Text

from ..common.cases import Cases
from ..common.caveat import Caveat
from ..common.flags import FlagRule
from ..common.rulebook import ActionFigure, Rulebook, Working, interpretation
from ..common.signs import common_flag, soft_soil, steep_slope
from ..common.situation import Situation
from ..common.soil import FIRST, FIRST_TO_II, II, II_TO_III, III, SOILS
from ..common.values import VALUE, G, Mask
from ..common.works import Works
from ..common.zoning import TOP_INTENSITY
from .buildings import BUILDINGS
from .soils import TABLE_13_1
from .zoning import LIST_CAVEATS, ZONING

_LEAST_INTENSITY = 7
_LONG_LIFE_YEARS = 50
_SOFTEST = (II_TO_III, III)

_TABLE_13_2 = {
    FIRST: {8: (7, 0.12), 9: (8, 0.24), TOP_INTENSITY: (9, 0.48)},
    FIRST_TO_II: {7: (7, 0.08), 8: (8, 0.16), 9: (9, 0.32)},
    II: {7: (7, 0.10), 8: (8, 0.20), 9: (9, 0.40)},
    II_TO_III: {7: (8, 0.13), 8: (9, 0.25)},
    III: {7: (8, 0.16), 8: (9, 0.32)},
}
"""The design intensity and A in g, by soil type and initial intensity. What is not here is a dash."""


def _as_arrays() -> Floats:
    """The two values of Table 13.2, each by soil type and rank. The last row is for no type, and rank 0 for none."""
    cells = np.full((2, len(SOILS) + 1, TOP_INTENSITY + 1), np.nan)
    for soil, row in _TABLE_13_2.items():
        for rank, values in row.items():
            cells[:, soil, rank] = values
    return cells


_INTENSITIES_13_2, _ACCELERATIONS = _as_arrays()


class _Factor(NamedTuple):
    k: float
    formula: str


_FACTORS = {
    1: (_Factor(1.0, "(13.2)"), _Factor(0.9, "(13.5)")),
    2: (_Factor(1.0, "(13.2)"), _Factor(0.9, "(13.5)")),
    3: (_Factor(0.93, "(13.3)"), _Factor(0.84, "(13.6)")),
    4: (_Factor(0.5, "(13.4)"), _Factor(0.45, "(13.7)")),
}
"""By class, for a service life over 50 years and for a shorter one (13.4.5)."""


def _factor(works: Works) -> _Factor | None:
    row = 4 if works.structure == "non-pressure" else works.hydraulic_class
    if row is None or works.service_life is None:
        return None
    long_lived, short_lived = _FACTORS[row]
    return long_lived if works.service_life > _LONG_LIFE_YEARS else short_lived


class _Hydraulic(Rulebook):
    """The rules for dams and other hydraulic structures."""

    def site_intensity(self, soil: Ints, regional: Floats) -> Floats:
        """Table 13.1. An intermediate type counts as the softer of its two (13.2.8, note 1)."""
        raised = np.minimum(regional + np.isin(soil, _SOFTEST), TOP_INTENSITY)
        has_value = (soil >= 0) & (regional >= _LEAST_INTENSITY)
        return np.where(has_value, raised, np.nan)

    def action(self, cases: Cases) -> dict[str, Floats]:
        """The design intensities of Tables 13.1 and 13.2, A in g, and k·g·A in m/s² (13.4.5)."""
        rank = np.nan_to_num(cases.intensity).astype(np.intp)
        acceleration = _ACCELERATIONS[cases.soil, rank]
        factor = _factor(cases.works)
        k = factor.k if factor else np.nan
        return {
            "design_intensity": cases.site_intensity,
            "design_intensity_13_2": _INTENSITIES_13_2[cases.soil, rank],
            "acceleration": acceleration,
            "k": cases.filled(k),
            "least_acceleration_ms2": k * G * acceleration,
        }

    def workings(self, cases: Cases, case: int) -> Iterator[Working]:
        """The least base acceleration, in m/s² (13.4.5)."""
        factor = _factor(cases.works)
        acceleration = cases.action["acceleration"][case, VALUE].item()
        least = cases.action["least_acceleration_ms2"][case, VALUE].item()
        if factor and least > 0:
            formula = Text("ap ≥ k·g·A = {k:g}·9.81·{a:g} = {least:.3f} m/s²", k=factor.k, a=acceleration, least=least)
            yield Working(formula, factor.formula)


def _may_be_major_dam(at: Situation) -> bool:
    works = at.stated.works
    return works.structure == "dam" and works.hydraulic_class not in (3, 4)


def _tables_differ(at: Situation) -> Mask:
    action = at.each_soil.action
    return np.abs(action["design_intensity_13_2"] - action["design_intensity"]) > 0


def _has_dash(at: Situation) -> Mask:
    return np.isnan(at.each_soil.action["acceleration"]) & ~np.isnan(at.intensity.ends)


def _needs_justification(at: Situation) -> Mask:
    cases = at.each_soil
    design = cases.action["design_intensity"]
    return (design >= TOP_INTENSITY) | ((design == 9) & np.isin(cases.soil, _SOFTEST))


_CAVEATS: tuple[Caveat[Situation], ...] = (
    Caveat(
        "site_selection_only",
        Text(
            "For a front structure of class I or II these values serve site selection only (13.2.9). Its design "
            "needs detailed zoning and microzonation (13.2.7, 13.2.8)."
        ),
        where=_may_be_major_dam,
        bars_design=True,
    ),
    Caveat(
        "detailed_zoning",
        Text("Not for design: above intensity 9, detailed seismic zoning is required for every class (13.2.7)."),
        where=lambda at: at.intensity.high >= TOP_INTENSITY,
        bars_design=True,
    ),
    Caveat(
        "needs_class_and_life",
        Text("For the least base acceleration, give service_life, and for a dam hydraulic_class."),
        where=lambda at: _factor(at.stated.works) is None,
    ),
    Caveat(
        "records_required",
        Text("A dam of class I or II also needs an analysis with accelerograms (records), by 13.4.1."),
        where=_may_be_major_dam,
    ),
    Caveat(
        "tables_differ",
        Text("Tables 13.1 and 13.2 give different design intensities. Both are shown."),
        where=_tables_differ,
        depends_on_soil=True,
    ),
    Caveat(
        "table_has_dash",
        Text("Table 13.2 has a dash here: the code gives no acceleration."),
        where=_has_dash,
        depends_on_soil=True,
    ),
    Caveat(
        "needs_justification",
        Text("Building here needs a scientific justification (13.2.10)."),
        where=_needs_justification,
        depends_on_soil=True,
    ),
)


def _notes(at: Situation) -> Iterator[str]:
    if at.stated.works.structure == "dam" and not _may_be_major_dam(at):
        yield Text(
            "For a retaining structure, using Table 13.1 in place of microzonation needs a justification (13.2.8)."
        )
    yield interpretation(
        Text(
            "A is taken from Table 13.2 by soil type and initial intensity, which is taken as the regional one "
            "(13.2.7)."
        )
    )
    yield Text(
        "These soil types are those of Table 13.1, not of Table 6.1. Chapter 13 has no spectrum, and does not use agR."
    )


def _as_for_buildings(flag: str, clause: str, requirement: str) -> dict[str, FlagRule]:
    return {flag: replace(BUILDINGS.flags[flag], clause=clause, requirement=requirement)}


_CONSIDER = Text("Consider its consequences (13.3.5).")

_FLAGS = {
    **_as_for_buildings("source_zone", "13.2.7", Text("Detailed seismic zoning.")),
    **_as_for_buildings(
        "surface_fault",
        "13.5.1",
        Text("Keep the main structures on one tectonic block, or allow for differential movement."),
    ),
    **_as_for_buildings("liquefaction", "13.4.11, 13.5.3", Text("Densify or strengthen the soil if there is a risk.")),
    **common_flag(
        "soft_soil",
        Text("13.2.10, on soil III"),
        Text("soil type III with design intensity 9 or more"),
        Text("A scientific justification."),
        soft_soil(9, "9"),
    ),
    **_as_for_buildings("unstable_ground", "13.3.5", _CONSIDER),
    **common_flag(
        "steep_slope",
        "13.4.20",
        Text("potentially unstable bank; the code sets no limit, and 15° is ours"),
        Text("A stability check."),
        *steep_slope(code_sets_limit=False),
    ),
    **_as_for_buildings(
        "mass_movement",
        "13.3.5, 13.5.2",
        Text("A front structure needs measures that rule out sliding and overtopping."),
    ),
}

HYDRAULIC = _Hydraulic(
    covers=("dam", "non-pressure"),
    # A goes by the initial intensity, which a microzonation map of site intensities does not give.
    zoning=replace(ZONING, accelerations=(), map_clause="13.2.6", microzonation_clause=""),
    clauses=("13.2.10", "13.3.5"),
    soils=tuple(_TABLE_13_2),
    soil_table=TABLE_13_1,
    takes=("soil", "hydraulic_class", "service_life"),
    figures={
        "design_intensity": ActionFigure(
            Text("Design intensity"), Text("Table 13.1"), is_intensity=True, in_summary=True
        ),
        "design_intensity_13_2": ActionFigure(
            Text("Design intensity"), Text("Table 13.2"), is_intensity=True, in_summary=True
        ),
        "acceleration": ActionFigure(Text("Acceleration A, g"), Text("Table 13.2"), in_summary=True),
        "k": ActionFigure(Text("Factor k"), "13.4.5"),
        "least_acceleration_ms2": ActionFigure(Text("Least base acceleration, m/s²"), "13.4.5", in_summary=True),
    },
    main_figure="least_acceleration_ms2",
    headline_figure="least_acceleration_ms2",
    flags=_FLAGS,
    unfavourable=_CONSIDER,
    caveats=_CAVEATS,
    regional_caveats=LIST_CAVEATS,
    notes=(_notes,),
)
