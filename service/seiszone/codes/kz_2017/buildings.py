"""Buildings: chapters 6, 7 and 9."""

from collections.abc import Iterator

import numpy as np

from seiszone_data.arrays import Ints
from seiszone_data.text import Text

from ..common.building_code.building_caveats import building_caveats
from ..common.building_code.flags import clause_6_4_2
from ..common.building_code.notes import site_notes
from ..common.building_code.rulebook import BuildingCode
from ..common.building_code.site_caveats import SITE_CAVEATS
from ..common.building_code.table_6_1 import table_6_1
from ..common.building_code.use_caveats import use_caveats
from ..common.caveat import Caveat
from ..common.flags import Strength
from ..common.importance import CLASS_IV
from ..common.records import RecordRules
from ..common.shaking import Shaking
from ..common.signs import asterisk
from ..common.situation import Situation
from ..common.storey_rules import StoreyRules
from ..common.values import HIGH, Mask, anywhere
from ..common.works import BUILDING
from .tables import STOREY_LIMITS, TABLES
from .zoning import LIST_CAVEATS, ZONING

_LEAST_IN_SCOPE = 7

_STOREY_RULES = StoreyRules(
    spatial_clause="7.2.1",
    mass_clause="7.1.2, 7.2.6",
    modulus_clause="Г.2",
    regularity_clause="Ж.2",
    revision_clause="Ж.1.4",
    joint_clause="9.1.5.3",
    rm_limits=(1.0, 1.2),
    rm_may_have_root=False,
    top_takes_factor=False,
    large_theta=Text("0.2 < θ ≤ 0.3: the code gives no rule, and 1/(1 − θ) does not apply."),
    irregular_q=Text("a building that is moderately irregular in height keeps its q (7.6.1), with fvk."),
)

_REFINEMENT = Text(
    "Clause 6.1.7: detailed zoning may refine the intensity maps within 15 km of a boundary between "
    "zones, in mountains, or where an overlooked factor turns up. Only the maps' author may refine the maps."
)
_ASTERISK_ON_SOURCES = Text(
    "The asterisk marks a source zone with M ≥ 7.1, which neither proves nor excludes M ≥ 7.5. "
    "At intensity 9 it warns of shaking above 9."
)
_ASTERISK_ON_GROUND = Text(
    "The list's asterisk warns of lasting ground deformation, rockfalls, landslides and mudflows."
)


class _Kazakh(BuildingCode):
    """The building code, with its two return periods."""

    def intensity_used(self, purpose: Ints) -> Ints | int:
        """Classes I to III use the 475-year intensity, and class IV the 2475-year one (6.3.5)."""
        is_critical = purpose == CLASS_IV
        return is_critical.astype(np.int8) if anywhere(is_critical) else 0


def _is_below_scope(at: Situation) -> Mask:
    is_low = at.intensity.high < _LEAST_IN_SCOPE
    if not anywhere(is_low) and not at.zoned_intensity.used.layers:
        return False
    on_site = at.each_soil.site_intensity[:, HIGH : HIGH + 1]
    return (on_site < _LEAST_IN_SCOPE) | (is_low & np.isnan(on_site))


_CAVEATS: tuple[Caveat[Situation], ...] = (
    Caveat(
        "microzonation_one_period",
        Text(
            "Not for design: the microzonation gives the acceleration for one return period only, and "
            "ag = max(ag475, ⅔·ag2475) needs both (7.10). Import the other map. Until then ag is the higher of "
            "this map's and the one from Table 6.3."
        ),
        where=lambda at: at.zoned_ag.partial.found,
        bars_design=True,
    ),
    Caveat(
        "microzonation_other_period",
        Text(
            "The microzonation gives the site intensity for another return period than this purpose class uses "
            "(6.3.5), so Table 6.2 is used. Import the other map."
        ),
        where=lambda at: at.zoned_intensity.partial.found,
    ),
    Caveat(
        "below_scope",
        Text("The site intensity is below 7, and the code covers site intensities 7 to 10 only (1.1)."),
        where=_is_below_scope,
        depends_on_soil=True,
    ),
)


def _notes(at: Situation) -> Iterator[str]:
    yield from site_notes(at, _REFINEMENT)
    if at.purpose[0] in (0, CLASS_IV):
        yield Text("Classes I to III take the 475-year intensity, and class IV the 2475-year one (6.3.5).")
    if other_ag := at.listed.remark("other_ag"):
        yield Text(
            "The two language copies of Appendix Е print different ag for this place (Kazakh copy: {values}). "
            "Here ag comes from the formula.",
            values=", ".join(other_ag.split()),
        )


BUILDINGS = _Kazakh(
    covers=(BUILDING,),
    zoning=ZONING,
    report_clause="6.3.8",
    least_table_intensity=6,
    shaking=Shaking(ag_formula="(6.3), (6.4), (7.10)", elastic_clause=Text("Appendix В"), vertical_clause="7.1.5"),
    soil_table=table_6_1("igneous"),
    buildings=TABLES,
    storey_rules=_STOREY_RULES,
    records=RecordRules(letter="В", linear_range_doubt=Text("By the Kazakh-language copy, up to 2·T1")),
    flags=clause_6_4_2(
        magnitude=ZONING.source_zone_magnitude,
        top_label=ZONING.top_label,
        slope=Text("slope over 15° of strongly disturbed rock or loose saturated soil"),
        outside_the_code=Text("Outside the code: special technical conditions (1.5, 1.6, 6.4.3)."),
        if_liquefiable=Text("Special technical conditions (6.4.3) and ground improvement (6.4.4)."),
        source_zone_finders=(asterisk(Strength.coarse_hint, _ASTERISK_ON_SOURCES),),
        mass_movement_finders=(asterisk(Strength.remark, _ASTERISK_ON_GROUND),),
    ),
    unfavourable=Text("Building on an unfavourable site is not recommended (6.4.1)."),
    caveats=(
        *_CAVEATS,
        *SITE_CAVEATS,
        *use_caveats(STOREY_LIMITS),
        *building_caveats(records_clause="7.1.4", regularity_clause="Ж.1.4"),
    ),
    regional_caveats=LIST_CAVEATS,
    notes=(_notes,),
)
