"""Where maps of one kind overlap, the newest gives the value, but it clears nothing that another found."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import seiszone
from seiszone.codes import FLAG_NAMES
from seiszone.codes.common.flags import STATUSES, VERDICTS
from support import add, write_map

AREAS = {"kg": (72.0, 40.0, 73.5, 41.0), "kz": (76.0, 43.3, 77.5, 44.3), "uz": (68.8, 40.9, 69.6, 41.4)}
NEAR_OSH = {"lat": 40.3, "lon": 72.6}
NEAR_TASHKENT = {"lat": 41.0, "lon": 69.0}
SCHOOL = {"use": "school", "storeys": 4}
"""KG 9.1.4 allows it five storeys at a site intensity of 8, and three at 9."""
RANKS = {"kg": ["7", "8", "9", ">9"], "kz": ["6", "8", "8*", "9", "9*", "10"], "uz": ["7", "8", "9", "9*", ">9"]}


@pytest.fixture
def cover(tmp_path):
    """Imports a map of one value over a whole area."""

    def cover(role, value, code="kg", **options):
        path = tmp_path / f"map-{len(list(tmp_path.glob('map-*')))}.gpkg"
        field = "intensity" if role == "microzonation" else "value"
        add(write_map(path, [shapely.box(*AREAS[code])], **{field: [value]}), role, code=code, **options)

    return cover


def ids(result):
    return [caveat.id for caveat in result.caveats]


def test_a_newer_map_gives_the_value_but_keeps_the_older_ones_source_zone(cover):
    cover("intensity", ">9")
    cover("intensity", "8")
    result = seiszone.site(**NEAR_OSH)
    assert (result.hazard.intensity, result.verdict) == ("8", "unfavourable")
    assert result.flags["source_zone"].status == "present" and "maps_disagree" in ids(result)
    assert "another imported map" in result.flags["source_zone"].evidence[0]
    assert "The map map-0 gives intensity = >9 here, but map-1 comes before it." in " ".join(result.warnings)


def test_a_complete_map_displaces_the_older_one(cover):
    cover("intensity", ">9")
    cover("intensity", "8", complete=True, coverage="extent")
    result = seiszone.site(**NEAR_OSH, soil="III")
    assert result.flags["soft_soil"].status == "absent" and result.flags["source_zone"].status == "unknown"
    assert "maps_disagree" not in ids(result)


def test_a_higher_map_that_raises_no_flag_is_only_named(cover):
    cover("intensity", "8")
    cover("intensity", "7")
    result = seiszone.site(**NEAR_OSH)
    assert result.verdict == "no_findings" and "maps_disagree" in ids(result)


def test_the_doubt_about_storeys_of_a_hidden_map_holds(cover):
    cover("intensity", "8")
    cover("intensity", "7")
    result = seiszone.site(**NEAR_OSH, **SCHOOL)
    assert (result.building.storey_check, result.building.most_storeys) == ("possible", 3)
    assert result.verdict == "investigate"


def test_a_lower_map_behind_changes_nothing(cover):
    cover("intensity", "8")
    before = seiszone.site(**NEAR_OSH)
    cover("intensity", "7", last=True)
    after = seiszone.site(**NEAR_OSH)
    assert (after.flags, after.verdict, after.caveats) == (before.flags, before.verdict, before.caveats)


@pytest.mark.parametrize(("older", "newer"), [({}, {}), ({"return_period": 475}, {})])
def test_a_microzone_does_not_clear_the_soft_soil_of_another(cover, older, newer):
    cover("microzonation", "10", "kz", **older)
    cover("microzonation", "8", "kz", **newer)
    result = seiszone.site(lat=44.0, lon=76.5, soil="III", purpose_class="II")
    assert result.site.intensity == "8" and result.flags["soft_soil"].status == "present"


@pytest.mark.parametrize("newer", [475, 2475, None])
def test_nor_the_least_intensity_that_a_map_of_475_years_gives_class_iv(cover, newer):
    for period in (475, 2475):
        cover("intensity", "6", "kz", return_period=period)
    cover("microzonation", "10", "kz", return_period=475)
    cover("microzonation", "7", "kz", return_period=newer)
    result = seiszone.site(lat=44.0, lon=76.5, soil="III", purpose_class="IV")
    assert result.site.intensity == "7" and result.flags["soft_soil"].status == "present"
    assert "maps_disagree" in ids(result)


def test_with_no_class_the_microzone_of_2475_years_may_yet_apply(cover):
    for period, zoned in ((475, "7"), (2475, "10")):
        cover("intensity", "7", "kz", return_period=period)
        cover("microzonation", zoned, "kz", return_period=period)
    statuses = {
        purpose: seiszone.site(lat=44.0, lon=76.5, soil="III", purpose_class=purpose).flags["soft_soil"].status
        for purpose in (None, "II", "IV")
    }
    assert statuses == {None: "possible", "II": "absent", "IV": "present"}


def test_a_complete_microzone_displaces_older_ones_of_a_return_period_but_no_newer(cover):
    site = {"lat": 44.0, "lon": 76.5, "soil": "III", "purpose_class": "II"}
    cover("microzonation", "10", "kz", return_period=475)
    cover("microzonation", "8", "kz", complete=True, coverage="extent")
    assert seiszone.site(**site).flags["soft_soil"].status == "absent"
    cover("microzonation", "10", "kz", return_period=475)
    assert seiszone.site(**site).flags["soft_soil"].status == "present"


def test_the_uzbek_ban_of_a_hidden_map_holds(cover):
    cover("intensity", ">9", "uz")
    cover("intensity", "8", "uz")
    result = seiszone.site(**NEAR_TASHKENT)
    assert result.verdict == "unfavourable" and "barred_by_other_map" in ids(result) and "banned" not in ids(result)


def test_a_hidden_map_above_9_is_still_a_sign_in_a_listed_town(cover):
    cover("intensity", ">9")
    cover("intensity", "8")
    result = seiszone.site(lat=40.53, lon=72.8)
    assert (result.hazard.basis, result.flags["source_zone"].status) == ("list", "possible")


def test_a_higher_intensity_does_not_hide_an_asterisk(cover):
    cover("intensity", "9*", "uz")
    cover("intensity", ">9", "uz")
    assert seiszone.site(**NEAR_TASHKENT).flags["source_zone"].status == "present"


@pytest.mark.parametrize("shown", [">9", "9*"])
def test_a_map_above_9_under_a_listed_uzbek_town_is_to_be_investigated(cover, shown):
    cover("intensity", shown, "uz")
    result = seiszone.site(lat=41.31, lon=69.28)
    assert (result.hazard.basis, result.verdict) == ("list", "investigate") and "map_above_9" in ids(result)
    assert result.flags["source_zone"].status == ("possible" if shown == "9*" else "unknown")


def test_only_a_complete_soil_map_clears_the_storey_limit(cover):
    cover("intensity", "8")
    assert seiszone.site(**NEAR_OSH, **SCHOOL).building.storey_check == "possible"
    cover("soil", "II")
    result = seiszone.site(**NEAR_OSH, **SCHOOL)
    assert (result.site.soil, result.building.storey_check, result.verdict) == ("II", "possible", "investigate")
    assert result.building.most_storeys == 3 and "That is on soil III" in " ".join(result.warnings)
    assert seiszone.site(**NEAR_OSH, **SCHOOL, soil="II").building.storey_check == "within"
    cover("soil", "II", complete=True, coverage="extent")
    assert seiszone.site(**NEAR_OSH, **SCHOOL).building.storey_check == "within"


def test_a_storey_limit_that_two_hidden_maps_break_together_stays_broken(cover):
    for role, value in (("intensity", "8"), ("soil", "III"), ("soil", "II"), ("intensity", "7")):
        cover(role, value)
    result = seiszone.site(**NEAR_OSH, **SCHOOL)
    assert (result.building.storey_check, result.building.most_storeys) == ("exceeded", 3)
    assert result.verdict == "unfavourable" and "barred_by_other_map" not in ids(result)


@pytest.mark.parametrize(("older", "newer"), [("III", "II"), ("II", "IA")])
def test_a_hidden_softer_soil_is_named(cover, older, newer):
    cover("intensity", "9")
    cover("soil", older)
    cover("soil", newer)
    result = seiszone.site(**NEAR_OSH)
    assert result.site.soil == newer and f"The map map-1 gives soil = {older} here" in " ".join(result.warnings)
    assert f"The layer map-1 maps the soil as type {older}." in result.flags["soft_soil"].evidence


@pytest.mark.parametrize("code", AREAS)
def test_no_further_map_of_values_lowers_a_flag_or_the_verdict(tmp_path, code):
    """The first hazard maps cover the whole area: they give the code's value, where there was only an estimate."""
    random, area = np.random.default_rng(list(map(ord, code))), AREAS[code]
    frame = pandas.DataFrame(random.uniform(area[:2], area[2:], (1500, 2)), columns=["lon", "lat"])
    frame["soil"] = random.choice(["II", "III", None, None], len(frame))
    frame["use"] = random.choice(["school", "kindergarten", "hospital", None], len(frame))
    frame["storeys"] = random.integers(1, 6, len(frame))
    frame["class"] = random.choice(["IV", None, None], len(frame))
    frame["place"] = random.choice([{"kg": "Ош", "kz": "Алматы", "uz": "Ташкент"}[code], *[None] * 9], len(frame))
    corners = random.uniform(area[:2], np.subtract(area[2:], 0.02), (20, 2))
    parcels = geopandas.GeoDataFrame(geometry=shapely.box(*corners.T, *(corners + 0.02).T), crs=4326)
    microzoned = shapely.box(*area[:3], (area[1] + area[3]) / 2)

    def add_map(role, zones, **options):
        values = random.choice(["II", "III"] if role == "soil" else RANKS[code], len(zones))
        field = "intensity" if role == "microzonation" else "value"
        add(write_map(tmp_path / f"{random.integers(1e9)}.gpkg", zones, **{field: values}), role, code=code, **options)

    def spots(within):
        centres = shapely.points(random.uniform(within.bounds[:2], within.bounds[2:], (6, 2)))
        return shapely.intersection(shapely.buffer(centres, 0.2, quad_segs=3), within)

    def levels():
        options = {"code": code, "structure": "embankment" if code == "uz" else None}
        rows = pandas.concat(
            [seiszone.screen(frame, place_column="place", **options), seiszone.screen(parcels, **options)]
        )
        flags = [pandas.Categorical(rows[name], STATUSES).codes for name in rows if name[5:] in FLAG_NAMES]
        return np.array([*flags, pandas.Categorical(rows.verdict, VERDICTS).codes])

    periods = [475, 2475] if code == "kz" else [None]
    strips = [shapely.box(west, area[1], west + 0.1, area[3]) for west in np.arange(area[0], area[2] - 0.01, 0.1)]
    for period in periods:
        add_map("intensity", strips, return_period=period)
        add_map("microzonation", [microzoned], return_period=period)

    first = before = levels()
    for role in random.permutation(["intensity", "microzonation", "soil"] * 3):
        within = microzoned if role == "microzonation" else shapely.box(*area)
        own_periods = {"intensity": periods, "microzonation": [*periods, None], "soil": [None]}[role]
        add_map(role, spots(within), last=random.random() < 0.25, return_period=random.choice(own_periods))
        after = levels()
        assert (after >= before).all(), role
        before = after
    assert (before > first).any()
