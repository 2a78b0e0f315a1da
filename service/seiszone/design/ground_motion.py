"""The design ground motion on one soil type."""

from typing import NamedTuple

import numpy as np

from ..codes.common.cases import Cases
from ..codes.common.shaking import soil_factor
from ..codes.common.values import Basis
from ..lookup.assessment import Assessment
from ..lookup.columns import AG, AGV, Reading


class GroundMotion(NamedTuple):
    """Accelerations are in g. None is where the soil type or the hazard is not known."""

    soil_factors: dict[str, float | None]
    """S of Table 6.3, by the name of the rock acceleration that it amplifies. None under a microzonation map."""
    st: float
    ag: Reading
    agv: Reading
    vertical_required: bool | None
    """By the top of the range, for an estimate."""
    elastic_peak: float | None
    """ag·γI, for scaling accelerograms."""
    elastic_peak_capped: float | None
    """The same, held to agR·S of the rarest earthquake (Д.2.2, В.2.2)."""


def ground_motions(a: Assessment, cases: Cases, gamma_elastic: float | None) -> list[GroundMotion]:
    """One for each soil case, or none if the rules do not work from an acceleration. ``gamma_elastic`` is γI."""
    if (shaking := a.rules.shaking) is None:
        return []
    names = [quantity.name for quantity in a.rules.zoning.accelerations]
    rock = np.array([a.regional[name].value.item() for name in names])
    if a.basis.item() == Basis.microzonation:
        rock[:] = np.nan
    factors_by_case = soil_factor(cases.soil[:, 0], rock).tolist()

    motions = []
    for factors, ag, agv in zip(factors_by_case, AG.readings(a, cases), AGV.readings(a, cases), strict=True):
        peak = capped = None
        if ag.value is not None and gamma_elastic is not None:
            peak = AG.rounded(ag.value * gamma_elastic)
            capped = AG.rounded(np.minimum(ag.value * gamma_elastic, rock[-1] * factors[-1]).item())
        highest_agv = agv.high if agv.estimated else agv.value
        motion = GroundMotion(
            soil_factors=dict(zip(names, map(AG.rounded, factors), strict=True)),
            st=a.stated.st or 1.0,
            ag=ag,
            agv=agv,
            vertical_required=None if highest_agv is None else shaking.needs_vertical_load(highest_agv),
            elastic_peak=peak,
            elastic_peak_capped=capped,
        )
        motions.append(motion)
    return motions
