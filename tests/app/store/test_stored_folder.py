"""A whole data folder of the second format, as a kill left it, with the user's own files.

Its market was never checkpointed, so all of it is in the `-wal` file.
"""

import shutil
from datetime import date, time

import pytest

from app.host.host import Host
from app.setup.config import read_config
from app.setup.market_config import NewMarketOptions
from app.store.verify import verify
from app.training.library import Library
from engine.model.reference.calendar import trades_on
from engine.model.times import clock_text
from gateways.api.training import LessonMode
from tests.support.engine import cents
from tests.support.fix import cancel
from tests.support.grades import attempts_in
from tests.support.paths import STORED
from tests.support.screen import lay_out, settle
from tests.support.venue import options
from ui.kit.theme import DEFAULT_SIZE, theme

FOLDER = STORED / "second-format-folder"


def as_first_started(data):
    """The options that made the market."""
    new_market = NewMarketOptions(
        market=str(data / "own/harbour.toml"), day=date(2026, 3, 2), seed=5
    )
    return options(data, new_market, config=read_config(data / "own/config.toml"))


@pytest.fixture
def data(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.fixture
async def host(stack, data):
    return await stack.enter_async_context(Host(as_first_started(data)).running())


def members_orders(state):
    own = (x for x in state.orders.values() if x.owner.firm not in state.simulated)
    return sorted((x.owner.firm, x.tif, x.price, x.leaves) for x in own)


async def test_the_market_opens_whole(host):
    venue = host.venue
    state = venue.state

    assert members_orders(state) == [
        ("ANN", "DAY", cents(1_700), 10),
        ("BRAVO", "DAY", cents(414), 50),
        ("BRAVO", "GTC", cents(390), 300),
    ]
    assert (clock_text(venue.clock.now), len(state.orders)) == ("10:04:30", 46)
    assert len(state.today.trades) == 43
    assert "Sipho" in [entry.author for entry in venue.audit(10)]
    assert verify(venue.market.journal).digest == venue.market.exchange.snapshot().digest()


async def test_a_login_gets_its_held_fill_and_can_cancel_its_gtc_order(host, connect):
    await (bravo := await connect("BRAVO1", number=7)).log_on()

    held = await bravo.drain()
    cancelled = await bravo.ask("F", cancel("away", "gtc", {54: 1}))

    assert [report.pick(11, 150, 32, 880) for report in held] == [["day", "F", "150", "T00000000i"]]
    assert cancelled.pick(150, 37) == ["4", "O0000000002E"]


@pytest.mark.parametrize(
    ("comp_id", "password"), [("CEDAR7", "Issued#2026"), ("ACME1", "choose-your-own")]
)
async def test_the_issued_login_and_the_config_files_login_still_log_on(connect, comp_id, password):
    client = await connect(comp_id)

    assert (await client.log_on({554: password}))[1409] == "0"


async def test_the_bookmark_can_be_rewound_to(host):
    await host.rewind("One GTC bid")

    assert members_orders(host.venue.state) == [("BRAVO", "GTC", cents(390), 300)]
    assert clock_text(host.venue.clock.now) == "10:02:00"


async def test_the_class_carries_on_with_its_seat_caps_and_marks(host):
    await host.host_class(None, fresh=False)

    roll = await host.instructor_service.roll()

    [seat] = roll.seats
    assert (roll.code, roll.lessons, roll.in_lesson) == ("2Z42-GG5A", ["Our queue"], True)
    assert (seat.name, seat.open_orders, seat.caps.order_value) == ("Ann", 1, cents(1_000_000))
    assert [(mark.starts, mark.percent) for mark in seat.results] == [(1, 100)]


async def test_the_window_has_its_layout_its_results_and_the_users_lesson(window, request):
    request.addfinalizer(lambda: theme.apply("dark", DEFAULT_SIZE))
    hidden = [dock.objectName() for dock in window.desks.trader.docks if dock.isHidden()]
    [attempt] = attempts_in(window.gradebook)

    assert (theme.name, theme.size, hidden) == (
        "light",
        14,
        ["News", "Pinned chart", "Pinned ladder"],
    )
    assert (window.lesson_service.learner, attempt.learner) == ("Thandi", "Thandi")
    assert (attempt.title, attempt.percent) == ("Our queue", 0)
    assert attempt.scores[0].why.title == "Buy 100 shares of KRU, at 5,000: open"
    assert await window.lesson_service.begin("our-queue", LessonMode.ATTEMPT) is None
    await settle(window)


async def test_a_pinned_ladder_has_a_place_in_the_stored_layout(window, request):
    request.addfinalizer(lambda: theme.apply("dark", DEFAULT_SIZE))
    window.show_desk("trader")
    desk = window.desks.trader

    desk.show_pinned(desk.pinned_ladder)
    await lay_out(window)

    assert desk.pinned_ladder.content.visibleRegion().boundingRect().height() > 250
    assert window.minimumSizeHint().height() < 632


def test_the_users_course_lists_the_users_lesson(data):
    card = Library(data / "lessons").cards()[0]

    assert (card.course, card.title, card.problem) == ("Our course", "Our queue", "")


async def test_the_users_profile_and_crowd_still_make_a_market_that_trades(data):
    new_market = NewMarketOptions(
        str(data / "own/harbour.toml"), day=date(2026, 3, 3), start=time(10, 2), seed=5
    )

    async with Host(options(data, new_market, new=True)).running() as host:
        state = host.venue.state

    assert {trade.symbol for trade in state.today.trades.values()} == {"FRY", "KAU"}
    assert not trades_on(state.profile.calendar, date(2026, 3, 4))
