"""The soil type at one borehole."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from seiszone_data.text import Text, joined

from ..soil import FASTEST_VS, III, SOFTNESS, SOILS, mean_velocity, soil_from_velocities
from .layers import TypedLayer, type_layer
from .log import CLAYEY, Borehole, Forecast, Stratum
from .questions import ask_for_groundwater, ask_for_values
from .table import DEEP_M, SHALLOW_WATER_M, TOP_M, Band, Decision, SoilTable

_SOFTEST = attrgetter("softest")
_AT_BEST = attrgetter("at_best")
_FIRMEST = attrgetter("firmest")


@dataclass(kw_only=True)
class TypedBorehole:
    """Its depths count from the planned grade."""

    borehole: Borehole
    strata: list[Stratum]
    groundwater: float | None
    layers: list[TypedLayer] = field(default_factory=list)
    """One for each stratum, unless the rules have no table."""
    decision: Decision | None = None
    question: str | None = None
    """What must be answered before there can be a decision."""
    alternatives: list[Decision] = field(default_factory=list)
    """The other types that it may have, each with its condition."""
    silences: list[str] = field(default_factory=list)
    profile: list[tuple[float, float]] | None = None
    """Metres and m/s, if the velocities were measured down to 30 m."""
    by_velocities: bool = False
    """Whether measured velocities decided, even if they are not all there."""


def _below_grade(borehole: Borehole) -> Iterator[Stratum]:
    if borehole.grade < 0:
        yield Stratum(top=0.0, bottom=-borehole.grade, description=Text("Planned fill"), kind="fill")
    for stratum in borehole.strata:
        top, bottom = (round(depth - borehole.grade, 6) for depth in (stratum.top, stratum.bottom))
        if bottom > 0:
            yield replace(stratum, top=max(top, 0.0), bottom=bottom)


def _soaked(stratum: Stratum) -> Stratum:
    """Sand and gravel become saturated. A clayey soil takes its soaked IL, which is no lower than the natural one."""
    values = dict(stratum.values)
    if stratum.kind in ("sand", "coarse"):
        return replace(stratum, values=values | {"saturation": ("saturated",)})
    if stratum.kind in CLAYEY and "soaked_il" in values:
        return replace(stratum, values=values | {"il": values["soaked_il"]}, vague=stratum.vague - {"il"})
    if stratum.kind in CLAYEY and "il" in values:
        return replace(stratum, values=values | {"il": (min(values["il"]), 2.0)}, vague=stratum.vague | {"il"})
    return stratum


def _cut_at_water(stratum: Stratum, groundwater: float | None) -> list[Stratum]:
    """Below the groundwater, sand and gravel may be saturated whatever the log calls them."""
    logged = stratum.values.get("saturation", ("saturated",))
    if stratum.kind not in ("sand", "coarse") or "saturated" in logged:
        return [stratum]
    if groundwater is None or groundwater >= stratum.bottom:
        return [stratum]
    values = {**stratum.values, "saturation": (*logged, "saturated")}
    lower = replace(stratum, top=max(stratum.top, groundwater), values=values, marks=stratum.marks | {"submerged"})
    return [replace(stratum, bottom=groundwater), lower] if groundwater > stratum.top else [lower]


def _bands(layers: Sequence[TypedLayer], pick: Callable[[TypedLayer], int] = _SOFTEST) -> list[Band]:
    return [Band(layer.stratum.top, layer.stratum.bottom, pick(layer)) for layer in layers]


def _measured_profile(strata: Sequence[Stratum]) -> list[tuple[float, float]] | None:
    upper = [stratum for stratum in strata if stratum.top < DEEP_M]
    if upper[-1].bottom < DEEP_M or any("vs" not in stratum.values for stratum in upper):
        return None
    return [(stratum.bottom - stratum.top, min(stratum.values["vs"])) for stratum in upper]


def _by_velocities(profile: list[tuple[float, float]]) -> Decision:
    vs30, vs10 = mean_velocity(profile, DEEP_M), mean_velocity(profile, TOP_M)
    reason = Text(
        "The measured velocities come first (6.2.3): vs,30 = {vs30:.0f} m/s and vs,10 = {vs10:.0f} m/s.",
        vs30=vs30,
        vs10=vs10,
    )
    return Decision(soil_from_velocities(vs30, vs10), reason)


def _at_best_by_velocities(strata: Sequence[Stratum]) -> Decision | None:
    """The firmest type that the measured velocities allow, were all the other ground as fast as any can be."""
    if not any("vs" in stratum.values for stratum in strata):
        return None
    profile = [(each.bottom - each.top, min(each.values.get("vs", [FASTEST_VS]))) for each in strata]
    profile.append((DEEP_M, FASTEST_VS))
    vs30, vs10 = mean_velocity(profile, DEEP_M), mean_velocity(profile, TOP_M)
    reason = Text(
        "The measured velocities come first (6.2.3): whatever the other layers have, vs,30 is at most {vs30:.0f} m/s "
        "and vs,10 at most {vs10:.0f} m/s.",
        vs30=vs30,
        vs10=vs10,
    )
    return Decision(soil_from_velocities(vs30, vs10), reason)


def _is_softer(one: Decision, other: Decision | None) -> bool:
    """Nothing is softer than type III, so that type needs no other to compare with."""
    return one.soil == III if other is None else SOFTNESS[one.soil] > SOFTNESS[other.soil]


class _Typing:
    """The steps from a borehole's strata to its type. The codes give no order for them, so this one is ours."""

    def __init__(self, borehole: Borehole, table: SoilTable, forecast: Forecast) -> None:
        self.table = table
        self.forecast = forecast
        self.name = borehole.name
        self.improves = bool(forecast.improves_with_depth)
        self.borehole = borehole
        self.groundwater = None if borehole.groundwater is None else round(borehole.groundwater - borehole.grade, 6)
        strata = [_soaked(stratum) if forecast.wetting else stratum for stratum in _below_grade(borehole)]
        self.strata = [part for stratum in strata for part in _cut_at_water(stratum, self.groundwater)]
        self.is_wet = self.groundwater is not None and self.groundwater < SHALLOW_WATER_M
        self.stateless = [stratum for stratum in self.strata if stratum.lacks_state and stratum.top < DEEP_M]
        self.upper_stateless = [stratum for stratum in self.stateless if stratum.top < TOP_M]
        self.layers = self._typed(bool(forecast.special_site))

    def _typed(self, is_special: bool) -> list[TypedLayer]:
        """Under a log that is too short lies one more layer, of unknown ground."""
        table = self.table
        entry = table.special_entry if is_special and table.special_entry else table.entry
        if entry is None:
            return []
        end = self.strata[-1].bottom
        unlogged = [Stratum(top=end, bottom=TOP_M)] if end < TOP_M else []
        layers = [type_layer(stratum, table, entry) for stratum in [*self.strata, *unlogged]]
        if not self.is_wet or not table.no_data_note or table.no_data_types_site:
            return layers
        why = Text("No IL or moisture, and groundwater shallower than 5 m ({note}).", note=table.no_data_note)
        return [
            TypedLayer(layer.stratum, III, III, III, readings=(why,)) if layer.stratum.lacks_state else layer
            for layer in layers
        ]

    def _decide(self, bands: list[Band], improves: bool | None = None) -> Decision:
        assert self.table.decide
        return self.table.decide(bands, self.improves if improves is None else improves)

    def _may_decide(self, layer: TypedLayer, firmer: int, softest: int) -> bool:
        """Whether the layer, by taking a firmer type, can keep the site from its softest type."""
        depth = TOP_M if softest == III or not self.improves else DEEP_M
        can_be_firmer = SOFTNESS[firmer] < SOFTNESS[softest] <= SOFTNESS[layer.softest]
        return can_be_firmer and layer.stratum.top < depth

    def _question(self) -> str | None:
        softest = self._decide(_bands(self.layers)).soil
        at_best = self._decide(_bands(self.layers, _AT_BEST)).soil
        asked = [layer for layer in self.layers if layer.stratum.kind is None and layer.stratum.row is not None]
        if at_best != softest:
            asked = [
                layer for layer in self.layers if layer in asked or self._may_decide(layer, layer.at_best, softest)
            ]
        questions = [ask_for_values(self.name, asked, bool(self.forecast.wetting))] if asked else []

        water_matters = at_best != III if self.table.no_data_types_site else at_best != softest
        if self.upper_stateless and self.groundwater is None and water_matters:
            questions.append(ask_for_groundwater(self.name, self.upper_stateless, self.table.no_data_note))
        return joined(questions) if questions else None

    def _alternatives(self) -> Iterator[Decision]:
        soil = self._decide(_bands(self.layers)).soil
        doubtful = [str(each.stratum.row or "–") for each in self.layers if self._may_decide(each, each.firmest, soil)]
        firmer = Text("if the doubtful layers (rows {rows}) take their firmer type", rows=", ".join(doubtful))
        yield Decision(self._decide(_bands(self.layers, _FIRMEST)).soil, firmer)
        if self.forecast.improves_with_depth is None:
            confirmed = Text("if you confirm that the ground improves with depth, below 30 m too (improves_with_depth)")
            yield Decision(self._decide(_bands(self.layers), True).soil, confirmed)
            and_filled = Text("{condition}, and the missing values allow it", condition=confirmed)
            yield Decision(self._decide(_bands(self.layers, _AT_BEST), True).soil, and_filled)
        has_soaked_values = any("soaked_il" in stratum.values for stratum in self.strata)
        if self.forecast.wetting is None and has_soaked_values and "wetting" in self.table.takes:
            wetted = _Typing(self.borehole, self.table, replace(self.forecast, wetting=True))
            yield Decision(self._decide(_bands(wetted.layers)).soil, Text("if wetting is forecast (wetting)"))
        if self.forecast.special_site is None and self.table.special_entry:
            special = Text(
                "on a flood plain or another special site of {clause} (special_site)", clause=self.table.special_clause
            )
            yield Decision(self._decide(_bands(self._typed(True))).soil, special)

    def _by_lack_of_data(self, typed: TypedBorehole) -> None:
        reason = Text(
            "Type III by {note}: the log gives no IL or moisture (rows {rows}), and groundwater is shallower than 5 m.",
            note=self.table.no_data_note,
            rows=", ".join(str(stratum.row) for stratum in self.stateless),
        )
        typed.decision = Decision(III, reason)
        by_layers = self._decide(_bands(self.layers)).soil
        if by_layers != III:
            typed.alternatives.append(Decision(by_layers, Text("once the log gives those values")))

    def settle(self, typed: TypedBorehole) -> None:
        """Give the borehole its decision, or its question."""
        if self.table.averages_vs and (profile := _measured_profile(self.strata)):
            typed.profile = profile
            typed.decision, typed.by_velocities = _by_velocities(profile), True
            return
        at_best = _at_best_by_velocities(self.strata) if self.table.averages_vs else None
        if at_best is None or at_best.soil != III:
            self._by_description(typed)
        if at_best and _is_softer(at_best, typed.decision):
            typed.decision, typed.by_velocities = at_best, True
        if at_best:
            typed.alternatives = [other for other in typed.alternatives if not _is_softer(at_best, other)]

    def _by_description(self, typed: TypedBorehole) -> None:
        if self.table.no_data_types_site and self.stateless and self.is_wet:
            self._by_lack_of_data(typed)
            return
        typed.question = self._question()
        if typed.question:
            return
        typed.decision = self._decide(_bands(self.layers))
        for other in self._alternatives():
            if other.soil not in [typed.decision.soil, *(each.soil for each in typed.alternatives)]:
                typed.alternatives.append(other)
        if typed.decision.soil != III:
            typed.silences += self._silences(typed.decision.soil)

    def _silences(self, soil: int) -> Iterator[str]:
        yield from self.table.silences(_bands(self.layers[: len(self.strata)]))
        if self.table.no_data_types_site and self.stateless and self.groundwater is None:
            yield Text(
                "Layers below 10 m have no IL or moisture. With groundwater shallower than 5 m, {note} would give "
                "type III: give the groundwater depth.",
                note=self.table.no_data_note,
            )
        if self.strata[-1].bottom < TOP_M:
            yield Text(
                "The log ends {depth:g} m below the planned grade. The type is {soil} whatever fills the rest of the "
                "top 10 m.",
                depth=self.strata[-1].bottom,
                soil=SOILS[soil],
            )


def type_borehole(borehole: Borehole, table: SoilTable, forecast: Forecast) -> TypedBorehole:
    """Cut the log at the planned grade, type its layers, and apply the table's notes."""
    typing = _Typing(borehole, table, forecast)
    layers = typing.layers[: len(typing.strata)]
    typed = TypedBorehole(borehole=borehole, strata=typing.strata, groundwater=typing.groundwater, layers=layers)
    if table.decide:
        typing.settle(typed)
    return typed
