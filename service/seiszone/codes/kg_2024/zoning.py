"""The maps of Appendix В and the list of Appendix Г."""

from seiszone_data.text import Text

from ..common.caveat import Caveat
from ..common.flags import Sign, Signs, Strength
from ..common.situation import Situation
from ..common.values import Basis, any_of, anywhere
from ..common.zoning import REGIONAL_INTENSITY, ROCK_ACCELERATION, TOP_INTENSITY, Quantity, Zoning

ZONING = Zoning(
    accelerations=(Quantity("agr", ROCK_ACCELERATION),),
    intensities=(Quantity("intensity", REGIONAL_INTENSITY, is_intensity=True),),
    list_clause=Text("Appendix Г"),
    map_clause="6.1.6",
    microzonation_clause="6.3.2, 6.3.9",
    isolines=(0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    source_zone_magnitude=7.6,
    least_intensity=7,
    top_label=">9",
)

LIST_CAVEATS = (
    Caveat[Situation](
        "one_copy",
        Text("Only the Kyrgyz-language copy of the code prints this row. Its Russian spelling is editorial."),
        where=lambda at: at.listed.remarked("one_copy"),
    ),
)

_MEANS_SOURCE_ZONE = Text("Intensity >9 means a source zone with M ≥ 7.6 (А.47; Appendix И, note 1).")
_MAY_REACH_TOP = Text("The estimated intensity may reach >9.")
_MAP_SHOWS_TOP = Text("The imported map shows intensity >9 here, though another value is used.")
_DISTRICT_HAS_TOP = Text("The district has villages that are listed with intensity >9.")


def top_intensity(at: Situation) -> Signs:
    """Intensity >9 means a source zone (А.47). Where no list or map speaks, the district's villages hint at one."""
    intensity = at.regional["intensity"]
    is_top = intensity.high >= TOP_INTENSITY
    if anywhere(is_top):
        by_code = intensity.basis > Basis.estimate
        yield Sign(Strength.found, is_top & by_code, _MEANS_SOURCE_ZONE)
        yield Sign(Strength.coarse_hint, is_top & ~by_code, _MAY_REACH_TOP)
    if intensity.maps:
        is_shown = any_of(ranks.value >= TOP_INTENSITY for ranks in intensity.maps)
        yield Sign(Strength.hint, is_shown & ~is_top, _MAP_SHOWS_TOP)
    is_unmapped = (intensity.basis != Basis.list) & (intensity.basis != Basis.map)
    if anywhere(is_unmapped):
        yield Sign(Strength.coarse_hint, is_unmapped & at.listed.district_reaches(TOP_INTENSITY), _DISTRICT_HAS_TOP)
