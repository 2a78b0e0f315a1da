"""The caveats on a structure and its site."""

import numpy as np

from seiszone_data.text import Text, joined

from ..common.caveat import Caveat
from ..common.flags import Verdict
from ..common.situation import Situation
from ..common.transport import length_caveats
from ..common.values import Basis, Mask, any_of, anywhere
from ..common.zoning import PAST_THE_TABLE
from .flags import BANNED
from .intensity import HIGHEST_COLUMN, is_lesser

_IF_ABOVE_9 = Text("The Uzbek-language copy prohibits building at such an intensity (1.1, note 1).")


def _needs_road_class(at: Situation) -> bool:
    works = at.stated.works
    return works.structure is not None and not works.is_long and is_lesser(works) is None


def _is_past_the_table(at: Situation) -> Mask:
    return (at.intensity.high > HIGHEST_COLUMN) & np.logical_not(at.zoned_intensity.used.found)


def _is_banned(at: Situation) -> Mask:
    """On any soil: by the region's own intensity, or by a microzonation map's."""
    by_region = (at.intensity.value > HIGHEST_COLUMN) & (at.intensity.basis > Basis.estimate)
    return by_region | (at.zoned_intensity.used.value > HIGHEST_COLUMN)


def _is_mapped_above_9(at: Situation) -> Mask:
    """A map says so where the list, or the user, gives less."""
    is_shown = any_of(ranks.value > HIGHEST_COLUMN for ranks in at.intensity.maps)
    return anywhere(is_shown) and is_shown & (at.intensity.basis > Basis.map) & np.logical_not(_is_banned(at))


def _mapped_above_9(at: Situation) -> str:
    name = next(ranks.layer.info.name for ranks in at.intensity.maps if ranks.value.item() > HIGHEST_COLUMN)
    shown = Text("The map {name} shows an intensity above 9 here, though a lower value is used.", name=name)
    return joined([shown, _IF_ABOVE_9])


def _is_banned_by_soil(at: Situation) -> Mask:
    return (at.each_soil.site_intensity > HIGHEST_COLUMN) & np.logical_not(_is_banned(at))


def _lacks_design_intensity(at: Situation) -> Mask:
    if not is_lesser(at.stated.works):
        return False
    site = at.each_soil.site_intensity
    return (site > HIGHEST_COLUMN) & (site != PAST_THE_TABLE)


BANS: tuple[Caveat[Situation], ...] = (
    Caveat("banned", BANNED, where=_is_banned, least_verdict=Verdict.unfavourable),
    Caveat(
        "map_above_9",
        joined([Text("An imported map shows an intensity above 9 here, though a lower value is used."), _IF_ABOVE_9]),
        where=_is_mapped_above_9,
        detail=_mapped_above_9,
        least_verdict=Verdict.investigate,
    ),
)

CAVEATS: tuple[Caveat[Situation], ...] = (
    *length_caveats("1.3"),
    Caveat(
        "no_site_intensity",
        Text("Not for design: Table 1.1 has no column above 9 or for 9*, so there is no site intensity and no Kψ."),
        where=_is_past_the_table,
        bars_design=True,
    ),
    Caveat(
        "no_buildings",
        Text("This code covers transport structures, not buildings, and gives no agR."),
        where=lambda at: at.stated.works.structure is None,
        detail=lambda at: Text(
            "{title} covers transport structures, not buildings (those follow KMK 2.01.03), and gives no ground "
            "acceleration. For the design intensity, give structure and road_class.",
            title=at.title,
        ),
    ),
    Caveat(
        "needs_road_class",
        Text("The design intensity depends on the road's class (1.3). Give road_class."),
        where=_needs_road_class,
    ),
    Caveat("banned_on_soft_soil", BANNED, where=_is_banned_by_soil, depends_on_soil=True),
    Caveat(
        "no_design_intensity",
        Text("One less than >9 is not defined (1.3), so there is no design intensity."),
        where=_lacks_design_intensity,
        depends_on_soil=True,
    ),
)
