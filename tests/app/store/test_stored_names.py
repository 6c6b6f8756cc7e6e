"""Every name that Sandown stores, or sends to a class, is listed in `tests/stored/names`.

Many of these names are the names of classes and fields, so a rename would change them unnoticed.
Add to the lists freely. Changing or removing a tag, a key or a value needs a migration. An array's
field names are not stored, and are listed to hold the fields in their order.
"""

import re
import sqlite3
from contextlib import closing
from datetime import date

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDockWidget

from app.broker.broker import _Work
from app.cases.case import Case
from app.cases.robots import RobotSettings
from app.cases.round_records import RoundAgenda, RoundProgress, RoundSetup
from app.cases.seats import RoundSeat
from app.cases.store import RoundRecord
from app.cases.truth import StagedIncident
from app.classroom.roster import Roster
from app.crowd.back_office import BackOffice
from app.crowd.memory import InstrumentMemory
from app.crowd.newsroom import Newsroom
from app.crowd.scenario_agent import _Job
from app.gradebook.submissions import Submission
from app.host.host import Host
from app.setup.config import Config
from app.setup.firms import Firms
from app.setup.market_config import MarketConfig
from app.store.rewind_points import PENDING_BRANCH_SPACE
from app.training.lesson import Lesson
from app.training.library import Courses
from app.window.workstation import Workstation
from engine.model.actions import StartScenario
from engine.model.commands import Command
from engine.model.events import Event
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.state.snapshot import Snapshot
from gateways.api.desk import DeskSnapshot
from gateways.api.gradebook import Grade
from gateways.api.training import Attempt
from gateways.auth.logins import Login
from gateways.classroom import wire
from gateways.control.actions import AnyActionBody
from gateways.fix.session.message_store import MessageStore, _Numbers
from gateways.fix.wire.message import Outgoing
from gateways.port import Record
from tests.support.fix import Client, new_order
from tests.support.paths import STORED
from tests.support.schemas import schema_of
from tests.support.screen import settle
from tests.support.venue import market_options, options
from ui.kit.theme import theme

NAMES = STORED / "names"

JOURNAL = {"command": Command, "event": Event, "snapshot": Snapshot, "market": MarketConfig}
RECORDS = {
    "record": Record,
    "login": Login,
    "numbers": _Numbers,
    "message": Outgoing,
    "instrument": InstrumentMemory,
    "newsroom": Newsroom,
    "office": BackOffice,
    "job": _Job,
    "work": _Work,
    "round": RoundSetup,
    "round progress": RoundProgress,
    "round agenda": RoundAgenda,
    "round seat": RoundSeat,
    "incident": StagedIncident,
}
FILES = {
    "config": Config,
    "firms": Firms,
    "lesson": Lesson,
    "action": AnyActionBody,
    "courses": Courses,
    "class": Roster,
    "attempt": Attempt,
    "case": Case,
    "kept round": RoundRecord,
    "robots": RobotSettings,
    "grade": Grade,
    "submission": Submission,
}
CLASS_WIRE = {
    "hello": wire.Hello,
    "seat": wire.from_seat.__self__.type,
    "host": wire.from_host.__self__.type,
    "opening": DeskSnapshot,
} | {
    f"{service}.{method}.{part}": decoder.type
    for service in wire.Service
    for method, signature in wire.signatures(service).items()
    for part, decoder in signature._asdict().items()
}


def listed(name):
    return (NAMES / f"{name}.txt").read_text("utf-8").splitlines()


def test_the_journals_tags_fields_and_values_are_as_listed():
    assert schema_of(JOURNAL) == listed("journal")


@pytest.mark.parametrize(
    ("name", "roots"), [("records", RECORDS), ("files", FILES), ("class-wire", CLASS_WIRE)]
)
def test_the_other_formats_are_as_listed(name, roots):
    beyond_the_journal = set(schema_of(JOURNAL | roots)) - set(schema_of(JOURNAL))

    assert sorted(beyond_the_journal) == listed(name)


async def test_the_spaces_and_keys_of_a_markets_records_are_as_listed(tmp_path):
    async with Host(options(tmp_path, market_options(crowd=True))).running() as host:
        await host.venue.retime(target=host.venue.clock.now + 120_000)
        await host.rewind(host.venue.clock.now - 60_000)
        await host.operator.act(StartScenario(scenario=Scenario(ScenarioKind.RUNAWAY, "KRU")))
        client = await Client.connect(host.endpoints()["fix"]["port"])
        await client.log_on()
        await client.ask("D", new_order())
        client.close()

    [path] = tmp_path.glob("markets/*.sandown")
    with closing(sqlite3.connect(path)) as db:
        keys = db.execute("SELECT space || ' ' || quote(key) FROM records").fetchall()
    assert sorted({re.sub(r"'\d+'$", "NUMBER", key) for (key,) in keys}) == listed("record-keys")


def test_the_record_spaces_that_a_short_run_leaves_empty_keep_their_names():
    recalled = set()

    MessageStore("LOGIN", lambda space: recalled.add(space) or {}, date.min)

    assert recalled == {"LOGIN", "LOGIN sent", "LOGIN held", "LOGIN older"}
    assert PENDING_BRANCH_SPACE == "branch"


async def test_the_windows_settings_are_as_listed(qapp, host, tmp_path):
    workstation = Workstation(tmp_path, host, None)
    await workstation.open_current_workspace()
    window = workstation.window
    for desk in window.desks.pages:
        window.desks.show_desk(desk, window.preferences)
        await settle(window)
    docks = {f"dock {dock.objectName()}" for dock in window.findChildren(QDockWidget)}
    fields = {f"field {name}" for name in window._fields()}
    window.preferences.set_theme(theme.name, theme.size)
    await workstation.close()
    window.deleteLater()

    keys = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat).allKeys()
    assert sorted(docks | fields | {f"key {key}" for key in keys}) == listed("window")
