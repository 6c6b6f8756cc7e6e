import re
from contextlib import closing

import pytest

from app.cases.library import BUILT_IN
from app.cases.solo import solo_round
from gateways.api.errors import UserError
from gateways.api.training import Role


@pytest.mark.full_size
def test_a_duty_on_the_idx_is_in_lots_and_no_rival_has_the_learners_name():
    with closing(solo_round(BUILT_IN / "market-wide-halt.toml", "Rival 2", None, 1)) as played:
        [order], [duty] = played.seats["Rival 2"].orders, played.task_of("Rival 2").duties
        people = [name for name, seat in played.seats.items() if not seat.strategy]

    assert re.match(rf"(Buy|Sell) {order.size // 100:,} lots {order.symbol} by ", duty.title)
    assert people == ["Rival 2"]


def test_a_desk_that_the_case_has_no_role_for_is_refused():
    with pytest.raises(UserError, match="has no role at the Operations desk"):
        solo_round(BUILT_IN / "vwap-order.toml", "Ann", Role.OPERATIONS, 1)
