"""What a rule can ask of the sites. The lookup supplies it; the codes know no layer and no coordinate."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from seiszone_data.arrays import Floats, Ints

from .flags import Signs
from .values import LayerValues, Mask, Microzoned, Regional
from .works import Works

if TYPE_CHECKING:
    from .cases import Cases
    from .rulebook import Rulebook
    from .storey_limits import CheckedStoreys
    from .strata.survey import Survey

FAULT_STRIP_KM = 2.0
"""A fault line this near is a sign of surface faulting. It is our setting: the codes give no width."""


class SoilSource:
    """How a site's soil type came to be known."""

    none, given, vs30_alone, velocities, profile, soil_map, vs30_map, borehole = range(8)


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """What the user says of a building's structure."""

    system: str | None = None
    walls: str | None = None
    """The row of Table 9.2 that a wall system falls under."""
    q: float | None = None
    height_m: float | None = None
    capacity: int | None = None
    """How many people a venue holds."""


@dataclass(frozen=True, kw_only=True)
class Statements:
    """What the user says of all the sites."""

    given: Mapping[str, float] = field(default_factory=dict)
    """Regional quantities, by name."""
    works: Works = field(default_factory=Works)
    scheme: Scheme = field(default_factory=Scheme)
    st: float | None = None
    relief: int | None = None
    slow_cover_m: float = 0.0
    """How much of a velocity profile lies above its first layer of rock or dense ground."""
    survey: "Survey | None" = None
    """The borehole logs of a single site."""
    present: frozenset[str] = frozenset()
    absent: frozenset[str] = frozenset()
    fault_strip_km: float = FAULT_STRIP_KM


class Evidence(Protocol):
    """The signs that the layers give."""

    def zones(self, role: str) -> Signs:
        """Of the layers in which every zone is a finding."""

    def source_zones(self, magnitude: float) -> Signs:
        """Of the source zones that reach a magnitude."""

    def faults(self) -> Signs:
        """Of fault lines and strips."""


class Listed(Protocol):
    """What the settlement list says of the sites."""

    def remarked(self, key: str) -> Mask:
        """The site's own row has a remark of this kind."""

    def remark(self, key: str) -> Any:
        """That remark, for a single site."""

    def nearest_remarked(self, key: str, where: Mask) -> Mask:
        """Of the sites in ``where``, those whose nearest located row has the remark."""

    def district_reaches(self, rank: float) -> Mask:
        """Some row of the site's district is listed with this intensity."""


class Situation(Protocol):
    """Some sites under one rulebook. Each array has one entry for each site along its last axis."""

    title: str
    """The edition's."""
    rules: "Rulebook"
    stated: Statements
    stated_soil: Ints
    """The type that the user gave or measured, or -1."""
    use: Ints
    """A position in ``USE_IDS``."""
    stated_purpose: Ints
    """The purpose class that the user gave, 1 to 4, or 0."""
    purpose: Ints
    """The one that is used: that, or the use's."""
    storeys: Ints
    """0 where they are not given."""

    @property
    def regional(self) -> Mapping[str, Regional]:
        """Each mapped quantity, by name."""

    @property
    def basis(self) -> Ints:
        """That of the seismic action: the weakest among the quantities that it is made from."""

    @property
    def intensity(self) -> Regional:
        """The regional intensity that each site's purpose class uses."""

    @property
    def intensity_basis(self) -> Ints:
        """That of the site intensity."""

    @property
    def zoned_ag(self) -> Microzoned:
        """The site acceleration of a microzonation map, in g."""

    @property
    def zoned_intensity(self) -> Microzoned:
        """The site intensity of a microzonation map."""

    @property
    def zoned_rarest_intensity(self) -> Microzoned:
        """The same for the rarest of the code's earthquakes, whatever the purpose class."""

    @property
    def intensity_on_soft_soil(self) -> Floats:
        """The most that the site intensity can be: on type III soil, at the top of the range."""

    @property
    def soil(self) -> Ints:
        """The stated soil type, or else a map's, or -1."""

    @property
    def soil_is_open(self) -> Mask:
        """Where the type is a map's, and no complete map rules another out."""

    @property
    def soil_source(self) -> Ints:
        """A ``SoilSource`` for each site."""

    @property
    def soil_maps(self) -> list[LayerValues]:
        """The types that maps give where the user gives none."""

    @property
    def slopes(self) -> list[LayerValues]:
        """In degrees, by each terrain layer that counts."""

    @property
    def each_soil(self) -> "Cases":
        """The site hazard on each site's soil type, or on each of the code's where that is not known."""

    @property
    def checked_storeys(self) -> "CheckedStoreys | None":
        """The storeys against the limit of each site's use. None with no use, or under rules with no limits."""

    @property
    def evidence(self) -> Evidence:
        """The signs that the layers give."""

    @property
    def listed(self) -> Listed:
        """What the settlement list says."""
