"""Optional sections, and studies with no isolators."""

from dataclasses import dataclass
from typing import Annotated

import pytest

from explorer import InputError
from explorer import study_reader as reader
from explorer.sheets.schema import Headers, Record, TablePath
from explorer.study.archive import digest, input_files
from explorer.study.model import BuildingStudy
from explorer.study.records import Positive


class RoomSettings(Record):
    table: TablePath
    factor: Positive = 1.0


class Room(Record):
    name: Annotated[str, Headers("室名")]
    area_m2: Annotated[Positive, Headers("面積")]


@dataclass(frozen=True)
class Rooms:
    settings: RoomSettings
    rooms: tuple[Room, ...]


def read_rooms(reading):
    if (section := reading.sections.optional("rooms", RoomSettings)) is None:
        return None
    table = reading.table(section, "table", Room)
    return Rooms(section.record, table.records) if section.record and table.records else None


@dataclass(frozen=True, eq=False, kw_only=True)
class WithRooms(BuildingStudy):
    rooms: Rooms | None = None


@pytest.fixture
def with_rooms(monkeypatch):
    monkeypatch.setitem(reader.ADDITIONS, "rooms", read_rooms)
    monkeypatch.setattr(reader, "BuildingStudy", WithRooms)


def test_an_unused_addition_leaves_the_hash_alone(tiny, request):
    before = digest(reader.load_building(tiny.folder))
    request.getfixturevalue("with_rooms")
    assert digest(reader.load_building(tiny.folder)) == before


def test_an_addition_is_read_hashed_and_copied(tiny, with_rooms, tmp_path):
    before = digest(reader.load_building(tiny.folder))
    tiny.append("study.toml", '[rooms]\ntable = "../rooms.csv"\n').write(
        "../rooms.csv", "name,area_m2\nhall,250"
    )
    study = reader.load_building(tiny.folder)
    assert study.rooms.rooms == (Room(name="hall", area_m2=250),)
    assert digest(study) != before
    (copy := tmp_path / "a" / "copy").mkdir(parents=True)
    for name, content in input_files(study).items():
        (copy / name).write_bytes(content)
    assert digest(reader.load_building(copy)) == digest(study)


def test_the_faults_of_an_addition_come_with_the_rest(tiny, with_rooms):
    tiny.append("study.toml", '[rooms]\ntable = "rooms.csv"\nfactr = 2\n').edit("storeys.csv", "2520", "-1")
    tiny.write("rooms.csv", "name,area_m2\nhall,0")
    with pytest.raises(InputError) as caught:
        reader.load_building(tiny.folder)
    assert {fault.column for fault in caught.value.faults} == {"rooms.factr", "weight_kn", "area_m2"}


def test_a_building_needs_no_isolation_supports_or_wind(tiny):
    text = tiny.text("study.toml").partition("wind_speed_m_s")[0]
    tiny.write("study.toml", text).edit("study.toml", 'supports = "supports.csv"\n', "")
    (tiny.folder / "devices.csv").unlink()
    assert reader.load_building(tiny.folder).weight_kn == 3276 + 5 * 2520 + 2142
    assert {fault.column for fault in tiny.faults()} == {
        "isolation",
        "building.supports",
        "site.wind_speed_m_s",
    }


def test_a_building_opens_no_catalogue_but_still_knows_its_keys(tiny):
    (tiny.folder / "devices.csv").unlink()
    assert len(reader.load_building(tiny.folder).storeys) == 6
    tiny.edit("study.toml", "curves =", "curvs =")
    with pytest.raises(InputError, match='Did you mean "curves"'):
        reader.load_building(tiny.folder)
