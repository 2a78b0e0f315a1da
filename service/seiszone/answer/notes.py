"""The notes that explain a single site's answer, and the clauses that it rests on."""

from collections.abc import Iterator

from seiszone_data.text import Text

from ..codes.common.values import Basis
from ..lookup.assessment import Assessment
from .results import SiteResult

_NO_SOIL = Text("No soil type is given, so each is shown. It comes from a site investigation.")


def _is_capped(result: SiteResult) -> bool:
    return any(case.elastic_peak_capped not in (None, case.elastic_peak) for case in (result.site, *result.by_soil))


def notes_of(a: Assessment, result: SiteResult) -> Iterator[str]:
    """The general notes, then the rulebook's, then the building's."""
    if result.by_soil:
        yield _NO_SOIL
    if (place := result.settlement) and place.editorial_names:
        yield Text(
            "The list prints {name}. Also finding it as {names} is editorial.",
            name=place.name,
            names=", ".join(place.editorial_names),
        )
    if a.stated.survey:
        yield from a.rules.soil_table.notes
    for notes in a.rules.notes:
        yield from notes(a)
    if a.rules.shaking and _is_capped(result):
        yield Text(
            "{where} caps ag·γI at agR·S (Kazakhstan: for 2475 years). Read literally the cap can cancel γI and "
            "ST, so both values are shown. Neither applies to a base-isolated building.",
            where=a.rules.shaking.elastic_clause,
        )
    if result.building:
        yield from result.building.notes


def clauses_of(a: Assessment, result: SiteResult) -> list[str]:
    """Each clause once, from the regional hazard to the action."""
    zoning = a.rules.zoning
    bases = set(result.hazard.bases.values())
    clauses = []
    if "list" in bases:
        clauses.append(zoning.list_clause)
    if "map" in bases:
        clauses.append(zoning.map_clause)
    if Basis.microzonation in (a.basis.item(), a.intensity_basis.item()):
        clauses.append(zoning.microzonation_clause)
    if result.soil_log and result.soil_log.table:
        clauses.append(result.soil_log.table)
    clauses += a.rules.clauses_used(a)
    clauses += a.rules.clauses
    clauses += [figure.clause for figure in result.site.action.values()]
    return list(dict.fromkeys(clauses))
