"""Check what a query says of the ground and the building."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from seiszone_data.errors import InputError
from seiszone_data.numbers import parse_number
from seiszone_data.text import Text, quoted

from .codes.building import Building, describe_building, find_system
from .codes.building_code import BuildingCode
from .codes.edition import Edition
from .codes.ground_motion import topographic_factor
from .codes.importance import parse_class
from .codes.soil import mean_velocity, parse_soil, soil_from_velocities
from .codes.tm_2018 import TRIPLE
from .codes.works import Works
from .lookup.flags import ALL_FLAGS
from .lookup.sites import FAULT_STRIP_KM, Statements
from .options import Query, options

_MOST_G = 1.5
_MOST_PERIODS = 2000
LONGEST_PERIOD = 20.0
_HAZARD = [option.name for option in options("hazard")]
_KINDS_OF_FLAG = {
    "liquefiable": "liquefaction",
    "fault": "surface_fault",
    **dict.fromkeys(("karst", "collapsible", "quicksand", "mine_workings", "disturbed_rock"), "unstable_ground"),
    **dict.fromkeys(("scree", "rockfall", "landslide", "mudflow", "avalanche"), "mass_movement"),
}


def bounded(value: object, name: str, least: float, most: float) -> float:
    number = parse_number(value, name)
    if not least <= number <= most:
        raise InputError(
            Text(
                "{name} must be from {least:g} to {most:g}, not {value:g}.",
                name=name,
                least=least,
                most=most,
                value=number,
            )
        )
    return number


def whole(value: object, name: str, least: int, most: int) -> int:
    number = bounded(value, name, least, most)
    if number % 1:
        raise InputError(Text("{name} must be a whole number, not {value:g}.", name=name, value=number))
    return int(number)


def unknown_choice(value: object, name: str, known: Any) -> InputError:
    return InputError(
        Text("Unknown {name} {value}. Choose from {known}.", name=name, value=quoted(value), known=", ".join(known))
    )


def choice(value: object, name: str, known: Any) -> str:
    key = str(value).strip().lower().replace("-", "_")
    if key not in known:
        raise unknown_choice(value, name, known)
    return key


def parse_storeys(value: object) -> int:
    return whole(value, "storeys", 1, 200)


def parse_velocity(value: object, name: str = "vs30") -> float:
    return bounded(value, Text("{name}, in m/s,", name=name), 20, 5000)


def _acceleration(value: object, name: str) -> float:
    number = parse_number(str(value).strip().removesuffix("g"), name)
    if number > _MOST_G:
        unit, divisor = ("cm/s²", 981) if number > 15 else ("m/s²", 9.81)
        raise InputError(
            Text(
                "{name} is in g, and {value:g} is too large. If that is {unit}, give {converted:.3g}.",
                name=name,
                value=number,
                unit=unit,
                converted=number / divisor,
            )
        )
    if number <= 0:
        raise InputError(Text("{name} must be above 0, not {value:g}.", name=name, value=number))
    return number


def _given(query: Query, edition: Edition) -> dict[str, float]:
    typed = {name: getattr(query, name) for name in _HAZARD}
    given = {}
    for name, value in typed.items():
        if value is None:
            continue
        if name not in edition.quantities:
            raise InputError(Text("{title} has no {name}. Leave it out.", title=edition.title, name=name))
        given[name] = _acceleration(value, name) if name in edition.accelerations else edition.parse_intensity(value)
    if 0 < len(missing := [name for name in edition.accelerations if name not in given]) < len(edition.accelerations):
        raise InputError(
            Text(
                "{title} takes ag from two accelerations. Give {name} too.",
                title=edition.title,
                name=missing[0],
            )
        )
    for name, level in (("agr", float), ("intensity", int)):
        if level(given.get(f"{name}_2475", 99)) < level(given.get(name, 0)):
            raise InputError(Text("{name}_2475 cannot be below {name}. Are the two swapped?", name=name))
    triple = [given[name] for name in TRIPLE if name in given]
    if triple != sorted(triple):
        raise InputError(Text("The intensities cannot fall from A to C. Are they in the right order?"))
    return given


def _flags(value: str | Sequence[str] | None, kinds: dict[str, str]) -> frozenset[str]:
    if not value:
        return frozenset()
    words = re.split(r"[,;\s]+", value if isinstance(value, str) else " ".join(map(str, value)))
    flags = {word: kinds.get(word, word) for word in (word.lower().replace("-", "_") for word in words) if word}
    for word, flag in flags.items():
        if flag not in ALL_FLAGS:
            known = ", ".join((*ALL_FLAGS, *kinds))
            raise InputError(Text("Unknown flag {name}. Choose from {known}.", name=quoted(word), known=known))
    return frozenset(flags.values())


def _topography(query: Query) -> tuple[int | None, float | None]:
    relief = None if query.relief is None else whole(query.relief, "relief", 1, 4)
    if relief is None and query.relief_position is not None:
        raise InputError(Text("relief_position needs the relief category. Give relief too."))
    position = 1.0 if query.relief_position is None else bounded(query.relief_position, "relief_position", 0, 1)
    least = None if relief is None else round(topographic_factor(relief, position), 6)
    return relief, least if query.st is None else bounded(query.st, "st", least or 1.0, 3.0)


def read_strip(query: Query) -> float:
    return FAULT_STRIP_KM if query.fault_strip_km is None else bounded(query.fault_strip_km, "fault_strip_km", 0, 50)


def read_statements(query: Query, edition: Edition, works: Works) -> Statements:
    # One kind's absence, such as karst's, says nothing of the other kinds of its flag.
    present, absent = _flags(query.present, _KINDS_OF_FLAG), _flags(query.absent, {})
    if both := sorted(present & absent):
        raise InputError(Text("{flag} is given as both present and absent. Keep one.", flag=both[0]))
    relief, st = _topography(query)
    return Statements(
        given=_given(query, edition),
        works=works,
        st=st,
        relief=relief,
        present=present,
        absent=absent,
        fault_strip_km=read_strip(query),
    )


@dataclass(frozen=True)
class Ground:
    soil: int = -1
    source: str | None = None
    vs30: float | None = None
    vs10: float | None = None


def _listed(value: str | Sequence[Any]) -> list[Any]:
    """Items apart by spaces or semicolons, or by commas where these cannot be decimal commas."""
    if not isinstance(value, str):
        return list(value) if hasattr(value, "__iter__") else [value]
    items = [item.strip(",") for item in re.split(r"[;\s]+", value) if item.strip(",")]
    if len(items) == 1 and ("." in value or value.count(",") > 1 or value.count(":") > 1):
        return items[0].split(",")
    return items


def pairs_of(value: str | Sequence[tuple[float, float]], how_to_write: str) -> list[list[Any]]:
    pairs = [item.split(":") if isinstance(item, str) else _listed(item) for item in _listed(value)]
    if not 0 < len(pairs) <= _MOST_PERIODS or any(len(pair) != 2 for pair in pairs):
        raise InputError(how_to_write)
    return pairs


def _profile(value: str | Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    layers = pairs_of(value, Text('Write the profile as metres:m/s for each layer, such as "5:180 10:320 15:600".'))
    return [(bounded(depth, Text("A layer's thickness"), 0.01, 1000), parse_velocity(vs, "vs")) for depth, vs in layers]


def read_ground(query: Query, soils: Sequence[int]) -> Ground:
    sources = [name for name in ("soil", "vs30", "profile") if getattr(query, name) is not None]
    if len(sources) > 1:
        raise InputError(Text("Give only one of {names}: each sets the soil type.", names=", ".join(sources)))
    if query.vs10 is not None and query.vs30 is None:
        raise InputError(Text("vs10 goes with vs30. Give vs30 too, or leave vs10 out."))
    if query.soil is not None:
        return Ground(parse_soil(query.soil, soils), "given")
    if query.profile is not None:
        layers = _profile(query.profile)
        vs30, vs10 = mean_velocity(layers, 30), mean_velocity(layers, 10)
        return Ground(soil_from_velocities(vs30, vs10), "profile", round(vs30, 1), round(vs10, 1))
    if query.vs30 is not None:
        vs30, top = (
            parse_velocity(query.vs30),
            None if query.vs10 is None else parse_velocity(query.vs10, "vs10"),
        )
        return Ground(soil_from_velocities(vs30, top), "velocity", vs30, top)
    return Ground()


def read_purpose(query: Query) -> int:
    return 0 if query.purpose_class is None else parse_class(query.purpose_class)


def read_building(query: Query, edition: Edition) -> Building | None:
    if not isinstance(edition, BuildingCode):
        return None
    return describe_building(
        edition,
        purpose=read_purpose(query),
        storeys=None if query.storeys is None else parse_storeys(query.storeys),
        height=None if query.height is None else bounded(query.height, "height", 1, 1000),
        system=edition.system if query.system is None else find_system(edition, query.system),
        q=None if query.q is None else bounded(query.q, "q", 1, 10),
    )


def read_periods(query: Query) -> tuple[float, ...] | None:
    if query.periods is None:
        return None
    items = _listed(query.periods)
    if not 0 < len(items) <= _MOST_PERIODS:
        raise InputError(Text("Give from 1 to {most} periods.", most=_MOST_PERIODS))
    return tuple(bounded(item, Text("A period, in seconds,"), 0, LONGEST_PERIOD) for item in items)
