"""Structural systems by name. Each edition gives those it knows an item and a behaviour factor."""

from typing import NamedTuple

from seiszone_data.text import Text


class System(NamedTuple):
    """A structural system of Table 7.8 or 7.9."""

    description: str
    height_rows: tuple[str, ...] = ()
    """The rows of Table 9.2 that it can fall under."""
    period_row: str | None = None
    """Its row among the first periods of Appendix М."""
    building: bool = True
    """Buildings are in Table 7.8, other structures in Table 7.9."""


WALLS = {"cast": "rc-walls", "large-panel": "large-panel"}
"""How RC walls can be made, and the row of Table 9.2 for each."""

_WALLS = tuple(WALLS.values())

SYSTEMS = {
    "no-damage": System(Text("no damage or inelastic strain allowed")),
    "rc-cross-wall": System(Text("RC cross-walls at most 6 m apart, slabs supported on four sides"), _WALLS, "wall"),
    "rc-single-wall": System(Text("RC cross-walls with one bearing wall in a main direction"), _WALLS, "wall"),
    "rc-wall": System(Text("other RC wall system"), _WALLS, "wall"),
    "rc-moment-frame": System(Text("RC moment frame, all joints rigid"), ("rc-moment",), "rc-moment"),
    "rc-dual-frame": System(Text("RC dual frame, all joints rigid"), ("rc-braced",), "rc-dual"),
    "rc-braced-frame": System(Text("RC braced frame"), ("rc-braced",)),
    "frame-wall": System(Text("frame-wall system"), ("frame-wall",)),
    "steel-moment-frame": System(Text("steel moment frame, all joints rigid"), ("steel-moment",), "steel-moment"),
    "steel-braced-frame": System(Text("steel dual or braced frame"), ("steel-braced",)),
    "single-storey-frame": System(Text("single-storey frame")),
    "flat-slab-frame": System(Text("flat-slab frame without shear walls or bracing"), ("flat-slab",)),
    "other-frame": System(Text("other frame")),
    "cored-masonry": System(Text("masonry walls with a cast concrete core"), ("confined-masonry",), "masonry"),
    "confined-masonry": System(Text("confined masonry"), ("confined-masonry",), "masonry"),
    "reinforced-masonry": System(Text("reinforced masonry with seismic detailing"), ("masonry",), "masonry"),
    "torsionally-flexible": System(Text("torsionally flexible building")),
    "inverted-pendulum": System(Text("inverted pendulum")),
    "timber-frame": System(Text("redundant timber portal frames with dowels or bolts"), ("timber",)),
    "timber-panel": System(Text("nailed timber wall panels"), ("timber",)),
    "adobe": System(Text("adobe and the like"), ("earthen",)),
    "plain-masonry": System(Text("masonry without reinforcement or seismic detailing")),
    "tower": System(Text("RC or steel tower, chimney or mast, unguyed over more than half its height"), building=False),
    "guyed-tower": System(
        Text("RC or steel tower, unguyed over less than half its height or guyed at or above its centre of mass"),
        building=False,
    ),
    "masonry-tower": System(Text("masonry tower or chimney (in Kyrgyzstan, confined masonry)"), building=False),
    "tank-tower": System(Text("single column or tower carrying a tank"), building=False),
    "silo": System(Text("silo or grain elevator"), building=False),
    "frame-rack": System(Text("open moment-frame rack"), building=False),
    "flat-slab-rack": System(Text("open flat-slab rack"), building=False),
    "torsionally-flexible-structure": System(Text("torsionally flexible structure"), building=False),
    "transport": System(Text("transport structure"), building=False),
    "other-structure": System(Text("any other structure"), building=False),
}

_MATERIAL_OF_ROW = (
    dict.fromkeys(("steel-braced", "steel-moment"), "steel")
    | dict.fromkeys(("rc-braced", "rc-moment", "flat-slab", "rc-walls", "large-panel"), "concrete")
    | dict.fromkeys(("confined-masonry", "masonry"), "masonry")
)


def material_of(system: str | None) -> str | None:
    """concrete, masonry or steel, where a system's row of Table 9.2 settles it."""
    rows = SYSTEMS[system].height_rows if system else ()
    return _MATERIAL_OF_ROW.get(rows[0]) if rows else None


HEIGHT_ROWS = {
    "steel-braced": Text("steel frame, dual or braced"),
    "steel-moment": Text("steel moment frame"),
    "rc-braced": Text("RC frame, dual or braced"),
    "rc-moment": Text("RC moment frame"),
    "flat-slab": Text("RC flat-slab frame"),
    "rc-walls": Text("cast RC walls"),
    "frame-wall": Text("frame-wall system"),
    "large-panel": Text("large-panel"),
    "confined-masonry": Text("confined masonry"),
    "masonry": Text("masonry"),
    "timber": Text("timber"),
    "earthen": Text("earthen walls"),
}

RIGID_FRAMES = (
    "rc-moment-frame", "rc-dual-frame", "rc-braced-frame", "frame-wall", "steel-moment-frame",
    "steel-braced-frame", "single-storey-frame",
)  # fmt: skip
"""The systems of item 3а."""
