import msgspec

from app.crowd.recorded_path import PAR, RecordedPath
from engine.model.times import MINUTE

PATH = RecordedPath.through("crash.csv", [(MINUTE, PAR), (3 * MINUTE, 900_000), (4 * MINUTE, PAR)])


def test_a_path_joins_its_points_by_straight_lines_and_has_no_level_outside_them():
    levels = [PATH.level_at(minute * MINUTE) for minute in range(6)]

    assert levels == [None, PAR, 950_000, 900_000, PAR, None]


def test_a_path_is_stored_as_differences():
    stored = msgspec.json.encode(PATH)

    assert b'"seconds":[60,120,60],"changes":[1000000,-100000,100000]' in stored
    assert msgspec.json.decode(stored, type=RecordedPath).levels == PATH.levels
