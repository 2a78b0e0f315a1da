"""Properties of every answer: the same on each way in, and never safer than its evidence."""

from contextlib import suppress

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import seiszone
from seiszone.answer.site import answer_query
from seiszone.codes import FLAG_NAMES
from seiszone.codes.common.flags import STATUSES, VERDICTS
from seiszone.codes.common.storey_limits import STOREY_CHECKS
from seiszone.codes.common.works import STRUCTURES
from seiszone.lookup.caveats import caveats_to_check, caveats_under
from seiszone.query.options import Query
from seiszone_data.catalog import bundled_catalog
from seiszone_data.importing.roles import BUILDERS
from seiszone_data.store import current_catalog
from support import add, write_map, write_raster

AREAS = {
    "kg": (74.4, 42.6, 74.8, 42.95),
    "kz": (76.7, 43.05, 77.1, 43.4),
    "uz": (69.15, 41.1, 69.55, 41.4),
    "tm": (58.2, 38.0, 58.6, 38.3),
}
TOWNS = {"kg": "Бишкек", "kz": "Алматы", "uz": "Ташкент"}
RANKS = {"kg": ["7", "8", "9", ">9"], "kz": ["6", "8", "9*", "10"], "uz": ["6", "7", "9", "9*", ">9"], "tm": ["8", "9"]}
PERIODS = {"kg": [None], "kz": [475, 2475], "uz": [None], "tm": ["A", "B", "C"]}
OPTIONS = {
    "soil": ["II", "III"],
    "vs30": [400, 600],
    "purpose_class": ["I", "II", "IV"],
    "use": ["school", "детский сад", "hospital", "venue", "dwelling"],
    "capacity": [500],
    "storeys": [2, 4, 14],
    "system": ["rc-wall", "tower", "no-damage"],
    "height": [75],
    "relief": [1, 3],
    "absent": ["steep_slope"],
    "road_class": ["II", "IV"],
    "length": [100, 600],
    "hydraulic_class": ["I", "IV"],
    "service_life": [100],
    "level": ["DE", "MCE"],
    "period": [0.3],
    "beta": ["0:1 2:2"],
}
EVIDENCE_ROLES = (
    "source_zones", "faults", "soil", "vs30", "elevation", "liquefaction", "unstable_ground", "mass_movement",
)  # fmt: skip
INDICATIVE = (("mass_movement", True), ("liquefaction", True), ("liquefaction", False), ("unstable_ground", False))
"""Roles, and whether the map is a raster."""


def points_in(area, count, random):
    return random.uniform(area[:2], area[2:], (count, 2))


def spots(area, count, radius, random):
    return shapely.buffer(shapely.points(points_in(area, count, random)), radius, quad_segs=3)


def write_evidence(folder, role, areas, random):
    """A made-up file for one of the roles that flags are raised by."""
    path = folder / f"{role}-{random.integers(1e9)}.gpkg"
    zones = np.concatenate([spots(area, 4, 0.05, random) for area in areas])
    if role == "faults":
        return write_map(path, [shapely.LineString(points_in(area, 2, random)) for area in areas])
    if role == "elevation":
        west, _, _, north = areas[random.integers(len(areas))]
        relief = random.uniform(0, 60, (300, 300)) * np.linspace(0, 1, 300) ** 3
        return write_raster(path.with_suffix(".tif"), 1000 + relief, west + 0.05, north - 0.1, 0.0008)
    values = {"source_zones": ["7.0", "7.5", "8.0"], "soil": ["II", "III"], "vs30": [200, 400, 600]}.get(role)
    return write_map(path, zones, **{"value": random.choice(values, len(zones))} if values else {})


def add_indicative(folder, role, areas, random, *, as_raster):
    """A made-up susceptibility map, with few cells or zones that count."""
    path = folder / f"{role}-{random.integers(1e9)}.gpkg"
    options = {"indicative": True, "classes": "4 5"}
    if not as_raster:
        zones = np.concatenate([spots(area, 10, 0.03, random) for area in areas])
        add(write_map(path, zones, grade=np.resize([1, 2, 3, 4, 5], len(zones))), role, **options)
        return
    for west, _, _, north in areas:
        grades = random.choice([-1, 1, 3, 4, 5], (60, 70), p=[0.1, 0.5, 0.36, 0.02, 0.02])
        add(
            write_raster(path.with_suffix(".tif"), grades, west + 0.02, north - 0.02, 0.005, nodata=-1), role, **options
        )


def add_hazard_maps(folder, code, random):
    area = AREAS[code]
    west, south, east, north = area
    strips = [shapely.box(lon, south, lon + 0.05, north - 0.08) for lon in np.arange(west, east - 0.01, 0.05)]
    for period in PERIODS[code]:
        options = {"code": code, "return_period": period}
        ranks = random.choice(RANKS[code], len(strips))
        add(write_map(folder / f"i-{code}{period}.gpkg", strips, value=ranks), "intensity", **options)
        if code in ("kg", "kz"):
            rings = [shapely.Point(west + 0.1, south + 0.1).buffer(radius).boundary for radius in (0.02, 0.05, 0.09)]
            add(write_map(folder / f"a-{code}{period}.gpkg", rings, pga=[0.6, 0.5, 0.4]), "pga", **options)
    if code == "tm":
        return
    for period in {None, *PERIODS[code]}:
        fields = {"intensity": random.choice(RANKS[code][1:], 3)} | ({} if code == "uz" else {"ag": [0.3, 0.5, 0.7]})
        path = write_map(folder / f"m-{code}{period}.gpkg", spots(area, 3, 0.06, random), **fields)
        add(path, "microzonation", code=code, return_period=period)
    centre = seiszone.site(TOWNS[code]).location
    outline = shapely.Point(centre.lon, centre.lat).buffer(0.06, quad_segs=3)
    add(write_map(folder / f"b-{code}.gpkg", [outline], name=[TOWNS[code]]), "settlement_bounds", code=code)


@pytest.fixture(scope="module")
def full_home(tmp_path_factory):
    """A store with a layer of every role, over a part of each country."""
    folder, random = tmp_path_factory.mktemp("full"), np.random.default_rng(12)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEISZONE_HOME", str(folder))
        for code in AREAS:
            add_hazard_maps(folder, code, random)
        for role in EVIDENCE_ROLES:
            add(write_evidence(folder, role, list(AREAS.values()), random), role)
        for role, as_raster in INDICATIVE:
            add_indicative(folder, role, list(AREAS.values()), random, as_raster=as_raster)
        surveyed = {"complete": True, "coverage": "74.4,42.6,74.65,42.95"}
        for role in ("faults", "liquefaction", "soil"):
            add(write_evidence(folder, role, [(74.4, 42.6, 74.65, 42.95)], random), role, **surveyed)
        assert {layer.role for layer in seiszone.list_layers() if not layer.bundled} == set(BUILDERS)
    return folder


@pytest.fixture
def full(full_home, monkeypatch):
    monkeypatch.setenv("SEISZONE_HOME", str(full_home))


def some_options(structure, random):
    options = {name: random.choice(values).item() for name, values in OPTIONS.items() if random.random() < 0.45}
    if "soil" in options:
        options.pop("vs30", None)
    return options | {"structure": structure}


def plain(row):
    return {name: None if pandas.isna(value) else value for name, value in row.items()}


def as_row(site):
    """What a row of a screening must hold, from the fields of a site's answer."""
    row = {
        "code": site.code,
        "basis": site.hazard.basis,
        "for_design": site.hazard.for_design,
        "verdict": site.verdict,
        "caveats": ";".join(dict.fromkeys(caveat.id for caveat in site.caveats)) or None,
        "settlement_id": site.settlement and site.settlement.id,
        "soil_type": site.site.soil,
        "fault_km": site.fault and site.fault.distance_km,
        "slope_deg": site.slope and site.slope.degrees,
        **{f"flag_{name}": flag.status for name, flag in site.flags.items()},
    }
    for end in ("", "_low", "_high"):
        row |= {name + end: getattr(site.site, name + end) for name in ("ag", "agv")}
        row["site_intensity" + end] = getattr(site.site, "intensity" + end)
    figures = site.hazard.figures | (site.site.action if site.structure else {})
    for name, figure in figures.items():
        row[name] = figure.value
        row |= {f"{name}_low": figure.low, f"{name}_high": figure.high} if figure.estimated else {}
    if site.building and site.building.storeys:
        row["gamma_h"] = site.building.gamma_h
    if site.building and site.building.use:
        building = site.building
        row |= {"use_read": building.use, "class_used": building.purpose_class}
        row |= {"most_storeys": building.most_storeys, "storey_check": building.storey_check}
    return row


@pytest.mark.parametrize("structure", [None, *STRUCTURES])
def test_a_point_screened_is_the_point_looked_up(full, structure):
    random = np.random.default_rng(list(map(ord, str(structure))))
    codes = set()
    for _ in range(3):
        options = some_options(structure, random)
        xy = np.concatenate([points_in(area, 150, random) for area in (*AREAS.values(), (56, 38, 80, 46))])
        frame = pandas.DataFrame(xy, columns=["lon", "lat"])
        frame["place"] = random.choice([*TOWNS.values(), "kg:501", *[None] * 20], len(frame))
        frame.loc[frame.place.notna() & (random.random(len(frame)) < 0.3), ["lon", "lat"]] = np.nan
        rows = seiszone.screen(frame, place_column="place", **options)
        for row in map(plain, rows.sample(60, random_state=random).to_dict("records")):
            position = {name: row[name] for name in ("place", "lat", "lon")}
            if row["error"] or "swapped" in str(row["caveats"]):
                with pytest.raises(seiszone.InputError):
                    seiszone.site(**position, **options)
                continue
            expected = as_row(seiszone.site(**position, **options))
            assert {name: row[name] for name in expected} == expected, (position, options)
            codes.add(row["code"])
    assert len(codes) == len(AREAS)


def rank(label):
    orders = {">9": 10, "special study": 11}
    return orders.get(label) or float(label.replace("*", ".5"))


def assert_none_is_worse(points, row):
    """An empty cell says that there is no value for the whole, which is not safer than any."""
    points = points[points.error.isna()]
    slack = 0.002 if (points.basis == "map").any() else 1e-6
    assert points.for_design.all() or not row.for_design
    assert max(map(VERDICTS.index, points.verdict), default=0) <= VERDICTS.index(row.verdict)
    for flag in (f"flag_{name}" for name in FLAG_NAMES):
        assert all(STATUSES.index(status) <= STATUSES.index(row[flag]) for status in set(points[flag].dropna())), flag
    for name in ("agr", "agr_high", "agr_2475", "agr_2475_high", "ag", "ag_high", "slope_deg"):
        assert not (points[name] > np.nan_to_num(row[name]) + slack).any(), name
    for name in {"k_psi", "load_factor", "acceleration", "least_acceleration_ms2"} & set(points):
        assert pandas.isna(row[name]) or (points[name] <= row[name]).all(), name
    for name in (name for name in points if "intensity" in name and "basis" not in name and "low" not in name):
        if pandas.isna(row[name]):
            assert points[name].isna().all() or not pandas.isna(row.caveats), name
        else:
            assert all(rank(label) <= rank(row[name]) for label in set(points[name].dropna())), name
    if "storey_check" in points:
        checks = list(STOREY_CHECKS)
        assert max(map(checks.index, points.storey_check), default=0) <= checks.index(row.storey_check)
    assert not (points.fault_km < row.fault_km - 0.06).any()


def screened(shapes, options):
    return seiszone.screen(geopandas.GeoDataFrame(geometry=list(shapes), crs=4326), **options)


@pytest.mark.parametrize("structure", [None, "bridge", "tunnel", "dam"])
def test_no_point_of_a_parcel_or_a_segment_is_worse_than_its_row(full, structure):
    random = np.random.default_rng(list(map(ord, str(structure))))
    for area in AREAS.values():
        options = some_options(structure, random)
        corners = points_in(area, 1, random) + random.uniform(-0.04, 0.04, (5, 2))
        parcel = shapely.make_valid(shapely.Polygon(corners), method="structure")
        inner = shapely.points(points_in(parcel.bounds, 3000, random))
        assert_none_is_worse(
            screened(inner[shapely.contains(parcel, inner)], options), screened([parcel], options).iloc[0]
        )

        segments = screened([shapely.LineString(points_in(area, 2, random))], options).reset_index(drop=True)
        shares = random.uniform(0.02, 0.98, (len(segments), 25))
        along = shapely.line_interpolate_point(segments.geometry.to_numpy()[:, None], shares, normalized=True)
        points = screened(along.ravel(), options)
        for number, row in segments[(segments.to_km - segments.from_km > 0.05) & segments.error.isna()].iterrows():
            assert_none_is_worse(points[25 * number : 25 * (number + 1)], row)


def test_a_layer_that_is_not_complete_lowers_no_flag_and_no_verdict(tmp_path):
    random, areas = np.random.default_rng(5), list(AREAS.values())
    frame = pandas.DataFrame(np.concatenate([points_in(area, 1500, random) for area in areas]), columns=["lon", "lat"])
    frame["soil"] = random.choice(["II", "III", None, None], len(frame))
    names = pandas.DataFrame({"place": list(TOWNS.values())})
    roads = geopandas.GeoDataFrame(
        geometry=[shapely.LineString(points_in(area, 2, random)) for area in areas], crs=4326
    )

    def levels():
        rows = pandas.concat(
            seiszone.screen(sites, **options)
            for sites in (frame, names)
            for options in ({}, {"structure": "embankment"})
        )
        flags = [pandas.Categorical(rows[f"flag_{flag}"], STATUSES).codes for flag in FLAG_NAMES]
        crossings = seiszone.screen(roads).fault_crossings.sum()
        return np.array([*flags, pandas.Categorical(rows.verdict, VERDICTS).codes]), rows.fault_km.to_numpy(), crossings

    first = before = levels()
    for role in [*random.permutation(EVIDENCE_ROLES), "soil", "elevation", "faults"]:
        code = {"code": "uz"} if role == "soil" and random.random() < 0.5 else {}
        add(write_evidence(tmp_path, role, areas, random), role, **code)
        after = levels()
        assert (after[0] >= before[0]).all(), role
        assert not (after[1] > before[1]).any() and after[2] >= before[2], role
        before = after
    assert (before[0] > first[0]).any(axis=1)[: len(STATUSES)].all()

    for role, as_raster in INDICATIVE:
        add_indicative(tmp_path, role, areas, random, as_raster=as_raster)
        after = levels()
        changed = after[0] != before[0]
        assert changed.any() and (after[0] >= before[0]).all(), role
        assert (after[0][changed] == STATUSES.index("possible")).all(), role
        before = after


@pytest.mark.parametrize("structure", [None, "bridge", "dam"])
def test_a_caveat_that_is_passed_over_holds_nowhere(full, structure):
    random, passed_over = np.random.default_rng(list(map(ord, str(structure)))), set()
    places = [*TOWNS.values(), "kg:501", "Фрунзе", "Ашхабад", *[None] * 6]
    for area in [*AREAS.values()] * 30:
        options = some_options(structure, random) if random.random() < 0.7 else {"structure": structure}
        place = places[random.integers(len(places))]
        if place is None or random.random() < 0.5:
            options["lon"], options["lat"] = points_in(area, 1, random)[0]
        catalog = current_catalog() if random.random() < 0.7 else bundled_catalog()
        with suppress(seiszone.InputError):
            a = answer_query(catalog, Query(place=place, **options)).assessment
            for caveat in set(caveats_under(a.rules)) - set(caveats_to_check(a)):
                assert not np.any(caveat.where(a)), (caveat.id, place, options)
                passed_over.add(caveat.id)
    assert len(passed_over) > 25
