"""The seismic load on bridges (4.18), on tunnels (7.7), and on the other road structures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seiszone_data.arrays import Floats, Ints
from seiszone_data.text import Text

from ..common.cases import Cases
from ..common.caveat import Caveat
from ..common.rulebook import ActionFigure, Ordinates, Rulebook, Working, interpretation
from ..common.situation import Situation
from ..common.soil import FIRST, II, III
from ..common.transport import earthwork_note
from ..common.values import VALUE
from . import intensity
from .caveats import BANS, CAVEATS
from .flags import FLAGS, STRENGTHEN
from .soils import TABLE_1_1
from .zoning import LIST_CAVEATS, ZONING

_BETA_TIMES_T = 1.1
_LEAST_BETA = 0.8
_MOST_BETA = 2.7
_BETA_CORNERS = (0.0, round(_BETA_TIMES_T / _MOST_BETA, 6), _BETA_TIMES_T / _LEAST_BETA)
_LINING_FACTOR = 1.5


def beta(periods: Floats) -> Floats:
    """The dynamic factor at periods in seconds (4.2). There is one curve for all soils."""
    unbounded = _BETA_TIMES_T / np.maximum(periods, 1e-9)
    return unbounded.clip(_LEAST_BETA, _MOST_BETA)


class _Uzbek(Rulebook):
    """What the rules for all transport structures share."""

    def takes_soil_layer(self, role: str, is_own: bool) -> bool:
        """The categories of Table 1.1 are descriptive, so only a soil map made for this code gives them."""
        return role == "soil" and is_own

    def site_intensity(self, soil: Ints, regional: Floats) -> Floats:
        """The rank by Table 1.1."""
        return intensity.site_intensity(soil, regional)

    def action(self, cases: Cases) -> dict[str, Floats]:
        """The recurrence in years, the design intensity (1.3) and Kψ (4.18)."""
        design = intensity.design_intensity(cases)
        return {
            "recurrence_years": intensity.recurrence_years(cases),
            "design_intensity": design,
            "k_psi": intensity.load_coefficient(design),
        }


class _Bridges(_Uzbek):
    """The rules for bridges."""

    def action(self, cases: Cases) -> dict[str, Floats]:
        """With a period, also β (4.2) and the load over the weight (4.1)."""
        figures = super().action(cases)
        if cases.works.period_s is not None:
            figures["beta"] = beta(cases.filled(cases.works.period_s))
            figures["load_factor"] = figures["k_psi"] * figures["beta"]
        return figures

    def ordinates(self, at: Situation, cases: Cases, case: int, periods: tuple[float, ...]) -> Ordinates:
        """The load coefficient Kψ·β of (4.1)."""
        at_periods = np.unique([*periods, *_BETA_CORNERS])
        values = cases.action["k_psi"][case] * beta(at_periods)
        return Ordinates("Kψ·β", "coefficient", at_periods, values[:, None])

    def workings(self, cases: Cases, case: int) -> Iterator[Working]:
        """Formulas (4.1) and (4.2)."""
        figures = {name: values[case, VALUE].item() for name, values in cases.action.items()}
        if not figures["k_psi"] > 0:
            return
        formula = Text("S/Q = Kψ·β = {k:g}·1.1/T, with β within 0.8 to 2.7", k=figures["k_psi"])
        if cases.works.period_s is not None:
            formula = Text(
                "β = 1.1/T = 1.1/{period:g}, within 0.8 to 2.7: {beta:.4f}; S/Q = Kψ·β = {k:g}·{beta:.4f} = {load:.4f}",
                period=cases.works.period_s,
                beta=figures["beta"],
                k=figures["k_psi"],
                load=figures["load_factor"],
            )
        yield Working(formula, "(4.1), (4.2)")


class _Tunnels(_Uzbek):
    """The rules for tunnels."""

    def action(self, cases: Cases) -> dict[str, Floats]:
        """Also the load on the lining over its weight, which no period changes (7.7, formula 7.1)."""
        figures = super().action(cases)
        return figures | {"load_factor": _LINING_FACTOR * figures["k_psi"]}

    def ordinates(self, at: Situation, cases: Cases, case: int, periods: tuple[float, ...]) -> Ordinates:
        """The same 1.5·K at every period (7.1)."""
        at_periods = np.unique([0.0, *periods])
        values = cases.action["load_factor"][case] * np.ones(len(at_periods))
        return Ordinates("1.5·K", "coefficient", at_periods, values[:, None])

    def workings(self, cases: Cases, case: int) -> Iterator[Working]:
        """Formula (7.1)."""
        k = cases.action["k_psi"][case, VALUE].item()
        if k > 0:
            yield Working(Text("S/Q = 1.5·K = 1.5·{k:g} = {load:.4f}", k=k, load=_LINING_FACTOR * k), "7.7, (7.1)")


def _notes(at: Situation) -> Iterator[str]:
    works, cases = at.stated.works, at.each_soil
    if (cases.action["design_intensity"] < 7).any() or (cases.intensity == 6).any():
        yield Text(
            "Below intensity 7 the code asks for no seismic design, but for an especially critical "
            "structure on soil III (Table 1.1, note 3)."
        )
    if works.structure == "embankment":
        yield earthwork_note("3.1", "3.6")
    if works.road_class in ("V", "industrial"):
        yield Text("On such lines the approving body decides whether seismic loads are considered (1.1).")
    yield Text("The code gives no ground acceleration: Kψ is a load coefficient. It does not cover buildings.")
    yield Text("Newer zoning maps of Uzbekistan are reported (OSR-2017). This code's list predates them.")
    yield Text("On flood plains and other special sites, clause 1.5 changes some soil categories.")
    yield interpretation(Text("the regional intensity is the highest for which the list prints a recurrence period."))
    yield interpretation(Text("the columns of Table 1.1, headed 1, 2 and 3, stand for intensities 7, 8 and 9."))
    yield interpretation(Text("the ban on hillsides of 1:1 (2.2) is on non-rock ones."))
    if (cases.action["recurrence_years"] > cases.regional["recurrence"]).any():
        yield interpretation(
            Text("the recurrence period grows by the years of the zone before the rise (Appendix А, note 3).")
        )


def _k_is_k_psi(at: Situation) -> Iterator[str]:
    yield interpretation(Text("the coefficient K of 6.6 and 7.7, which is given no values, is Kψ."))


_NO_CURVE = Caveat[Situation](
    "no_spectrum",
    Text(
        "The load Kψ·β of (4.1) is for bridges. Culverts and retaining walls follow chapters 6 and 7 (5.3), and "
        "fills and cuts chapter 3, so no curve is given."
    ),
    where=lambda at: True,
)

_FIGURES = {
    "recurrence_years": ActionFigure(Text("Recurrence of the site intensity, years"), Text("Appendix А")),
    "design_intensity": ActionFigure(Text("Design intensity"), "1.3", is_intensity=True, in_summary=True),
    "k_psi": ActionFigure(Text("Load coefficient Kψ"), "4.18", in_summary=True),
}

_FOR_ALL: dict[str, Any] = {
    "zoning": ZONING,
    "clauses": (Text("Table 1.1"), "1.2", "2.2"),
    "soils": (FIRST, II, III),
    "soil_table": TABLE_1_1,
    "flags": FLAGS,
    "unfavourable": STRENGTHEN,
    "regional_caveats": (*BANS, *LIST_CAVEATS),
    "main_figure": "design_intensity",
    "headline_figure": "k_psi",
}

BRIDGES = _Bridges(
    **_FOR_ALL,
    covers=("bridge", "interchange"),
    takes=("soil", "road_class", "length", "period", "periods"),
    figures={
        **_FIGURES,
        "beta": ActionFigure(Text("Dynamic factor β"), "(4.2)", needs=("period_s",)),
        "load_factor": ActionFigure("Kψ·β", "(4.1)", needs=("period_s",)),
    },
    caveats=CAVEATS,
    notes=(_notes,),
)

TUNNELS = _Tunnels(
    **_FOR_ALL,
    covers=("tunnel", "service-tunnel"),
    takes=BRIDGES.takes,
    figures={**_FIGURES, "load_factor": ActionFigure(Text("Load on the lining, 1.5·K"), "7.7, (7.1)", in_summary=True)},
    caveats=CAVEATS,
    notes=(_notes, _k_is_k_psi),
)

EARTHWORKS_AND_WALLS = _Uzbek(
    **_FOR_ALL,
    covers=("culvert", "embankment"),
    takes=("soil", "road_class", "length"),
    figures=_FIGURES,
    caveats=(_NO_CURVE, *CAVEATS),
    notes=(_notes, _k_is_k_psi),
)
