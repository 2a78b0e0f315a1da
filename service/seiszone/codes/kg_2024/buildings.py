"""Buildings: chapters 6, 7 and 9."""

from collections.abc import Iterator

from seiszone_data.text import Text

from ..common.building_code.building_caveats import building_caveats
from ..common.building_code.flags import clause_6_4_2
from ..common.building_code.notes import site_notes
from ..common.building_code.rulebook import BuildingCode
from ..common.building_code.site_caveats import SITE_CAVEATS
from ..common.building_code.use_caveats import use_caveats
from ..common.caveat import Caveat
from ..common.importance import CLASS_I
from ..common.records import RecordRules
from ..common.shaking import Shaking
from ..common.situation import Situation
from ..common.soil import III
from ..common.storey_rules import StoreyRules
from ..common.works import BUILDING
from ..common.zoning import TOP_INTENSITY
from .soils import TABLE_6_1
from .tables import STOREY_LIMITS, TABLES, TWO_PROGRAMS
from .zoning import LIST_CAVEATS, ZONING, top_intensity

_TWO_PROGRAMS_ABOVE_M = 70

_STOREY_RULES = StoreyRules(
    spatial_clause="7.2.2",
    mass_clause="7.1.2, 7.2.5",
    modulus_clause="Е.2",
    regularity_clause="К.2",
    revision_clause="К.1.4",
    joint_clause="9.2.4",
    rm_limits=(1.25, 1.5),
    rm_may_have_root=True,
    top_takes_factor=True,
    large_theta=Text("0.2 < θ ≤ 0.3: the deformed structure must be analysed."),
    soft_first_storey=Text("A soft first storey is forbidden (9.1.11)."),
)

_REFINEMENT = Text(
    "Clause 6.1.7: microzonation may refine the map values within 15 km of a boundary between intensity "
    "zones, in mountains, or where an overlooked factor turns up. Only the maps' author may refine the maps."
)


def chapter_6_notes(at: Situation) -> Iterator[str]:
    """The notes on a site, whatever is built there."""
    return site_notes(at, _REFINEMENT)


def _building_notes(at: Situation) -> Iterator[str]:
    if at.purpose.item() == CLASS_I:
        yield Text(
            "Class I objects are exempt from special technical conditions (1.5): in a source zone, on a fault, and "
            "for liquefaction too."
        )
    may_be_soft = at.soil.item() in (III, -1)
    if may_be_soft and at.intensity_on_soft_soil.item() >= TOP_INTENSITY:
        yield Text("On soil III at intensity >9, a first period under 0.5 s is recommended.")


BUILDINGS = BuildingCode(
    covers=(BUILDING,),
    zoning=ZONING,
    report_clause="6.3.7",
    least_table_intensity=7,
    shaking=Shaking(ag_formula="(6.3)", elastic_clause=Text("Appendix Д"), vertical_clause="7.1.9"),
    soil_table=TABLE_6_1,
    buildings=TABLES,
    storey_rules=_STOREY_RULES,
    records=RecordRules(letter="Д", cap_cancels_gamma=True),
    flags=clause_6_4_2(
        magnitude=ZONING.source_zone_magnitude,
        top_label=ZONING.top_label,
        slope=Text("slope over 15° of disturbed rock or loose saturated soil"),
        outside_the_code=Text(
            "Outside the code: special technical conditions (1.4, 6.4.3). Class I objects are exempt (1.5)."
        ),
        if_liquefiable=Text(
            "Special technical conditions (6.4.3) and ground improvement (6.4.4). Class I objects are exempt from "
            "the conditions (1.5)."
        ),
        source_zone_finders=(top_intensity,),
    ),
    unfavourable=Text(
        "Building on an unfavourable site is not recommended (6.4.1). The Kyrgyz-language copy of the code "
        "says that it is not permitted."
    ),
    caveats=(
        *SITE_CAVEATS,
        *use_caveats(STOREY_LIMITS),
        *building_caveats(records_clause="7.1.6, 7.1.7", regularity_clause="К.1.4"),
        Caveat("two_programs", TWO_PROGRAMS, where=lambda at: (at.stated.scheme.height_m or 0) > _TWO_PROGRAMS_ABOVE_M),
    ),
    regional_caveats=LIST_CAVEATS,
    notes=(chapter_6_notes, _building_notes),
)
