"""Answer a query about one site."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from seiszone_data.catalog import Catalog
from seiszone_data.layers.base import Layer
from seiszone_data.layers.raster import SlopeLayer

from ..codes import EDITIONS
from ..codes.common.building import Building
from ..codes.common.caveat import is_for_design, least_verdict
from ..codes.common.edition import Edition
from ..codes.common.flags import STATUSES, VERDICTS
from ..codes.common.importance import CLASSES
from ..codes.common.storey_limits import STOREY_CHECKS
from ..codes.common.uses import LONG_SPANS, USE_IDS
from ..codes.common.values import Basis
from ..codes.common.works import Works
from ..design.spectra import site_spectra
from ..lookup.assessment import Assessment
from ..lookup.columns import FAULT_KM, MOST_STOREYS, SLOPE_DEG
from ..lookup.flags import Flags
from ..lookup.judgement import Judgement
from ..lookup.sites import Facts, Sites
from ..query.building import read_purpose, read_storeys
from ..query.ground import Ground, read_ground, with_survey
from ..query.options import Query
from ..query.places import copy_of
from ..query.position import Position, find_position
from ..query.statements import Terms, read_terms
from ..query.uses import read_use
from ..query.values import read_periods
from .advice import NAME_THE_SETTLEMENT, better_estimate, settling_flag
from .boreholes import describe_survey
from .hazard import describe_hazard
from .notes import clauses_of, notes_of
from .places import places_around
from .results import (
    Fault,
    Flag,
    Location,
    SiteCaveat,
    SiteResult,
    Slope,
    Source,
    Status,
    StructureInputs,
    Verdict,
    to_json,
)
from .soils import describe_cases


class Answer(NamedTuple):
    """A site's result, with the assessment behind it for whatever goes on from there."""

    assessment: Assessment
    result: SiteResult


def _one_site(catalog: Catalog, position: Position, terms: Terms, ground: Ground) -> Sites:
    facts = Facts(
        soil=np.array([ground.soil]),
        soil_source=np.array([ground.source]),
        purpose=np.array([read_purpose(terms.query)]),
        use=np.array([read_use(terms.query)]),
        storeys=np.array([read_storeys(terms.query)]),
        named=np.array([position.row]),
        town=np.array([position.town]),
        at_centre=np.array([position.at_centre]),
        is_typed=np.array([not position.at_centre]),
    )
    return Sites(
        catalog=catalog,
        edition=position.edition,
        rules=terms.rules,
        stated=terms.stated,
        points=position.point,
        facts=facts,
        home=np.array([position.country == position.edition.country]),
        near_border=position.near_border,
        unused=dict.fromkeys(terms.unused, True),
    )


def _location(catalog: Catalog, position: Position) -> Location | None:
    if (point := position.point) is None:
        return None
    is_unlisted = position.town >= 0 and position.row < 0
    return Location(
        lat=round(point.lat.item(), 7),
        lon=round(point.lon.item(), 7),
        country=position.country or None,
        at_centre=position.at_centre,
        town=catalog.towns.towns[position.town].name if is_unlisted else None,
    )


def _flags(a: Assessment, flags: Flags) -> dict[str, Flag]:
    described = {}
    for name, rule in a.rules.flags.items():
        status = cast(Status, STATUSES[flags.status[name].item()])
        advice = settling_flag(a, name) if status == "unknown" else None
        described[name] = Flag(status, rule.clause, rule.condition, flags.evidence(name), rule.requirement, advice)
    return described


def _fault(a: Assessment) -> Fault | None:
    if not a.faults:
        return None
    nearest = a.faults[a.nearest_fault.which.item()]
    name = nearest.layer.table.columns["name"][nearest.feature.item()]
    return Fault(FAULT_KM.reading(a).value, name or None, nearest.layer.info.name)


def _slope(a: Assessment) -> Slope | None:
    layer = a.slope.layer_of(0)
    if not isinstance(layer, SlopeLayer) or a.sites.points is None:
        return None
    lon, lat = a.sites.points.lon.item(), a.sites.points.lat.item()
    return Slope(SLOPE_DEG.reading(a).value, layer.resolution_near(lon, lat), layer.info.name)


def _building(a: Assessment) -> Building | None:
    if a.rules.buildings is None:
        return None
    building = a.rules.buildings.describe(a.stated.scheme, a.purpose.item(), a.storeys.item())
    if a.checked_storeys is None:
        return building
    most = MOST_STOREYS.reading(a).value
    return replace(
        building,
        use=USE_IDS[a.use.item()],
        most_storeys=None if most is None else int(most),
        storey_check=list(STOREY_CHECKS)[a.checked_storeys.status.item()],
        notes=[*building.notes, LONG_SPANS],
    )


def _structure_inputs(works: Works) -> StructureInputs | None:
    hydraulic_class = None if works.hydraulic_class is None else CLASSES[works.hydraulic_class - 1]
    values = (works.road_class, works.length_m, hydraulic_class, works.service_life, works.level, works.period_s)
    return StructureInputs(*values) if any(value is not None for value in values) else None


def describe_source(layer: Layer) -> Source:
    """A layer's credit."""
    info = layer.info
    return Source(info.name, info.role, info.source, info.version, info.licence)


def layers_serving(catalog: Catalog, edition: Edition) -> list[Layer]:
    """The layers that an answer under this edition can rest on."""
    of_the_list = ("list", "places", "estimate", "settlement_bounds")
    return [
        layer
        for layer in catalog.answering
        if layer.info.code in (None, edition.list_id if layer.info.role in of_the_list else edition.id)
    ]


@lru_cache(maxsize=8)
def _all_sources(catalog: Catalog, code: str) -> tuple[Source, ...]:
    return tuple(map(describe_source, layers_serving(catalog, EDITIONS[code])))


def _sources(a: Assessment) -> list[Source]:
    if a.sites.points is not None:
        return list(_all_sources(a.sites.catalog, a.sites.edition.id))
    return [describe_source(a.listed.listing)] if a.listed.listing and a.listed.row[0] >= 0 else []


def _advice(a: Assessment, may_be_listed: bool) -> list[str]:
    advice: list[str] = [NAME_THE_SETTLEMENT] if may_be_listed else []
    if Basis.estimate in (a.basis.item(), a.intensity_basis.item()):
        advice.append(better_estimate(a.sites.catalog, a.sites.edition))
    return advice


def _answer(catalog: Catalog, query: Query) -> Answer:
    position = find_position(catalog, query)
    terms = read_terms(query, position.edition)
    ground = with_survey(read_ground(terms.query, terms.rules.soils), terms.stated.survey)
    a = Assessment(_one_site(catalog, position, terms, ground))

    judgement = Judgement(a)
    caveats = [SiteCaveat(caveat.id, caveat.wording(a), caveat.bars_design) for caveat in judgement.caveats]
    for_design = is_for_design(judgement.caveats)
    verdict = max(judgement.flags.worst.item(), least_verdict(judgement.caveats))

    settlement, nearby, in_district = places_around(a)
    building = _building(a)
    has_own_soil = a.each_soil is a.own_soil
    result = SiteResult(
        code=position.edition.id,
        edition=position.edition.title,
        location=_location(catalog, position),
        settlement=settlement,
        hazard=describe_hazard(a, settlement, caveats, for_design),
        site=describe_cases(a, a.own_soil, ground, building, for_design)[0],
        by_soil=[] if has_own_soil else describe_cases(a, a.each_soil, ground, building, for_design),
        soil_log=describe_survey(a.stated.survey),
        structure=a.stated.works.structure,
        structure_inputs=_structure_inputs(a.stated.works),
        building=building,
        flags=_flags(a, judgement.flags),
        verdict=cast(Verdict, VERDICTS[verdict]),
        fault=_fault(a),
        slope=_slope(a),
        nearby=nearby,
        district_places=in_district,
        caveats=caveats,
        warnings=[*(caveat.text for caveat in caveats), *_advice(a, bool(in_district))],
        notes=[],
        clauses=[],
        sources=_sources(a),
        data_version=catalog.version,
        spectra=site_spectra(a, read_periods(terms.query)),
    )
    result.notes += notes_of(a, result)
    result.clauses += clauses_of(a, result)
    return Answer(a, result)


def answer_query(catalog: Catalog, query: Query) -> Answer:
    """Check the query, assess its site, and describe all that follows."""
    answer = _answer(catalog, query)
    answer.result.district_places = list(map(copy_of, answer.result.district_places))
    return answer


def site_as_json(catalog: Catalog, query: Query) -> bytes:
    """The result in the current language. Nobody keeps it, so the places that it shares need no copies."""
    return to_json(_answer(catalog, query).result)


def answer_site(catalog: Catalog, query: Query) -> SiteResult:
    """The result alone."""
    return answer_query(catalog, query).result
