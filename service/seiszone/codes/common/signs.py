"""Where to look for signs of the seven common flags. An edition picks among these, and adds its own."""

from collections.abc import Callable
from functools import partial

import numpy as np

from seiszone_data.arrays import Bools, Floats, Ints
from seiszone_data.text import Text, joined

from .flags import COMMON_FLAGS, FlagRule, Sign, SignFinder, Signs, Strength
from .situation import Situation
from .soil import II_TO_III, III, SOILS
from .values import Basis, LayerValues, Mask, any_of, anywhere, everywhere

STEEP_DEGREES = 15.0

_COARSE_TERRAIN = Text("The bundled terrain is too coarse to rule out a steep slope.")
_UNEVEN_SURFACE = Text(
    "The surface here has a step or a gap. It may be a building, trees or a bank, so a steep slope is not ruled out."
)
_FLAT = Text("Relief category 1: slopes under 15°.")


def common_flag(flag: str, clause: str, condition: str, requirement: str, *finders: SignFinder) -> dict[str, FlagRule]:
    """One entry of a rulebook's flags, for one of ``COMMON_FLAGS``."""
    name = COMMON_FLAGS[flag]
    return {flag: FlagRule(name=name, clause=clause, condition=condition, requirement=requirement, finders=finders)}


def mapped_zones(role: str) -> SignFinder:
    """The zones of the imported layers that have this role."""
    return lambda at: at.evidence.zones(role)


def mapped_source_zones(magnitude: float) -> SignFinder:
    """The imported source zones whose greatest magnitude reaches this one."""
    return lambda at: at.evidence.source_zones(magnitude)


def mapped_faults(at: Situation) -> Signs:
    """Fault lines near the site, and fault strips under it."""
    return at.evidence.faults()


def _has_asterisk(rank: Floats) -> Bools:
    return rank > np.floor(rank)


def _asterisk_shown(ranks: LayerValues, meaning: str) -> str:
    shown = Text("The map {name} has an asterisk here, though another value is used.", name=ranks.layer.info.name)
    return joined([shown, meaning])


def asterisk(strength: int, meaning: str) -> SignFinder:
    """An asterisk on any of the regional intensities, such as 9*. That of a map that is not used counts too."""

    def find(at: Situation) -> Signs:
        intensities = [at.regional[quantity.name] for quantity in at.rules.zoning.intensities]
        is_used = any_of(_has_asterisk(regional.value) for regional in intensities)
        yield Sign(strength, is_used, meaning)
        for regional in intensities:
            for ranks in regional.maps:
                is_shown = _has_asterisk(ranks.value) & np.logical_not(is_used)
                is_mapped = regional.basis == Basis.map
                shown = partial(_asterisk_shown, ranks, meaning)
                yield Sign(strength, is_shown & is_mapped, shown)
                yield Sign(min(strength, Strength.hint), is_shown & ~is_mapped, shown)

    return find


def flat_relief(at: Situation) -> Signs:
    """Relief category 1 has no slope over 15° (Table 6.4)."""
    yield Sign(Strength.ruled_out, at.stated.relief == 1, _FLAT)


def _steep_relief(at: Situation) -> Signs:
    if (relief := at.stated.relief or 0) > 1:
        stated = Text("Relief category {relief}: slopes over 15°, of unknown ground.", relief=relief)
        yield Sign(Strength.hint, True, stated)


def _slope_measured(slopes: LayerValues) -> str:
    name = slopes.layer.info.name
    return Text("The layer {name} gives a slope of {degrees:.1f}°.", name=name, degrees=slopes.value.item())


def measured_slope(
    is_steep: Callable[[Floats], Bools], *, settles: bool = False, code_sets_limit: bool = True
) -> SignFinder:
    """The terrain layers' slopes, in degrees.

    ``settles``: a steep slope is unfavourable whatever its ground. Unless the code itself sets the limit, a
    gentler slope rules nothing out.
    """
    if_imported = Strength.found if settles else Strength.hint

    def find(at: Situation) -> Signs:
        for slopes in at.slopes:
            layer = slopes.layer
            measured = partial(_slope_measured, slopes)
            steep = is_steep(slopes.value)
            gentle = ~(steep | np.isnan(slopes.value))
            clears = layer.complete and code_sets_limit
            yield Sign(Strength.coarse_hint if layer.bundled else if_imported, steep, measured)
            if slopes.at_most is not None:
                in_doubt = gentle & (is_steep(slopes.at_most) | np.isnan(slopes.at_most))
                gentle = gentle & ~in_doubt
                yield Sign(Strength.remark, in_doubt, measured)
                yield Sign(Strength.remark, in_doubt, _UNEVEN_SURFACE)
            yield Sign(Strength.layer_clear if clears else Strength.remark, gentle, measured)
            if layer.bundled:
                yield Sign(Strength.remark, gentle, _COARSE_TERRAIN)

    return find


def steep_slope(*, settles: bool = False, code_sets_limit: bool = True) -> tuple[SignFinder, ...]:
    """A slope over 15°, by the stated relief or by the terrain. The options are those of ``measured_slope``."""
    measured = measured_slope(lambda slope: slope > STEEP_DEGREES, settles=settles, code_sets_limit=code_sets_limit)
    return flat_relief, _steep_relief, measured


def _is_soft(soil: Ints | Floats) -> Bools:
    return (soil == III) | (soil == II_TO_III)


def _soil_mapped(soils: LayerValues) -> str:
    soil = SOILS[int(soils.value[0])]
    return Text("The layer {name} maps the soil as type {soil}.", name=soils.layer.info.name, soil=soil)


def _firm_soil(at: Situation, is_firm: Bools) -> Signs:
    yield Sign(Strength.ruled_out, is_firm, lambda: Text("The soil is of type {soil}.", soil=SOILS[at.soil[0]]))
    for soils in at.soil_maps:
        strength = Strength.layer_clear if soils.layer.complete else Strength.remark
        yield Sign(strength, (soils.value >= 0) & ~_is_soft(soils.value), partial(_soil_mapped, soils))


def _class_is_open(at: Situation) -> Mask:
    """With no purpose class, the rarest of several intensities may yet apply."""
    return len(at.rules.zoning.intensities) > 1 and at.purpose == 0


def soft_soil(limit: int, top_label: str, reading: str | None = None) -> SignFinder:
    """Type III soil where its site intensity reaches the rank ``limit`` (6.4.2 г, and its like).

    An estimated intensity neither proves nor excludes it. ``reading`` says how an unclear clause is read.
    """
    found = Text("Type III soil with site intensity {top} or more.", top=top_label)
    maybe = Text("On type III soil the site intensity may reach {top}.", top=top_label)
    never = Text("Even on type III soil the site intensity stays below {top}.", top=top_label)

    def find(at: Situation) -> Signs:
        is_soft = _is_soft(at.stated_soil)
        is_firm = (at.stated_soil >= 0) & ~is_soft
        yield from _firm_soil(at, is_firm)
        by_code = at.intensity_basis > Basis.estimate
        if everywhere(is_firm) and not anywhere(by_code):
            return
        for soils in at.soil_maps:
            is_mapped_soft = _is_soft(soils.value)
            yield Sign(Strength.remark, is_mapped_soft, partial(_soil_mapped, soils))
            is_soft |= is_mapped_soft

        reaches = at.intensity_on_soft_soil >= limit
        may_reach, is_settled = reaches, by_code
        if anywhere(is_open := _class_is_open(at)):
            rarest, zoned = at.regional[at.rules.zoning.intensities[-1].name], at.zoned_rarest_intensity
            may_reach = reaches | (is_open & (zoned.over(rarest.high + 1) >= limit))
            is_known = (rarest.basis > Basis.estimate) | zoned.used.found
            is_settled = by_code & (is_known | np.logical_not(is_open))

        if anywhere(is_soft):
            is_proved = is_soft & reaches & by_code
            yield Sign(Strength.found, is_proved, found)
            if reading:
                yield Sign(Strength.remark, is_proved, reading)
            yield Sign(Strength.hint, is_soft & may_reach & ~is_proved, maybe)
        yield Sign(Strength.remark, (at.soil < 0) & may_reach, maybe)
        yield Sign(Strength.ruled_out, is_settled & ~may_reach, never)

    return find
