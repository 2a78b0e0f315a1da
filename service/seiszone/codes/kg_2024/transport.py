"""Transport structures: chapter 12. They take the site hazard of chapter 6."""

from collections.abc import Iterator
from dataclasses import replace

from seiszone_data.arrays import Floats
from seiszone_data.text import Text

from ..common.building_code.rulebook import GROUND_OPTIONS, BuildingCode
from ..common.building_code.site_caveats import SITE_CAVEATS
from ..common.cases import Cases
from ..common.caveat import Caveat
from ..common.rulebook import ActionFigure, interpretation
from ..common.situation import Situation
from ..common.transport import earthwork_note, hillside_flags, length_caveats
from ..common.works import TRANSPORT
from ..common.zoning import BY_STUDY
from .buildings import BUILDINGS, chapter_6_notes
from .soils import FOR_TRANSPORT
from .tables import TABLES

_SPANNING = ("bridge", "interchange")


class _Transport(BuildingCode):
    """The rules for roads and their structures."""

    def action(self, cases: Cases) -> dict[str, Floats]:
        """The design intensity is the site's, with no reduction and no cap (12.1.3)."""
        return {"design_intensity": cases.filled(BY_STUDY) if cases.works.is_long else cases.site_intensity}


def _notes(at: Situation) -> Iterator[str]:
    if at.stated.works.structure == "embankment":
        yield earthwork_note("12.3.1", "12.3.6")
    if at.stated.works.structure in _SPANNING:
        yield Text(
            "The spectrum is the general one, with q = 4 (12.4.20). The code gives bridges no importance factor."
        )
    yield interpretation(
        Text(
            "chapter 12 prevails over 6.3.10, so the soil that governs depends on the structure and its "
            "foundation (12.1.4)."
        )
    )
    yield Text(
        "On flood plains and other special sites, 12.1.4 changes some soil types. Its rule for clay is "
        "garbled in both copies."
    )


_FLAGS = {
    **BUILDINGS.flags,
    "surface_fault": replace(
        BUILDINGS.flags["surface_fault"],
        clause="6.4.2 б, 12.4.1, 12.7.2",
        requirement=Text(
            "Tunnels, and bridges with spans over 18 m, normally keep out of fault zones. See also 6.4.3."
        ),
    ),
    "mass_movement": replace(
        BUILDINGS.flags["mass_movement"],
        clause="6.4.2 ж, 12.2.1",
        requirement=Text("Routes normally avoid rockfall, landslide and avalanche zones. See also 6.4.6."),
    ),
    **hillside_flags(
        "12.2.2",
        Text("Allowed only exceptionally, with a feasibility case and the state construction authority's permission."),
    ),
}

BRIDGES = _Transport(
    covers=_SPANNING,
    zoning=BUILDINGS.zoning,
    clauses=("6.4.2", "12.2", "12.4.20"),
    report_clause=BUILDINGS.report_clause,
    takes=(*GROUND_OPTIONS, "length"),
    soil_table=FOR_TRANSPORT,
    least_table_intensity=BUILDINGS.least_table_intensity,
    shaking=replace(BUILDINGS.shaking, vertical_clause=None),
    buildings=replace(TABLES, only_system="transport", sizes=None),
    figures={"design_intensity": ActionFigure(Text("Design intensity"), "12.1.3", is_intensity=True, in_summary=True)},
    main_figure="design_intensity",
    flags=_FLAGS,
    unfavourable=BUILDINGS.unfavourable,
    caveats=(*length_caveats("12.1.3"), *SITE_CAVEATS),
    regional_caveats=BUILDINGS.regional_caveats,
    notes=(_notes, chapter_6_notes),
)

_NO_SPECTRUM = Caveat[Situation](
    "no_spectrum", Text("Chapter 12 gives a spectrum for bridges only (12.4.20)."), where=lambda at: True
)

OTHER_TRANSPORT = replace(
    BRIDGES,
    covers=tuple(name for name in TRANSPORT if name not in _SPANNING),
    buildings=None,
    caveats=(_NO_SPECTRUM, *BRIDGES.caveats),
)
