"""What is wrong with a lesson's file is found and named, and no number in it can hang Sandown."""

import ast
import inspect
import re
from functools import partial

import pytest

from app.setup.validation import without_range
from app.tours.library import DEMO
from app.training import budget, library, vocabulary
from app.training.checking import check, play
from app.training.columns import TABLES
from app.training.lesson import Lesson, LessonError
from app.training.library import Library
from app.training.reading import read_lesson, warnings_of
from engine.model import actions
from engine.model.descriptions.requests import describe_request
from engine.model.times import clock_text
from gateways.api.errors import UserError
from tests.support.lessons import SHIPPED, Learner, edit_example
from tests.support.processes import sandown

SELLER = 'sell = "clip", after = 20'
HISTORY = "history = true\n"


@pytest.fixture
def edited(tmp_path):
    return partial(edit_example, tmp_path)


@pytest.fixture
def with_objective(edited):
    """The example with a second objective."""
    return lambda met: edited(
        "[[mistakes]]", f'[[objectives]]\ntitle = "Too"\nmet = "{met}"\n[[mistakes]]'
    )


@pytest.fixture
def with_event(edited):
    return lambda event: edited("[[steps]]", f"[[events]]\n{event}\n[[steps]]")


@pytest.mark.parametrize(
    ("met", "fault"),
    [
        (
            "not sessions(session='volatility auction')",
            "no session 'volatility auction'; the nearest is 'volatility_auction'. The known",
        ),
        ("not sessions(session='banana')", "known values are 'closed', .*'halt_and_close'"),
        ("session != 'halted'", "no session 'halted'"),
        ("'Halt' != instruments(symbol=symbol).session", "the nearest is 'halt'"),
        ("orders().first.status != 'live'", "no order status 'live'.* are 'open', 'filled'"),
        ("not orders(status='partially_filled')", "no order status"),
        ("not trades(status='open')", "no trade status 'open'"),
        ("not orders(side='bid')", "are 'buy', 'sell'"),
        ("orders(tif_not='day')", "the nearest is 'DAY'"),
        ("not orders(type='UT')", "no order type"),
        ("not trades(type='limit')", "no trade type"),
        ("not orders(place='parking')", "no place"),
        ("not orders(peg='middle')", "no peg"),
        ("not orders(expiry='late')", "no expiry"),
        ("not sessions(cause='tripped')", "no cause"),
        ("not sessions(breaker='both')", "are 'static', 'dynamic'"),
        ("extension != 'price'", "no extension"),
        ("not sessions(reason=7)", "no halt reason 7.* are 1, 2, 3"),
        ("not actions(action='cancel_trades')", "the nearest is 'cancel trades'"),
        ("not actions(action='halt', target='ZA1')", "are 'KRU', 'ZA01', 'JSE'"),
        ("not trades(symbol='MBK')", "no symbol 'MBK'. The known values are 'KRU'"),
        ("not sessions(segment='ZA02')", "no segment 'ZA02'"),
        ("not trades(buyer='you')", "no firm 'you'.* are 'ALPHA', 'BRAVO'"),
        ("not firms(firm=pick('ALPHA', 'ALFA')).suspended", "no firm 'ALFA'"),
        ("not orders(side='buy' if position else 'short')", "no side 'short'"),
        ("not orders(side=base)", "side is text, but between.* is a number"),
        ("not orders(status=open)", "status is text, but open is a number"),
        ("not orders(side=session)", "no side is ever the same as session"),
        ("not trades(mine='true')", "mine is true or false, but 'true' is text"),
        ("not orders(size='100')", "size is a number"),
        ("not trades(time_above='10:00')", "time is a number"),
        ("not sessions(session_above='halt')", "nothing is above or below it"),
        ("not sessions('halt')", "with its field's name"),
        ("orders() != 0", "Put .count after a search"),
        ("not sessions().side", "no field of sessions called 'side'"),
        ("actions().size == 0", "no field of actions called 'size'"),
        ("not right('bid')", "no question 'bid'"),
        ("session == 'halt' or 'pause'", "'pause' stands alone"),
        ("not sessions(session='halt' or 'pause')", "'halt' stands alone"),
        ("position > 0 or true", "true stands alone"),
        ("position if session == 'halt' or 'pause' else 0", "'pause' stands alone"),
        ("'banana'", "reads nothing that the learner can change"),
        ("clip > 0", "reads nothing that the learner can change"),
        ("session", "always has a value"),
    ],
)
def test_a_condition_that_cannot_mean_what_it_says_fails_the_check(with_objective, met, fault):
    with pytest.raises(UserError, match=rf"mine.toml, line 45: objectives\[2\].met: .*{fault}"):
        check(with_objective(met), [1])


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("orders(status='open')", "orders(status='new')", r"events\[2\].when"),
        ("for {symbol}", "for {trades(type='XX').size}", "briefing"),
        (SELLER, 'action = "halt", symbol = "MBK"', "no symbol 'MBK'"),
        (SELLER, 'action = "halt", segment = "ZA09"', "no segment 'ZA09'"),
        (SELLER, 'action = "halt", symbol = "KRU", reason = 6', "no halt reason 6"),
        (SELLER, """action = "suspend_member", firm = "{pick('BRAVO', 'X')}\"""", "no firm 'X'"),
        (SELLER, 'report = 1, at = 1, to = "BRAV0"', "the nearest is 'BRAVO'"),
        ('{ buy = "clip", at = "bid" }', "{ answer = 1 }", "asks no question"),
    ],
)
def test_a_value_is_checked_wherever_it_stands(edited, old, new, fault):
    with pytest.raises(UserError, match=fault):
        check(edited(old, new), [1])


@pytest.mark.parametrize(
    "met",
    [
        "orders(firm_not='', peg=none).status != none",
        "not trades(mine=1, buyer=orders().firm, symbol=symbol, id='none')",
        "(sessions(cause='halt') or trades()).price != 0",
        "not actions(action='suspend', target='anyone')",
        "(position and 'long' or 'flat') == 'long'",
        "(position > 0) + (volume > 0) == 2",
        "time(now) != '10:00:00' and now > clock('9:30')",
    ],
)
def test_a_sound_condition_has_no_warning(with_objective, met):
    assert warnings_of(read_lesson(path := with_objective(met)), path) == []


def test_an_action_s_fields_are_spelt_as_the_control_api_spells_them(edited):
    read_lesson(edited(SELLER, 'action = "set_crowd", temper = "calm"'))

    with pytest.raises(UserError, match="no field of set_crowd called 'volatility'"):
        read_lesson(edited(SELLER, 'action = "set_crowd", volatility = "calm"'))


def test_a_firm_that_the_lesson_adds_is_known(with_event):
    added = (
        'action = "add_participant", firm = "NEW", trader_group = "G", trader = "1", account = "1"'
    )
    path = with_event(f"when = \"not firms(firm='NEW')\"\ndo = [{{ {added} }}]")

    assert warnings_of(read_lesson(path), path) == []


@pytest.mark.parametrize("path", [*SHIPPED.values(), DEMO], ids=lambda path: path.stem)
def test_no_lesson_that_ships_has_a_warning(path):
    assert warnings_of(read_lesson(path), path) == []


def test_a_lesson_with_a_misspelt_value_still_plays_and_its_card_warns(with_objective):
    path = with_objective("not sessions(session='banana') and not orders(side='bid')")

    [card] = [card for card in Library(path.parent).cards() if card.id == "mine"]
    checked = sandown("lesson", "check", path, "--data", path.parents[1])

    assert play(read_lesson(path), path.parent, 1)[0].passed
    assert (card.problem, "no session 'banana'" in card.warning) == ("", True)
    assert (checked.returncode, checked.stdout) == (1, "")
    assert re.findall(r"there is no (\w+)", checked.stderr) == ["session", "side"]


def test_the_check_notes_an_objective_that_nothing_missed_and_an_answer_on_screen(edited):
    more = """[[steps]]\ntext = "Where is the breaker?"\nanswer = "last * 1.03"
        [[objectives]]\ntitle = "Trip nothing"\nmet = "not sessions(cause='breaker')"
        [[objectives]]"""

    notes = check(edited("[[objectives]]", more), [1])

    assert [note.split(": ", 1)[1] for note in notes] == [
        "objectives[1]: every mistake and doing nothing meet this too.",
        "steps[3].answer: the screen shows this answer.",
    ]


def test_every_field_has_its_values():
    words = vocabulary.Vocabulary(["KRU"], lambda: None, [])
    fields = {(table, field) for table in TABLES for field in TABLES[table]}

    free = {field for table, field in fields if words.domain(table, field) is vocabulary.TEXT}

    assert free == {"id", "target", "firm", "buyer", "seller", "segment", "name"}


def test_every_verb_of_the_audit_trail_is_a_known_action():
    """A verb is the first of a pair of texts that a `describe` returns."""
    source = "".join(map(inspect.getsource, (actions, describe_request)))
    pairs = [x.value for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Return)]
    verbs = [x.elts[0] for x in pairs if isinstance(x, ast.Tuple)]
    spelt = {x.value.lower() for x in verbs if isinstance(x, ast.Constant)}

    assert spelt - set(vocabulary.AUDITED_ACTIONS) == {"set caps", "rewind"}


def test_a_time_needs_no_seconds(edited):
    path = edited('start = "10:00:00"', 'start = "10:00"')

    assert clock_text(Learner(path).run.market.now) == "10:00:00"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('id = "bid"', 'id = "my bid"', r"`steps\[1\].id` must be a name of up to 30 letters"),
        ("clip =", '"2nd" =', "must be a name of up to 30 letters"),
        ("buy = 5000", "buy = 1e300", r"`events\[1\].do\[1\].buy` must be"),
        ("buy = 5000", "buy = \"clock('noon')\"", "needs a time such as '16:50', not 'noon'"),
        ("buy = 5000", 'buy = "1e29 * 100 + 1"', "a number may have 30 digits at most"),
        ("buy = 5000", "buy = \"time('x')\"", "arithmetic and ordering need numbers"),
        (SELLER, "operation = { symbol = 'KRU' }", "there is no action ''"),
        ("seconds = 30", "within = 1", "within needs an answer that is typed"),
    ],
)
def test_a_bad_name_or_number_is_refused_in_a_sentence(edited, old, new, fault):
    with pytest.raises(UserError, match=fault):
        check(edited(old, new), [1])


def test_every_number_and_name_has_a_range():
    assert [*without_range(Lesson, {}), *without_range(library.Courses, {})] == []


def test_a_fraction_that_doubles_in_length_is_refused(with_event):
    path = with_event('do = [{ set = { g = "1" } }, { set = { g = "(g + 2/g) / 2" }, times = 40 }]')

    with pytest.raises(UserError, match=r"events\[3\].do\[2\]: .*past 4,000 digits. Round it"):
        check(path, [1])


def test_a_fraction_may_be_compounded_or_rounded(with_event):
    path = with_event(
        """do = [
            { set = { g = "1", p = "1" } },
            { set = { g = "round((g + 2/g) / 2, 0.001)", p = "p * 1.0006" }, times = 200 },
        ]"""
    )

    assert Learner(path).value("g == 1.414 and round(p, 0.01) == 1.13")


@pytest.mark.parametrize(
    ("event", "fault"),
    [
        (
            "do = [{ buy = 1, at = 1, tif = 'IOC', times = 200 }]",
            "orders and other actions at most",
        ),
        (
            "do = [{ amend = \"orders(firm_not='', status='open')\", size = 'n', times = 200 }]",
            "actions at most",
        ),
        (
            "do = [{ action = 'shock', symbol = 'KRU' }]\nuntil = \"now > clock('10:01')\"",
            "actions at most",
        ),
        ("do = [{ set = { x = 'n' }, times = 200 }]", "too long to work out"),
        (
            'do = [{ set = { x = "trades(size_above=n).count" }, times = 9 }]',
            "too long to work out",
        ),
        ("do = []", "too long to work out"),
        (f"do = [{'{ set = { x = 1 }, after = 86400 }, ' * 50}]", "actions waiting at most"),
    ],
    ids=["orders", "amendments", "controls", "sets", "searches", "nothing", "waiting"],
)
def test_repeats_cannot_multiply_without_limit(edited, monkeypatch, event, fault):
    """The limits are lowered, so that the test is quick."""
    for module in "budget", "event_runner":
        monkeypatch.setattr(f"app.training.{module}.MAX_ACTIONS", 500)
    if "work" in fault:
        monkeypatch.setattr(budget, "MAX_WORK", 30_000)
    more = f'seconds = 20000\n[[events]]\nat = "10:00"\nevery = 1\n{event}'

    with pytest.raises(UserError, match=fault):
        check(edited("seconds = 30", more), [1])


def test_a_busy_crowd_does_not_use_up_a_lesson_s_work(edited, monkeypatch):
    monkeypatch.setattr(budget, "MAX_WORK", 5_000)
    path = edited(HISTORY, "crowd = true\n")
    path.write_text(path.read_text().replace('"orders()"', '"trades(mine=true)"'))

    learner = Learner(path).go_to("bid").wait(600)

    assert learner.value("trades().count") ** 2 > 2 * budget.MAX_WORK


def test_a_crowd_is_not_run_through_a_jump_of_many_days(edited, monkeypatch):
    monkeypatch.setattr("app.training.run.MAX_DAYS_WITH_CROWD", 0.5)
    path = edited(HISTORY, 'crowd = true\n[[steps]]\ntext = "Wait."\nseconds = 86400\n')

    with pytest.raises(LessonError, match=r"steps\[1\].seconds: .* may jump"):
        Learner(path).skip()
