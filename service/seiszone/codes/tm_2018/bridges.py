"""The seismic action on a bridge: A of Appendix 6, Kψ of §51, and the user's β."""

from collections.abc import Iterator, Mapping

import numpy as np

from seiszone_data.arrays import Bools, Floats
from seiszone_data.text import Text

from ..common.cases import Cases
from ..common.caveat import Caveat
from ..common.rulebook import ActionFigure, Ordinates, Rulebook, Working, interpretation
from ..common.situation import Situation
from ..common.strata.table import SoilTable
from ..common.values import VALUE, Basis, Mask
from ..common.works import Works
from .appendix_6 import ACCELERATIONS, CASES
from .flags import FLAGS
from .zoning import TRIPLE, ZONING

_DAMPING_PERIODS = (0.2, 0.4)
_DAMPING_FACTORS = (1.0, 1.5)
_BY_DOMINANT_PERIOD = ("acceleration_short", "acceleration", "acceleration_long")


def damping_factor(periods: Floats) -> Floats:
    """Kψ by the pier's fundamental period in seconds (§51)."""
    return np.interp(periods, _DAMPING_PERIODS, _DAMPING_FACTORS)


def _beta(works: Works, periods: Floats) -> Floats:
    """The user's table, which is not extended past its ends."""
    if works.beta is None:
        return np.full_like(periods, np.nan)
    table_periods, values = zip(*works.beta, strict=True)
    return np.interp(periods, table_periods, values, left=np.nan, right=np.nan)


def _has_triple(regional: Mapping[str, Floats], triple: tuple[int, int, int]) -> Bools:
    return np.all([regional[name] == rank for name, rank in zip(TRIPLE, triple, strict=True)], axis=0)


def _printed_case(works: Works) -> int | None:
    case = (works.level, works.service_life)
    return CASES.index(case) if case in CASES else None


class _Turkmen(Rulebook):
    """The rules for bridges."""

    def action(self, cases: Cases) -> dict[str, Floats]:
        """A in g, and with a period Kψ, β and their product (4.7). Nothing in Appendix 6 is interpolated."""
        works = cases.works
        figures = {name: cases.filled(np.nan) for name in _BY_DOMINANT_PERIOD}
        if (printed_case := _printed_case(works)) is not None:
            for triple, printed in ACCELERATIONS.items():
                here = _has_triple(cases.regional, triple)
                for name, acceleration in zip(_BY_DOMINANT_PERIOD, printed[printed_case], strict=True):
                    figures[name][:, here] = acceleration
        if works.period_s is not None:
            period = cases.filled(works.period_s)
            figures["k_psi"] = damping_factor(period)
            figures["beta"] = _beta(works, period)
            figures["load_factor"] = figures["acceleration"] * figures["beta"] * figures["k_psi"]
        return figures

    def ordinates(self, at: Situation, cases: Cases, case: int, periods: tuple[float, ...]) -> Ordinates | None:
        """A·β·Kψ in g (4.7), over the periods of the user's β. With no pier's period, Kψ goes by each ordinate's."""
        works = cases.works
        if works.beta is None:
            return None
        at_periods = np.unique([*periods, *_DAMPING_PERIODS, *(period for period, _ in works.beta)])
        at_periods = at_periods[~np.isnan(_beta(works, at_periods))]
        k_psi = damping_factor(at_periods if works.period_s is None else np.array(works.period_s))
        values = cases.action["acceleration"][case] * _beta(works, at_periods) * k_psi
        return Ordinates("A·β·Kψ", "g", at_periods, values[:, None])

    def workings(self, cases: Cases, case: int) -> Iterator[Working]:
        """Formula (4.7)."""
        figures = {name: values[case, VALUE].item() for name, values in cases.action.items()}
        if figures.get("load_factor", 0) > 0:
            formula = Text(
                "S/(Q·η) = K₁·A·β·Kψ = 1·{a:g}·{beta:.4g}·{k:.4g} = {load:.4f}",
                a=figures["acceleration"],
                beta=figures["beta"],
                k=figures["k_psi"],
                load=figures["load_factor"],
            )
            yield Working(formula, "(4.7)")


def _triple_is_not_printed(at: Situation) -> Mask:
    values = {name: at.regional[name].value for name in TRIPLE}
    is_printed = np.any([_has_triple(values, triple) for triple in ACCELERATIONS], axis=0)
    return (at.basis != Basis.none) & ~is_printed


def _period_is_past_beta(at: Situation) -> Mask:
    works = at.stated.works
    return works.has("beta", "period_s") and bool(np.isnan(_beta(works, np.array(works.period_s))))


_CAVEATS: tuple[Caveat[Situation], ...] = (
    Caveat(
        "needs_level_and_life",
        Text(
            "For the acceleration, give level (DE or MCE) and a service_life of 100 or 300 years. Appendix "
            "6 has no others."
        ),
        where=lambda at: _printed_case(at.stated.works) is None,
    ),
    Caveat(
        "triple_not_printed",
        Text("Appendix 6 has no row for these intensities, and no rule for others. There is no acceleration."),
        where=_triple_is_not_printed,
        detail=lambda at: Text(
            "Appendix 6 has no row for the intensities {triple}, and no rule for others. There is no acceleration.",
            triple="-".join(f"{at.regional[name].value[0]:g}" for name in TRIPLE),
        ),
    ),
    Caveat(
        "records_required",
        Text("The maximum design earthquake must be analysed with accelerograms (records), by §62."),
        where=lambda at: at.stated.works.level == "MCE",
    ),
    Caveat(
        "no_spectrum",
        Text("The guideline has no β curve. For a spectrum, give beta from TGK 2.01.08-99* or TGK 2.01.08-16."),
        where=lambda at: at.stated.works.beta is None,
    ),
    Caveat(
        "needs_period",
        Text("Each ordinate has the Kψ of a pier with that fundamental period (§51). For higher modes, give period."),
        where=lambda at: at.stated.works.has("beta") and not at.stated.works.has("period_s"),
    ),
    Caveat(
        "no_buildings",
        Text("This code covers bridges only, not buildings."),
        where=lambda at: at.stated.works.structure is None,
        detail=lambda at: Text("{title} covers bridges only, not buildings.", title=at.title),
    ),
    Caveat(
        "period_past_beta",
        Text("The period lies outside your β table. Extend the table."),
        where=_period_is_past_beta,
    ),
)


def _notes(at: Situation) -> Iterator[str]:
    works = at.stated.works
    yield Text(
        "The spectral method always takes A for 0.5 s. The three values are amplitudes of the action, not "
        "spectral ordinates."
    )
    yield Text(
        "Kψ is 1.0 up to a pier period of 0.2 s, and 1.5 from 0.4 s (§51). The guideline has no rule for "
        "soil categories."
    )
    if any(at.regional[name].value[0] >= 9 for name in TRIPLE):
        yield Text(
            "At intensity 9, isolation is recommended (§80), spans over 18 m need restrainers (§89), and "
            "see §35 and §95."
        )
    if works.has("beta") or works.has("period_s"):
        yield interpretation(Text("Kψ changes linearly between 0.2 and 0.4 s (§51)."))
    if works.has("beta"):
        yield interpretation(
            Text("the factors of (4.7), whose operators are lost, are multiplied. Your β is interpolated linearly.")
        )


BRIDGES = _Turkmen(
    covers=("bridge", "interchange"),
    zoning=ZONING,
    clauses=("§3", "§15", "§50"),
    soil_table=SoilTable(
        no_type=Text(
            "The guideline has no table of soil categories: §11 and §99 refer to TGK 2.01.08-16. The log gives signs "
            "for the flags only."
        )
    ),
    takes=("level", "service_life", "period", "beta", "periods"),
    figures={
        "acceleration": ActionFigure(Text("Design acceleration A, g"), Text("Appendix 6"), in_summary=True),
        "acceleration_short": ActionFigure(Text("A for a dominant period of 0.2 s, g"), Text("Appendix 6")),
        "acceleration_long": ActionFigure(Text("A for a dominant period of 2 s, g"), Text("Appendix 6")),
        "k_psi": ActionFigure(Text("Damping factor Kψ"), "§51", in_summary=True, needs=("period_s",)),
        "beta": ActionFigure(Text("Dynamic factor β"), "§50", needs=("period_s", "beta")),
        "load_factor": ActionFigure("A·β·Kψ", "(4.7)", needs=("period_s", "beta")),
    },
    main_figure="acceleration",
    headline_figure="acceleration",
    flags=FLAGS,
    unfavourable=Text("The site has conditions that the design must allow for. See the flags."),
    caveats=_CAVEATS,
    notes=(_notes,),
)
