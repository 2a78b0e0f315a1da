"""Sites in villages that are not located, towns that are not listed, and the advice that goes with them."""

import pandas
import pytest

import seiszone
from support import printed_rows

NEAR_NOOKAT = {"lat": 40.3, "lon": 72.6}


def ids(result):
    return [caveat.id for caveat in result.caveats]


def test_an_estimate_comes_with_the_unlocated_rows_of_its_district():
    result = seiszone.site(**NEAR_NOOKAT)
    district = {f"kg:{row['number']}" for row in printed_rows("kg") if row["district_ru"] == "Ноокатский"}
    offered = {place.id for place in result.district_places}
    assert result.hazard.basis == "estimate" and district <= offered and len(offered) < 2 * len(district)
    assert result.to_dict()["district_places"][0].keys() == result.to_dict()["nearby"][0].keys()
    assert seiszone.site(lat=42.87, lon=74.59).district_places == []


def test_a_caller_who_changes_the_offered_places_changes_no_later_answer():
    mine = seiszone.site(**NEAR_NOOKAT)
    untouched = mine.to_dict()
    for place in mine.district_places:
        place.agr = None
        place.editorial_names.append("mine")
    assert seiszone.site(**NEAR_NOOKAT).to_dict() == untouched


@pytest.mark.parametrize(("lat", "lon"), [(40.3, 72.6), (42.8034, 74.592), (43.25, 78.3), (40.9, 71.2)])
def test_each_offered_place_gives_its_code_value_at_the_same_coordinates(lat, lon):
    offered = seiszone.site(lat=lat, lon=lon).district_places
    assert offered
    for place in offered[::7]:
        result = seiszone.site(place.id, lat=lat, lon=lon)
        assert (result.hazard.basis, result.hazard.agr, result.location.lat) == ("list", place.agr, lat)
        assert "astray" not in ids(result)


def test_coordinates_tell_namesakes_apart():
    assert seiszone.site("Арал", **NEAR_NOOKAT).settlement.district == "Ноокатский"
    with pytest.raises(seiszone.AmbiguousPlaceError):
        seiszone.site("Арал", lat=39.6, lon=73.0)


@pytest.mark.parametrize("header", ["Населенный пункт", "Село", "где"])
def test_screening_names_the_column_that_would_give_code_values(header):
    frame = pandas.DataFrame({"object": ["school", "clinic"], header: ["Арал", "Кыргыз-Ата"], **NEAR_NOOKAT})
    plain, named = seiszone.screen(frame), seiszone.screen(frame, place_column=header)
    assert list(plain.basis) == ["estimate"] * 2 and f'--place-column "{header}"' in str(plain.attrs)
    assert list(named.basis) == ["list"] * 2 and "--place-column" not in str(named.attrs)
    assert list(named.lat) == [40.3] * 2


def test_screening_does_not_advise_names_from_elsewhere():
    result = seiszone.screen(pandas.DataFrame({"place": ["Бишкек"], **NEAR_NOOKAT}))
    assert "--place-column" not in str(result.attrs)


@pytest.mark.parametrize(
    ("names", "lat", "lon", "code"),
    [
        ("Астана Нур-Султан Целиноград Astana", 51.17, 71.44, "kz-2017"),
        ("Караганда Қарағанды", 49.80, 73.10, "kz-2017"),
        ("Актобе Актюбинск", 50.28, 57.20, "kz-2017"),
        ("Ашхабад Aşgabat", 37.95, 58.38, "tm-2018"),
        ("Чарджоу Туркменабат", 39.07, 63.57, "tm-2018"),
    ],
)
def test_a_town_in_no_list_resolves_to_its_position(names, lat, lon, code):
    screened = seiszone.screen(pandas.DataFrame({"place": names.split()}))
    for name, row in zip(names.split(), screened.itertuples(), strict=True):
        result = seiszone.site(f"г. {name}")
        assert (result.location.lat, result.location.lon) == pytest.approx((lat, lon), abs=0.06)
        assert result.code == code and result.settlement is None and not result.hazard.for_design
        assert "is not listed" in " ".join(result.warnings) and "unlisted_town" in ids(result)
        assert (row.code, row.basis, row.caveats.split(";")) == (code, result.hazard.basis, ids(result))


@pytest.mark.parametrize(
    ("old", "listed"), [("Алма-Ата", "Алматы"), ("Чимкент", "Шымкент"), ("Рыбачье", "Балыкчы"), ("Toshkent", "Ташкент")]
)
def test_another_name_of_a_listed_town_gives_its_row(old, listed):
    result = seiszone.site(old)
    assert result.settlement.name == listed and "unlisted_town" not in ids(result)


def test_a_listed_name_comes_first_with_a_warning_of_a_larger_town():
    result = seiszone.site("Аркалык")
    assert result.code == "kg-2024" and "larger_namesake" in ids(result)
    assert "Arkalyk (Kazakhstan)" in str(result.warnings)
    assert "larger_namesake" in seiszone.screen(pandas.DataFrame({"place": ["Аркалык"]})).caveats[0]
    assert "larger_namesake" not in ids(seiszone.site(result.settlement.id))
    assert seiszone.site("Аркалык", code="kz").location.town == "Arkalyk"
    with pytest.raises(seiszone.AmbiguousPlaceError, match="For the town Bishkek, ask for kg:1626"):
        seiszone.site("Фрунзе")


def test_a_town_is_not_taken_for_a_village_of_another_oblast():
    rows = seiszone.screen(pandas.DataFrame({"place": ["Темиртау"] * 2, "oblast": ["Ошская", "Карагандинская"]}))
    assert "Ошская" in rows.error[0] and rows.code[1] == "kz-2017"
    with pytest.raises(seiszone.UnknownPlaceError):
        seiszone.site("Астана", code="kg")


def test_what_is_unknown_names_the_command_that_would_help(cli, tmp_path):
    result = seiszone.site(**NEAR_NOOKAT)
    assert "seiszone fetch places" in result.warnings[-1]
    assert "seiszone fetch terrain --area 72.59,40.29,72.61,40.31" in result.flags["steep_slope"].advice
    assert all(flag.advice for flag in result.flags.values() if flag.status == "unknown")
    (tmp_path / "a.csv").write_text("lat,lon\n40.3,72.6\n")
    run = cli("screen", tmp_path / "a.csv", "-o", tmp_path / "b.csv")
    said = " ".join((run.out + run.err).split())
    assert all(f"seiszone fetch {name}" in said for name in ("places", "terrain", "landslides", "liquefaction"))
