"""Answers that were once wrong in their conditions, each on every way in that can show it."""

import csv
import io

import geopandas
import numpy as np
import pandas
import pytest
import shapely
from pytest import approx

import seiszone
from support import add, meridian, write_map, write_raster

BISHKEK = {"lat": 42.87, "lon": 74.59}
OSH = {"lat": 40.5283, "lon": 72.7985}
TASHKENT = {"lat": 41.3111, "lon": 69.2797}
ALMATY = {"lat": 43.25, "lon": 76.92}
BRIDGE = {"structure": "bridge", "road_class": "II", "soil": "II"}


def row_at(point, **options):
    return seiszone.screen(pandas.DataFrame([point]), **options).iloc[0]


def shapes(*geometries, **options):
    return seiszone.screen(geopandas.GeoDataFrame(geometry=list(geometries), crs=4326), **options)


def ids(result):
    return [caveat.id for caveat in result.caveats]


def said(result):
    return " ".join([*result.warnings, *result.notes])


def around(point, degrees):
    return shapely.Point(point["lon"], point["lat"]).buffer(degrees)


def assert_both_warn(caveat, words, point, **options):
    site, row = seiszone.site(**point, **options), row_at(point, **options)
    assert words in " ".join(site.warnings) and not pandas.isna(row.warning)
    assert caveat in ids(site) and row.caveats.split(";") == ids(site)
    assert row.for_design == site.hazard.for_design


def test_a_microzone_of_intensity_alone_is_warned_of_in_screening(tmp_path):
    add(write_map(tmp_path / "m.gpkg", [around(BISHKEK, 0.01)], intensity=[9]), "microzonation")
    assert_both_warn("microzonation_intensity_only", "ag does not reflect it", BISHKEK, soil="II")


def test_a_given_value_below_the_list_is_warned_of_in_screening():
    assert_both_warn("given_differs", "The list gives agr = 0.4", OSH, agr=0.1, code="kg")


def test_a_site_past_the_last_isoline_of_any_map_is_warned_of_in_screening(tmp_path):
    def isolines(name, longitudes, levels, years):
        lines = [meridian(lon, 47.0, 48.0) for lon in longitudes]
        add(write_map(tmp_path / name, lines, pga=levels), code="kz", return_period=years, coverage="66,47,70,48")

    isolines("475.gpkg", (67, 69.5), [0.02, 0.05], 475)
    isolines("2475.gpkg", (67, 68), [0.05, 0.075], 2475)
    assert_both_warn("map_held", "agr_2475 is held at 0.075", {"lat": 47.5, "lon": 69.0}, soil="II")


def test_a_bridge_with_no_length_is_warned_of_in_screening():
    assert_both_warn("needs_length", "Give the length", TASHKENT, **BRIDGE)


def test_screening_has_every_figure_of_the_action():
    row = row_at(TASHKENT, **BRIDGE, period=1)
    assert (row.beta, row.load_factor, row.recurrence_years) == approx((1.1, 0.055, 100))
    turkmen = {"code": "tm", "intensity_a": 8, "intensity_b": 9, "intensity_c": 9, "level": "DE", "service_life": 100}
    row = row_at({"lat": 38.0, "lon": 58.4}, **turkmen, period=0.4, beta="0:1 1:3.5")
    assert (row.acceleration_short, row.acceleration_long, row.beta) == approx((0.274, 0.0784, 2.0))
    assert row.load_factor == approx(0.1766 * 2 * 1.5)


def test_every_screened_estimate_has_both_ends():
    point = {"lat": 43.6, "lon": 77.4}
    site, row = seiszone.site(**point, soil="III"), row_at(point, soil="III")
    assert site.hazard.basis == "estimate"
    for name in ("agr", "agr_2475", "intensity", "intensity_2475"):
        for end in (f"{name}_low", f"{name}_high"):
            assert row[end] == getattr(site.hazard, end) is not None
    assert (row.site_intensity_low, row.site_intensity_high) == (site.site.intensity_low, site.site.intensity_high)
    assert (row.agv_low, row.agv_high) == (site.site.agv_low, site.site.agv_high)
    uzbek = row_at({"lat": 40.0, "lon": 66.0}, **BRIDGE, period=1)
    assert uzbek.basis == "estimate" and uzbek.k_psi_low <= uzbek.k_psi <= uzbek.k_psi_high


def test_vs30_without_vs10_is_warned_of_in_every_output(cli, http):
    words, query = "need both velocities", "/v1/spectrum?place=Алматы&vs30=560&q=4&format="
    printed = cli("spectrum", "Алматы", "--vs30", 560, "--q", 4)
    assert words in printed.err
    assert all("vs30_alone" in row["caveats"] for row in csv.DictReader(io.StringIO(printed.out)))
    assert words in cli("site", "Алматы", "--vs30", 560, "--json").out
    assert words in http.get(query + "json").text and words in http.get(query + "svg").text
    assert "vs30_alone" in http.get(query + "txt").headers["Seiszone-Caveats"]
    assert words in " ".join(http.get("/v1/overview?place=Алматы&vs30=560").json()["warnings"])
    frame = pandas.DataFrame(ALMATY | {"vs30": [560, 560, 900, 200], "vs10": [None, 300, None, None]})
    rows = seiszone.screen(frame)
    assert list(rows.soil_type) == ["IB", "II", "IA", "III"]
    assert ["vs30_alone" in str(caveats) for caveats in rows.caveats] == [True, False, False, False]


def test_a_vs30_map_is_one_velocity_too(tmp_path):
    add(write_raster(tmp_path / "vs.tif", np.full((4, 4), 400), 74.5, 42.95, 0.05), "vs30")
    assert_both_warn("vs30_alone", "need both velocities", BISHKEK)


def test_a_line_sees_only_the_faults_of_its_own_code(tmp_path):
    add(write_map(tmp_path / "f.gpkg", [meridian(77.5)]), "faults", code="kz")
    line = shapes(shapely.LineString([(77.49, 41.4), (77.51, 41.4)]))
    assert line.fault_crossings.sum() == 0
    assert line.fault_km.min() == approx(seiszone.site(lat=41.4, lon=77.5).fault.distance_km, abs=1)


@pytest.mark.parametrize("order", [1, -1])
def test_no_row_moves_another(order):
    rows = seiszone.screen(pandas.DataFrame([(49.5, 51.0), (74.59, 42.87)][::order], columns=["lat", "lon"]))
    assert list(zip(rows.point_lat, rows.point_lon, strict=True)) == [(49.5, 51.0), (42.87, 74.59)][::order]
    assert any("either way round" in note for note in rows.attrs["seiszone"]["notes"])


def test_only_a_complete_layer_displaces_the_bundled_faults(tmp_path):
    road = shapely.LineString([(74.6, 42.85), (74.6, 42.55)])
    faults = write_map(tmp_path / "f.gpkg", [meridian(72.8, 40.5, 40.55), meridian(78.4, 42.9, 42.95)])
    add(faults, "faults", name="short")
    rows = shapes(road)
    assert (rows.fault_crossings.sum(), rows.fault_km.min()) == (1, 0)
    assert seiszone.site(lat=42.7, lon=74.6).fault.layer == "gem-faults"
    add(faults, "faults", name="survey", complete=True, coverage="72,40,79,43")
    assert shapes(road).fault_crossings.sum() == 0
    assert seiszone.site(lat=42.7, lon=74.6).fault.distance_km > 200


def test_only_a_complete_layer_displaces_steep_terrain_or_soft_soil(tmp_path):
    gorge = {"lat": 42.55, "lon": 74.52}
    assert seiszone.site(**gorge).flags["steep_slope"].status == "possible"
    flat = write_raster(tmp_path / "flat.tif", np.full((60, 60), 2000), 74.505, 42.565, 0.0005)
    add(flat, "elevation", name="rough")
    assert seiszone.site(**gorge).flags["steep_slope"].status == row_at(gorge).flag_steep_slope == "possible"
    add(flat, "elevation", name="survey", complete=True, coverage="extent")
    assert seiszone.site(**gorge).flags["steep_slope"].status == "absent"

    add(write_map(tmp_path / "soft.gpkg", [around(OSH, 0.01)], soil=["III"]), "soil")
    add(write_map(tmp_path / "firm.gpkg", [around(OSH, 0.01)], soil=["II"]), "soil")
    assert seiszone.site(**OSH).flags["soft_soil"].status == row_at(OSH).flag_soft_soil == "present"


def test_a_name_alone_clears_no_flag_by_a_map(tmp_path):
    centre = seiszone.site("Ош").location
    zone = shapely.Point(centre.lon, centre.lat).buffer(0.002)
    add(write_map(tmp_path / "m.gpkg", [zone], intensity=[8]), "microzonation")
    site, row = seiszone.site("Ош", soil="III"), row_at({"place": "Ош"}, soil="III")
    assert site.flags["soft_soil"].status == row.flag_soft_soil == "present"
    assert not site.hazard.for_design and not row.for_design
    assert seiszone.site(lat=centre.lat, lon=centre.lon, soil="III").flags["soft_soil"].status == "absent"


def test_a_name_that_is_astray_clears_nothing():
    point = {"lat": 39.675, "lon": 72.884}
    unnamed = seiszone.site(**point, soil="III")
    named = seiszone.site("Бишкек", **point, soil="III")
    row = row_at(point | {"place": "Бишкек"}, soil="III", place_column="place")
    assert unnamed.flags["soft_soil"].status == "possible"
    for name, flag in unnamed.flags.items():
        assert named.flags[name].status == row[f"flag_{name}"] == flag.status


@pytest.fixture
def uzbek_zones(tmp_path):
    zones = [shapely.box(63.0, 42.0, 63.5, 42.5), shapely.box(63.5, 42.0, 64.0, 42.5)]
    add(write_map(tmp_path / "uz.gpkg", zones, intensity=["7", ">9"]), "intensity", code="uz")


def test_a_parcel_that_reaches_past_the_uzbek_table_has_no_site_intensity(uzbek_zones):
    row = shapes(shapely.box(63.45, 42.2, 63.55, 42.25), soil="II").iloc[0]
    assert pandas.isna(row.site_intensity) and not row.for_design and row.verdict == "unfavourable"
    half = seiszone.site(lat=42.2, lon=63.75, soil="II")
    assert half.site.intensity is None and not half.hazard.for_design
    assert shapes(shapely.box(63.35, 42.2, 63.45, 42.25), soil="II").site_intensity[0] == "7"


@pytest.mark.parametrize("options", [{"soil": "II"}, {"soil": "I"}, {}, BRIDGE, {"structure": "dam"}])
def test_an_uzbek_site_above_9_is_banned(uzbek_zones, options):
    point = {"lat": 42.2, "lon": 63.75}
    site = seiszone.site(**point, **options)
    assert site.verdict == row_at(point, **options).verdict == "unfavourable"
    assert "research organisations supervise" in said(site)


def test_an_unknown_hazard_is_to_be_investigated():
    astana = {"lat": 51.18, "lon": 71.446}
    all_absent = {"absent": list(seiszone.site(**astana).flags)}
    for options in ({}, all_absent):
        assert seiszone.site(**astana, **options).verdict == row_at(astana, **options).verdict == "investigate"
    assert shapes(around(astana, 0.001), **all_absent).verdict[0] == "investigate"


@pytest.mark.parametrize(("agr", "agv"), [(0.4, 0.32), (0.12, 0.084)])
def test_noise_from_a_float32_picks_no_branch(tmp_path, agr, agv):
    for noisy in (float(np.float32(agr)), float(np.nextafter(np.float32(agr), np.float32(1)))):
        assert seiszone.site(code="kg", agr=noisy, intensity=8, soil="IA").site.agv == agv
        assert row_at(BISHKEK, agr=noisy, soil="IA").agv == agv
    add(write_raster(tmp_path / "pga.tif", np.full((3, 3), agr), 77.0, 41.6, 0.2))
    assert seiszone.site(lat=41.33, lon=77.27, soil="IA").site.agv == agv


@pytest.mark.parametrize("period", [0.2, 1, None])
def test_an_uzbek_tunnel_takes_one_and_a_half_k_at_any_period(period):
    options = BRIDGE | {"structure": "tunnel", "length": 200, "period": period}
    site = seiszone.site("Ташкент", **options)
    assert site.site.action["load_factor"].value == row_at(TASHKENT, **options).load_factor == 0.075
    assert set(site.spectra[0].horizontal) == {0.075} and "beta" not in site.site.action


def test_an_uzbek_culvert_does_not_take_the_bridges_load():
    site = seiszone.site("Ташкент", **BRIDGE | {"structure": "culvert", "period": 1})
    assert "load_factor" not in site.site.action and not site.spectra
    assert site.site.action["k_psi"].value == 0.05 and "chapters 6 and 7 (5.3)" in said(site)


def kazakh_microzone(folder, name, period, **values):
    path = write_map(folder / f"{name}.gpkg", [around(ALMATY, 0.01)], **{key: [each] for key, each in values.items()})
    return add(path, "microzonation", code="kz", return_period=period)


def test_a_kazakh_microzonation_by_return_period_needs_both_maps(tmp_path):
    kazakh_microzone(tmp_path, "frequent", 475, ag=0.45, intensity=9)
    alone = seiszone.site(**ALMATY, soil="II")
    assert not alone.hazard.for_design and alone.site.ag == approx(2 / 3 * 0.73 * 1.1, abs=1e-6)
    assert_both_warn("microzonation_one_period", "needs both (7.10)", ALMATY, soil="II")
    assert_both_warn("microzonation_other_period", "6.3.5", ALMATY, soil="II", purpose_class="IV")

    kazakh_microzone(tmp_path, "rare", 2475, ag=0.9, intensity=10)
    for purpose, intensity in (("II", "9"), ("IV", "10")):
        site, row = seiszone.site(**ALMATY, purpose_class=purpose), row_at(ALMATY, purpose_class=purpose)
        assert (site.hazard.basis, site.hazard.for_design) == ("microzonation", True)
        assert (site.site.ag, site.site.intensity) == (row.ag, row.site_intensity) == (0.6, intensity)


@pytest.mark.parametrize("period", [None, "design"])
def test_a_kazakh_microzonation_of_design_values_stands_alone(tmp_path, period):
    report = kazakh_microzone(tmp_path, "design", period, ag=0.45)
    assert any("read as design values" in note for note in report.notes) == (period is None)
    site = seiszone.site(**ALMATY, soil="II")
    assert (site.site.ag, site.hazard.for_design) == (0.45, True)


@pytest.mark.parametrize("options", [{"q": 9}, {"system": "rc-moment-frame", "q": 5}, {"system": "adobe", "q": 2}])
def test_a_q_above_the_table_needs_research(options):
    assert_both_warn("q_above_table", "7.6.3", BISHKEK, soil="II", **options)


def test_a_q_within_the_table_needs_none():
    for options in ({"q": 5}, {"system": "rc-moment-frame", "q": 4}):
        assert ids(seiszone.site(**BISHKEK, soil="II", **options)) == []


@pytest.mark.parametrize(("point", "clause"), [(BISHKEK, "К.1.4"), (ALMATY, "Ж.1.4")])
def test_a_torsionally_flexible_scheme_must_be_revised(point, clause):
    assert_both_warn("torsionally_flexible", clause, point, soil="II", system="torsionally-flexible")


def test_a_dam_of_any_class_above_9_needs_detailed_zoning():
    options = {"structure": "dam", "hydraulic_class": "IV", "service_life": 100, "soil": "I"}
    site = seiszone.site("kg:501", **options)
    assert not site.hazard.for_design and "13.2.7" in site.hazard.summary
    assert not row_at({"place": "kg:501"}, **options).for_design
    assert seiszone.site(**OSH, **options).hazard.for_design


def test_where_records_are_required_the_answer_says_so():
    turkmen = {"code": "tm", "intensity_a": 8, "intensity_b": 9, "intensity_c": 9, "service_life": 100}
    assert_both_warn("records_required", "7.1.6", BISHKEK, system="no-damage")
    assert_both_warn("records_required", "7.1.4", ALMATY, system="no-damage")
    assert_both_warn("records_required", "§62", {"lat": 38.0, "lon": 58.4}, **turkmen, level="MCE")
    assert "records_required" not in ids(seiszone.site(**turkmen, level="DE"))


def test_vs30_cannot_exceed_three_times_vs10(cli):
    refused = cli("site", "Бишкек", "--vs30", 850, "--vs10", 200)
    assert refused.status == 2 and "3·vs10" in refused.err
    assert "3·vs10" in row_at(BISHKEK | {"vs30": 850, "vs10": 200}).error
    assert seiszone.site("Бишкек", vs30=840, vs10=280).site.soil == "IA"


def test_rock_under_a_thick_cover_is_warned_of():
    assert seiszone.site("Бишкек", profile="6:200 24:3500").site.soil == "IA"
    assert_both_warn("thick_cover", "at most 5 m", BISHKEK, profile="6:200 24:3500")
    assert "thick_cover" not in ids(seiszone.site(**BISHKEK, profile="5:200 25:3500"))


def test_table_9_2_is_for_buildings_only():
    options = {"soil": "II", "system": "tower", "height": 120}
    site = seiszone.site(**BISHKEK, **options)
    assert site.site.limits is None and not any("9.2" in warning for warning in site.warnings)
    assert "too_tall" not in str(row_at(BISHKEK, **options).caveats)


def test_walls_can_be_said_to_be_cast():
    options = {"soil": "II", "system": "rc-wall", "storeys": 14}
    assert_both_warn("too_tall", "Give walls", BISHKEK, **options)
    assert_both_warn("too_tall", "large-panel", BISHKEK, **options, walls="large-panel")
    cast = seiszone.site(**BISHKEK, **options, walls="cast")
    assert cast.warnings == [] and [limit.row for limit in cast.site.limits.heights] == ["rc-walls"]
    with pytest.raises(seiszone.InputError, match="system of RC walls"):
        seiszone.site("Бишкек", system="rc-moment-frame", walls="cast")


def test_the_kyrgyz_plan_size_is_labelled_for_cast_walls(http):
    def label(place):
        sections = http.get(f"/v1/overview?place={place}&soil=II").json()["sections"]
        return next(section for section in sections if section["key"] == "limits")["rows"][-1][0]

    assert "cast RC walls" in label("Бишкек") and "cast" not in label("Алматы")


def test_the_uzbek_ban_on_hillsides_names_no_intensity():
    flags = seiszone.site("Термез", structure="embankment", soil="II").flags
    assert (flags["hillside_survey"].status, flags["hillside_limit"].status) == ("absent", "unknown")


def test_the_kyrgyz_precedence_of_microzonation_is_cited_rightly():
    notes = said(seiszone.site("Бишкек"))
    assert "6.3.2, 6.3.9" in notes and "6.3.1)" not in notes
    assert "(6.3.1)" in said(seiszone.site("Алматы"))


def test_a_kazakh_site_below_intensity_7_is_outside_the_scope():
    assert "7 to 10 only (1.1)" in " ".join(seiszone.site("Акбалык", soil="II").warnings)
    assert "below_scope" in row_at({"place": "Акбалык"}, soil="II").caveats
    assert "below_scope" not in ids(seiszone.site("Акбалык", soil="III"))
    assert "Soil IA, IB, II: The site intensity is below 7" in said(seiszone.site("Акбалык"))


def test_the_kyrgyz_notes_on_class_i_soft_soil_and_height():
    assert "Class I objects are exempt" in seiszone.site("Бишкек").flags["liquefaction"].requirement
    assert "for liquefaction too" in said(seiszone.site("Бишкек", purpose_class="I"))
    assert "under 0.5 s" in said(seiszone.site("Ош", soil="III"))
    assert "under 0.5 s" not in said(seiszone.site("Ош", soil="II"))
    assert_both_warn("two_programs", "two independent programs", BISHKEK, soil="II", height=72)


def test_an_uzbek_listed_value_says_how_a_later_list_differs():
    assert_both_warn("later_list_higher", "13 of the 59", TASHKENT)


OSH = {"lat": 40.53, "lon": 72.8}
AROUND_OSH = shapely.box(72, 40, 73.5, 41)
SCHOOL = {"soil": "II", "use": "school", "storeys": 4}


def test_a_name_does_not_clear_the_storey_limit_by_the_values_of_another_place(tmp_path):
    assert seiszone.site("Бишкек", **OSH, **SCHOOL).verdict != "no_findings"
    add(write_map(tmp_path / "micro.gpkg", [AROUND_OSH], intensity=["8"]), "microzonation")
    assert seiszone.site("Ош", **SCHOOL).verdict == "investigate"


def test_a_mapped_intensity_above_9_is_a_sign_in_a_listed_town(tmp_path):
    add(write_map(tmp_path / "a.gpkg", [AROUND_OSH], intensity=[">9"]), "intensity")
    result = seiszone.site(**OSH)
    assert (result.hazard.intensity, result.flags["source_zone"].status) == ("9", "possible")


def test_a_name_from_across_the_border_is_astray():
    result = seiszone.site("Сарыагаш", lat=41.345, lon=69.22, soil="II")
    assert not result.hazard.for_design and "astray" in [caveat.id for caveat in result.caveats]


def test_a_building_that_only_the_options_describe_is_not_covered_in_uzbekistan():
    assert seiszone.site("Ташкент").hazard.for_design
    assert not seiszone.site("Ташкент", storeys=9, system="rc-wall").hazard.for_design
    rows = seiszone.screen(pandas.DataFrame({"place": ["Ташкент", "Бишкек"]}), use="school", storeys=4)
    assert list(rows.for_design) == [False, True]


def test_a_point_far_from_a_parcel_is_no_label():
    shape = shapely.GeometryCollection([shapely.box(74.59, 42.87, 74.591, 42.871), shapely.Point(72.8, 40.53)])
    assert "its own row" in seiszone.screen(pandas.DataFrame({"wkt": [shape.wkt]})).error[0]
