"""The answer for one site. Its JSON form is these classes, field for field.

Accelerations are in g, periods in seconds. A value that is not known is null, never 0.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

import orjson

from ..codes.common.building import Building
from ..codes.common.limits import Limits
from ..codes.common.rulebook import Working
from ..codes.common.values import BasisName
from ..design.spectra import Spectrum
from ..language.current import is_reworded, translated
from ..query.places import Place
from .boreholes import SoilLog

Status = Literal["present", "possible", "absent", "unknown"]
Verdict = Literal["unfavourable", "investigate", "no_findings", "clear"]


@dataclass
class Location:
    """Where the site is, in WGS 84 degrees."""

    lat: float
    lon: float
    country: str | None
    at_centre: bool
    """The point is the named settlement's centre, not the site's own."""
    town: str | None = None
    """The town that was asked for by name, if it is in no list."""


@dataclass
class Isoline:
    """An isoline near the site."""

    level: float
    distance_km: float


@dataclass
class MapReading:
    """What an imported map says of a quantity, whether or not it is the value used."""

    quantity: str
    value: float | str
    layer: str
    isolines: list[Isoline]
    """The isolines that bound the site."""
    held: bool
    """Only one level bounds the site, so the true value may be higher or lower."""
    reliable: bool
    """False where more than two levels border the site's area: an isoline is broken or mislabelled."""
    could_be: list[str] = field(default_factory=list)
    """Where a picture is in doubt: the lowest and the highest class that it may show. ``value`` is the best reading."""


@dataclass
class Figure:
    """One labelled value. Null is where it is not known, or the code gives none."""

    label: str
    value: float | str | None
    low: float | str | None
    high: float | str | None
    estimated: bool
    """It comes from an estimate or from a picture in doubt, and ``low`` and ``high`` from the ends of its range."""
    clause: str


@dataclass(kw_only=True)
class Hazard:
    """The regional hazard. Only an estimate has a low and a high value."""

    basis: BasisName
    """The basis of ag, or of the intensity where the code works from that."""
    for_design: bool
    summary: str
    bases: dict[str, BasisName]
    """The basis of each quantity."""
    agr: float | None = None
    agr_low: float | None = None
    agr_high: float | None = None
    agr_2475: float | None = None
    agr_2475_low: float | None = None
    agr_2475_high: float | None = None
    intensity: str | None = None
    intensity_low: str | None = None
    intensity_high: str | None = None
    intensity_2475: str | None = None
    intensity_2475_low: str | None = None
    intensity_2475_high: str | None = None
    intensity_a: str | None = None
    intensity_b: str | None = None
    intensity_c: str | None = None
    figures: dict[str, Figure]
    """Each of the code's quantities with its label, whether or not it has a field above."""
    maps: list[MapReading]


@dataclass(frozen=True)
class StructureInputs:
    """What the user said of a structure other than a building, as far as its rules use it."""

    road_class: str | None
    length: float | None
    hydraulic_class: str | None
    service_life: float | None
    level: str | None
    period: float | None


@dataclass(kw_only=True)
class SiteHazard:
    """The hazard on one soil type."""

    soil: str | None
    soil_source: str | None
    """given, velocity, profile, borehole or map."""
    vs30: float | None
    vs10: float | None
    s: float | None = None
    s_2475: float | None = None
    st: float | None = None
    ag: float | None = None
    ag_low: float | None = None
    ag_high: float | None = None
    agv: float | None = None
    agv_low: float | None = None
    agv_high: float | None = None
    vertical_required: bool | None = None
    intensity: str | None = None
    """Reads "special study" where Table 6.2 asks for one."""
    intensity_low: str | None = None
    intensity_high: str | None = None
    intensity_basis: BasisName
    elastic_peak: float | None = None
    """ag·γI, for scaling accelerograms."""
    elastic_peak_capped: float | None = None
    low_seismicity: str | None = None
    limits: Limits | None = None
    action: dict[str, Figure]
    """For a structure other than a building."""
    workings: list[Working]


@dataclass
class Flag:
    """One condition that makes a site unfavourable, and what is known of it here."""

    status: Status
    clause: str
    condition: str
    evidence: list[str]
    requirement: str
    """What the code requires if the flag is present."""
    advice: str | None = None
    """For a flag that is unknown: the command that would help, if any."""


@dataclass(frozen=True)
class SiteCaveat:
    """What must be read beside the answer."""

    id: str
    """Stable, for programs to go by."""
    text: str
    bars_design: bool
    """It is why ``for_design`` is false."""


@dataclass
class Fault:
    """The nearest known fault."""

    distance_km: float
    name: str | None
    layer: str


@dataclass
class Slope:
    """The slope of the terrain at the site."""

    degrees: float
    resolution_m: int
    layer: str


@dataclass(frozen=True)
class Source:
    """A layer's credit."""

    name: str
    role: str
    source: str
    version: str
    licence: str | None


@dataclass(frozen=True)
class LayerDescription(Source):
    """A layer, and what it serves."""

    kind: str
    code: str | None
    """The edition that it serves, or null for all."""
    quantity: str | None
    bundled: bool
    complete: bool
    indicative: bool = False
    """A susceptibility map, which makes a flag possible at most."""
    classes: str | None = None
    """Those of an indicative layer that count, or null if all do."""


@dataclass(frozen=True)
class LayerFinding:
    """Something to look at in a layer, and where it is."""

    kind: str
    """crossing, skipped_level, mixed_levels, gap, closed_gap, overlap, repaired, unmatched or list."""
    message: str
    lat: float
    lon: float


@dataclass(frozen=True)
class LayerReport:
    """How a layer was read, and what its checks found."""

    layer: LayerDescription
    read_as: dict[str, Any]
    """The file, field, unit and coordinate system that were used."""
    notes: list[str]
    compared: int
    """How many listed settlements the map was compared with."""
    findings: list[LayerFinding]


def to_json(value: object, *, indent: bool = False) -> bytes:
    """With its wording in the current language."""
    option = orjson.OPT_INDENT_2 * indent | orjson.OPT_PASSTHROUGH_SUBCLASS * is_reworded()
    return orjson.dumps(value, translated, option)


@dataclass(kw_only=True)
class SiteResult:
    """What the code says at one site."""

    code: str
    edition: str
    location: Location | None
    settlement: Place | None
    """The listed settlement that the site is in."""
    hazard: Hazard
    site: SiteHazard
    by_soil: list[SiteHazard]
    """Each of the code's soil types, when none is known."""
    soil_log: SoilLog | None = None
    """The borehole logs, if any were given."""
    structure: str | None
    """What is being built, if the user said."""
    structure_inputs: StructureInputs | None
    building: Building | None
    """Null where the building chapters do not apply."""
    flags: dict[str, Flag]
    verdict: Verdict
    fault: Fault | None
    slope: Slope | None
    nearby: list[Place]
    """The nearest listed settlements that have a location."""
    district_places: list[Place] = field(default_factory=list)
    """With an estimate or no value: the listed settlements that the site may be in. Name one for its code value."""
    caveats: list[SiteCaveat]
    warnings: list[str]
    """The caveats' texts, then advice."""
    notes: list[str]
    clauses: list[str]
    sources: list[Source]
    data_version: str
    spectra: list[Spectrum]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as plain dicts and lists."""
        plain: dict[str, Any] = orjson.loads(to_json(self))
        return plain
