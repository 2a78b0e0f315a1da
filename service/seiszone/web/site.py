"""The routes about one site."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from seiszone_data.errors import InputError
from seiszone_data.store import current_catalog
from seiszone_data.text import Text

from ..answer.results import LayerDescription, SiteResult
from ..answer.site import answer_query, site_as_json
from ..api import sites as api
from ..api.layers import list_layers
from ..api.overviews import whole_overview
from ..design.spectra import CURVES
from ..language.current import LANGUAGE
from ..output.overview import Overview
from ..output.spectrum import CURVE_CHOICES, MEDIA_TYPES, export_spectrum
from ..output.spectrum_result import SpectrumResult
from ..query.forces import force_options
from ..query.options import Option, Query, options
from ..query.places import Place
from ..query.records import record_options
from .parameters import Parameters
from .problems import PROBLEMS
from .responses import attachment, json_response

router = APIRouter(prefix="/v1", tags=["sites"], responses=PROBLEMS)

CAVEATS_HEADER = "Seiszone-Caveats"

_SITE = Parameters(options())
_BUILDING = Parameters([*options(), *force_options(), *record_options()])
_SPECTRUM = Parameters(
    [
        *options(),
        Option("format", str, f"One of {', '.join(MEDIA_TYPES)}. Default: json."),
        Option("unit", str, "g or m/s2. Default: g."),
        Option("curve", str, f"The curve of a txt file or a plot: {', '.join(CURVE_CHOICES)}."),
    ]
)
_PLACES = Parameters(
    [
        Option("q", str, "A name, or the start of one."),
        Option("code", str, "Search this code's list only."),
        Option("limit", int, "The most to return, up to 200. Default: 20."),
    ]
)
_PDF_ROUTE: dict[str, Any] = {"response_class": Response, "responses": {200: {"content": {"application/pdf": {}}}}}
_SPECTRUM_ROUTE: dict[str, Any] = {
    "response_model": SpectrumResult,
    "responses": {200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}},
}


def _site(values: dict[str, Any]) -> Response:
    return Response(site_as_json(current_catalog(), Query(**values)), media_type="application/json")


def _overview(values: dict[str, Any]) -> Response:
    return json_response(whole_overview(values))


def _report(values: dict[str, Any]) -> Response:
    content = api.report(**values, lang=LANGUAGE.get())
    return Response(content, headers=attachment("seiszone-site.pdf"), media_type="application/pdf")


def _spectrum(values: dict[str, Any]) -> Response:
    form, unit, curve = values.pop("format", "json"), values.pop("unit", "g"), values.pop("curve", CURVES[0])
    answer = answer_query(current_catalog(), Query(**values))
    content = export_spectrum(answer, form, unit, curve)
    headers = {CAVEATS_HEADER: ";".join(caveat.id for caveat in answer.result.caveats)}
    return Response(content, headers=headers, media_type=MEDIA_TYPES[form.strip().lower()])


class _DirectRoute(APIRoute):
    """For a coroutine that takes the request and returns the response. FastAPI then has nothing to solve or check."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint


async def site(request: Request) -> Response:
    """Hazard, flags, limits and spectra at a place or a coordinate."""
    return _site(_SITE.read(request))


router.add_api_route(
    "/site", site, response_model=SiteResult, openapi_extra=_SITE.openapi(), route_class_override=_DirectRoute
)


@router.post("/site", response_model=SiteResult, openapi_extra=_SITE.openapi_with_files())
async def site_with_files(request: Request) -> Response:
    """The same as GET, with the site's files."""
    return await run_in_threadpool(_site, await _SITE.read_with_files(request))


@router.get("/overview", response_model=Overview, openapi_extra=_SITE.openapi())
async def site_overview(request: Request) -> Response:
    """The same answer in words, laid out for a panel, with the options that change it."""
    return _overview(_SITE.read(request))


@router.post("/overview", response_model=Overview, openapi_extra=_BUILDING.openapi_with_files())
async def site_overview_with_files(request: Request) -> Response:
    """The same as GET, with the site's files."""
    return await run_in_threadpool(_overview, await _BUILDING.read_with_files(request))


@router.get("/report", **_PDF_ROUTE, openapi_extra=_SITE.openapi())
def report(request: Request) -> Response:
    """The site report."""
    return _report(_SITE.read(request))


@router.post("/report", **_PDF_ROUTE, openapi_extra=_BUILDING.openapi_with_files())
async def report_with_files(request: Request) -> Response:
    """The same as GET, with the site's files."""
    return await run_in_threadpool(_report, await _BUILDING.read_with_files(request))


@router.get("/spectrum", **_SPECTRUM_ROUTE, openapi_extra=_SPECTRUM.openapi())
def spectrum(request: Request) -> Response:
    """The design and elastic spectra as JSON, a table or a plot. The header Seiszone-Caveats has the caveats' ids."""
    return _spectrum(_SPECTRUM.read(request))


@router.post("/spectrum", **_SPECTRUM_ROUTE, openapi_extra=_SPECTRUM.openapi_with_files())
async def spectrum_with_files(request: Request) -> Response:
    """The same as GET, with the site's files."""
    return await run_in_threadpool(_spectrum, await _SPECTRUM.read_with_files(request))


@router.get("/places", response_model=list[Place], openapi_extra=_PLACES.openapi())
def places(request: Request) -> Response:
    """Listed settlements with a name, then those whose name starts so or is spelt nearly so."""
    values = _PLACES.read(request)
    if "q" not in values:
        raise InputError(Text("Give the name to search for as q."))
    return json_response(api.places(values.pop("q"), **values))


@router.get("/layers", response_model=list[LayerDescription])
async def layers() -> Response:
    """The layers that answers come from, in the order in which they are asked. They cannot be changed over HTTP."""
    return json_response(list_layers())
