"""What a set of accelerograms must meet (KG Appendix Д, KZ Appendix В). Accelerations are in g, periods in seconds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seiszone_data.arrays import Floats
from seiszone_data.errors import InputError
from seiszone_data.text import Text

from . import spectra
from .building import is_building
from .importance import CLASS_I, CLASS_IV, TABLE_7_4, elastic_importance
from .shaking import soil_factor
from .situation import Situation
from .values import HIGH, NOISE, VALUE, Basis

LINEAR, NONLINEAR, ISOLATED = "linear", "nonlinear", "isolated"
HORIZONTAL, VERTICAL = "horizontal", "vertical"
ANALYSES = {LINEAR: Text("linear"), NONLINEAR: Text("nonlinear"), ISOLATED: Text("base-isolated")}
COMPONENTS = {HORIZONTAL: Text("horizontal"), VERTICAL: Text("vertical")}

_RANGE_START = 0.2
_RANGE_ENDS = {LINEAR: 1.1, NONLINEAR: 2.0}
"""Times T1 (2.9 б, в)."""
_ISOLATED_RANGE_END = 1.2
"""Times Tis (2.9 г)."""
_ITEMS = {NONLINEAR: "б", LINEAR: "в", ISOLATED: "г"}


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What the records are for."""

    kind: str = LINEAR
    component: str = HORIZONTAL
    period: float | None = None
    """T1, in the direction in which the records act."""
    isolated_period: float | None = None
    """Tis."""
    peak: float | None = None
    """That of a base-isolated building, for which the codes give none."""
    is_seismology_complete: bool = False


@dataclass(frozen=True, kw_only=True)
class Target:
    """The 5 % elastic spectrum that records are held to, under one reading of the code."""

    id: str = "main"
    label: str = Text("As read here")
    soil: int
    component: str
    peak: float
    acceleration: float = np.nan
    """The ag or agv that the peak is made from."""
    gamma: float | None
    """γI. None where the peak is the user's."""
    formula: str
    span: tuple[float, float] | None = None
    """The range of periods that is checked, with its ends."""

    def at(self, periods: Floats) -> Floats:
        """The ordinates. NaN where the code gives none."""
        shape = spectra.elastic_vertical if self.component == VERTICAL else spectra.elastic_horizontal
        return self.peak * shape(periods, self.soil)

    @property
    def corners(self) -> list[float]:
        """The periods at which it bends."""
        if self.component == VERTICAL:
            return [spectra.VERTICAL_TB, spectra.VERTICAL_TC]
        return [spectra.TB[self.soil], spectra.TC[self.soil]]


class _Gamma(NamedTuple):
    value: float
    doubt: str | None = None
    """Why it is a reading."""
    other: float | None = None
    """By the other reading."""


def _gamma(at: Situation) -> _Gamma:
    """γI of Table 1, or a reading where the table has none."""
    purpose, storeys = at.purpose.item(), at.storeys.item()
    has_storeys = is_building(at.stated.scheme)
    if not purpose or (has_storeys and not storeys and purpose not in (CLASS_I, CLASS_IV)):
        raise InputError(Text("The target for accelerograms is scaled by γI. Give the purpose class and the storeys."))
    base = TABLE_7_4[purpose].base
    if purpose == CLASS_I:
        doubt = Text("The code gives class I no γI. It is read as 1; the other reading is the 0.5 of Table 7.4.")
        return _Gamma(1.0, doubt, base)
    if has_storeys and not storeys:
        return _Gamma(base)
    if has_storeys and (printed := elastic_importance(purpose, storeys)):
        return _Gamma(printed)
    doubt = Text(
        "The code gives no γI for one or two storeys, or for a structure that is not a building. It is read as the "
        "lower bound of the class, {gamma:g}; the other reading is no factor at all.",
        gamma=base,
    )
    return _Gamma(base, doubt, 1.0)


def _caps(at: Situation) -> list[float]:
    """agR·S of the rarest earthquake (2.2), with its own S and then with each other's. None under a microzonation."""
    if at.basis[0] == Basis.microzonation:
        return []
    rock = np.array([at.regional[each.name].value.item() for each in at.rules.zoning.accelerations])
    return (rock[-1] * soil_factor(at.soil, rock))[::-1].tolist()


def _scaled(target: Target, acceleration: float, gamma: float, cap: float = np.inf) -> Target:
    """The target for ag or agv, times γI, held to a cap."""
    formula = Text(
        "{symbol}·γI = {acceleration:.4f}·{gamma:g} = {peak:.4f} g",
        symbol="agv" if target.component == VERTICAL else "ag",
        acceleration=acceleration,
        gamma=gamma,
        peak=acceleration * gamma,
    )
    if acceleration * gamma > cap + NOISE:
        formula = Text("{formula}, capped at agR·S = {cap:.4f} g", formula=formula, cap=cap)
    return replace(target, peak=min(acceleration * gamma, cap), acceleration=acceleration, gamma=gamma, formula=formula)


def _span(analysis: Analysis, kind: str) -> tuple[float, float] | None:
    if analysis.period is None:
        return None
    start = _RANGE_START * analysis.period
    if analysis.isolated_period is not None:
        end = _ISOLATED_RANGE_END * analysis.isolated_period
    else:
        end = _RANGE_ENDS[kind] * analysis.period
    if analysis.component == VERTICAL:
        end = min(end, spectra.VERTICAL_END)
    if start >= end:
        raise InputError(
            Text(
                "The range would run from {start:g} to {end:g} s, so there is nothing to check. Give as period the "
                "fundamental one in the direction of the records.",
                start=start,
                end=end,
            )
        )
    return round(start, 9), round(end, 9)


@dataclass(frozen=True, kw_only=True)
class RecordRules:
    """An edition's appendix on accelerograms."""

    letter: str
    """The appendix's, which begins the numbers of its clauses."""
    cap_cancels_gamma: bool = False
    """The cap of 2.2 equals ag on flat ground, so the target without it leads."""
    linear_range_doubt: str | None = None
    """Names the copy of the code that gives a linear analysis the range of a nonlinear one."""
    least_share: float = 0.9
    """Of the target, for the mean spectrum (2.9)."""
    least_steady_s: float = 10.0
    least_duration_s: float = 25.0

    @property
    def peak_clause(self) -> str:
        """The one on the mean of the peaks."""
        return f"{self.letter}.2.9 а"

    @property
    def duration_clause(self) -> str:
        """The one on the durations."""
        return f"{self.letter}.2.8"

    def spectrum_clause(self, analysis: Analysis) -> str:
        """The one on the mean spectrum."""
        return f"{self.letter}.2.9 {_ITEMS[analysis.kind]}"

    def targets(self, at: Situation, analysis: Analysis) -> list[Target]:
        """For a single site with a soil type: the target, then that of each other reading that differs from it."""
        main, *others = self._by_peak(at, analysis)
        targets = [main, *(other for other in others if abs(other.peak - main.peak) > NOISE)]
        if self.linear_range_doubt and analysis.kind == LINEAR and _span(analysis, NONLINEAR) != main.span:
            span = _span(analysis, NONLINEAR)
            targets.append(replace(main, id="other_copy", label=self.linear_range_doubt, span=span))
        return targets

    def _by_peak(self, at: Situation, analysis: Analysis) -> Iterator[Target]:
        bare = Target(
            soil=at.soil.item(),
            component=analysis.component,
            peak=np.nan,
            gamma=None,
            formula="",
            span=_span(analysis, analysis.kind),
        )
        if analysis.peak is not None:
            yield replace(bare, peak=analysis.peak, formula=Text("{peak:g} g, as given", peak=analysis.peak))
            return
        is_vertical = analysis.component == VERTICAL
        ends = (at.each_soil.agv if is_vertical else at.each_soil.ag)[0, :, 0].tolist()
        gamma = _gamma(at)
        caps = [] if is_vertical else _caps(at)
        cap = caps[0] if caps and not self.cap_cancels_gamma else np.inf

        def reading(name: str, label: str, acceleration: float, factor: float, limit: float) -> Target:
            return _scaled(replace(bare, id=name, label=label), acceleration, factor, limit)

        main = _scaled(bare, ends[VALUE], gamma.value, cap)
        yield main
        if caps and self.cap_cancels_gamma:
            label = Text("With the cap of {letter}.2.2, read literally", letter=self.letter)
            yield reading("capped", label, ends[VALUE], gamma.value, caps[0])
        else:
            label = Text("Without the cap of {letter}.2.2", letter=self.letter)
            yield reading("uncapped", label, ends[VALUE], gamma.value, np.inf)
        for other_cap in caps[1:]:
            yield reading("other_cap", Text("With S for 475 years in the cap"), ends[VALUE], gamma.value, other_cap)
        if gamma.other is not None:
            yield reading("other_gamma", Text("With γI = {gamma:g}", gamma=gamma.other), ends[VALUE], gamma.other, cap)
        if len(ends) > HIGH and ends[HIGH] > ends[VALUE] + NOISE:
            yield reading("high", Text("At the top of the hazard's range, uncapped"), ends[HIGH], gamma.value, np.inf)

    def target_notes(self, at: Situation, analysis: Analysis) -> Iterator[str]:
        """Where the target rests on a reading."""
        yield Text(
            "The target is read as the peak times the shape of {letter}.2.4 or {letter}.2.5, with a straight rise "
            "and η = 1, which the code does not define.",
            letter=self.letter,
        )
        if analysis.peak is not None:
            yield Text("The code gives a base-isolated building no peak, so the target rests on yours.")
            return
        if doubt := _gamma(at).doubt:
            yield doubt
        if analysis.component == VERTICAL:
            return
        cap_matters = any(target.id in ("capped", "uncapped") for target in self.targets(at, analysis))
        if not _caps(at):
            yield Text("A microzonation map gives no agR·S, so the cap of {letter}.2.2 is not set.", letter=self.letter)
        elif cap_matters and self.cap_cancels_gamma:
            yield Text(
                "Read literally, the cap of {letter}.2.2 cancels γI and ST. The target here has no cap, which is "
                "safer.",
                letter=self.letter,
            )
        elif cap_matters:
            yield Text(
                "The cap of {letter}.2.2 lowers the target. The code does not say which S it takes: it is read as "
                "that for 2475 years.",
                letter=self.letter,
            )

    def check_notes(self, analysis: Analysis) -> Iterator[str]:
        """Where the check rests on a reading, and what it leaves out."""
        yield Text(
            "The mean is read as arithmetic, and the range as including its ends. The code sets no least number of "
            "records and no limit on scaling, and does not say how two horizontal components combine: each file "
            "counts as one record."
        )
        if analysis.kind == ISOLATED:
            yield Text("The code gives the range of an isolated structure no lower end. It is read as 0.2·T1.")
        if self.linear_range_doubt and analysis.kind == LINEAR:
            yield Text(
                "For a linear analysis the Russian copies end the range at 1.1·T1, and the Kazakh-language copy at "
                "2·T1."
            )
        if analysis.component == VERTICAL:
            yield Text(
                "The vertical peak is read as agv·γI. The vertical target ends at 2 s, and nothing past that is "
                "checked. Instrumental records need this check only where the vertical direction governs "
                "({letter}.3.3).",
                letter=self.letter,
            )
        if analysis.is_seismology_complete:
            yield Text(
                "The durations of {clause} are not required, since you state that the site's seismology is complete.",
                clause=self.duration_clause,
            )
        else:
            yield Text(
                "The durations of {clause} hold where the site's seismology is incomplete. If it is not, give "
                "seismology as complete.",
                clause=self.duration_clause,
            )
        yield Text(
            "Whether the records suit the site's magnitude, distance and ground is not checked ({letter}.2.6, "
            "{letter}.2.7, {letter}.3.1). A specialised research body must take part in the analysis ({letter}.1.5).",
            letter=self.letter,
        )
