import re
from contextlib import closing

import pytest
from msgspec.structs import replace

from app.cases.copying import save_copy, settings_of
from app.cases.library import BUILT_IN, CaseLibrary
from app.cases.reading import read_case
from app.cases.solo import solo_round
from gateways.api.case_service import CaseExistsError
from gateways.api.errors import UserError

CASES = sorted(BUILT_IN.glob("*.toml"))


def doubled(numbers):
    return tuple(replace(number, value=2 * number.value) for number in numbers)


@pytest.mark.full_size
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_built_in_case_is_copied_to_another_instrument_with_a_true_briefing(path, tmp_path):
    old = settings_of(path)
    symbol = next(symbol for symbol, _ in old.instruments if symbol != old.symbol)
    new = replace(
        old,
        title='My "own" copy',
        symbol=symbol,
        minutes=old.minutes + 3,
        sizes=doubled(old.sizes),
        weights=doubled(old.weights),
    )
    assert old.sizes or old.shocks

    copy = save_copy(path, new, CaseLibrary(tmp_path), overwrite=False)

    assert copy == tmp_path / "my-own-copy.toml"
    assert replace(settings_of(copy), instruments=()) == replace(new, instruments=())
    case = read_case(copy)
    with closing(solo_round(copy, "Ann", None, 1)) as played:
        briefing = played.task_of("Ann").briefing
    assert old.symbol in case.market.symbols or not re.search(rf"\b{old.symbol}\b", briefing)
    assert dict(old.instruments)[old.symbol] not in briefing
    assert f"{old.minutes} minutes" not in briefing


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"title": "?!"}, "Give the copy a title"),
        ({"symbol": "NOWHERE"}, "cannot be set in NOWHERE"),
        ({"weights": ()}, "has changed. Open the form again"),
    ],
)
def test_bad_settings_are_refused_and_nothing_is_written(change, cause, tmp_path):
    settings = replace(settings_of(CASES[0]), **change)

    with pytest.raises(UserError, match=cause):
        save_copy(CASES[0], settings, CaseLibrary(tmp_path), overwrite=True)

    assert not list(tmp_path.iterdir())


@pytest.mark.full_size
def test_a_copy_does_not_take_a_built_in_cases_place_unasked(tmp_path):
    settings = replace(settings_of(CASES[0]), title=CASES[0].stem)

    with pytest.raises(CaseExistsError, match="built-in"):
        save_copy(CASES[0], settings, CaseLibrary(tmp_path), overwrite=False)
