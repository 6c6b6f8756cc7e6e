"""What a client hears when Market Operations acts (Vol 02 §3.5)."""

from app.host.host import Host
from engine.model import actions, requests
from engine.model.firms import Participant
from engine.model.operations.logins import LoginStep
from engine.model.orders import Side
from gateways.api.logins import LoginChange
from tests.support.engine import MEMBERS, cents, order
from tests.support.fix import Client, new_order
from tests.support.venue import Script, options

STATE = 150, 39, 38, 14, 151


async def fill_of(client, script, size):
    await client.ask("D", new_order(size=100))
    await script.buy(size)
    return await client.receive()


async def test_a_cancelled_trade_is_reported_and_the_order_restated(client, script):
    fill = await fill_of(client, script, 40)

    await script.act(actions.CancelTrades(ids=(1,)))

    bust, restated = await client.drain()
    assert bust.pick(*STATE, 19, 880) == ["H", "0", "100", "0", "100", fill[17], fill[880]]
    assert restated.pick(*STATE, 378) == ["D", "0", "60", "0", "60", "8"]


async def test_an_order_that_had_filled_ends_when_its_trade_is_cancelled(client, script):
    await fill_of(client, script, 100)

    await script.act(actions.CancelTrades(ids=(1,)))

    assert [each.pick(150, 39, 151) for each in await client.drain()] == [
        ["H", "0", "100"],
        ["D", "4", "0"],
    ]


async def test_a_new_price_is_one_report_and_a_smaller_size_is_two(client, script):
    fill = await fill_of(client, script, 40)

    await script.act(actions.CorrectTrade(trade_id=1, price=cents(10_005)))
    await script.act(actions.CorrectTrade(trade_id=1, size=30))

    repriced, reduced, restated = await client.drain()
    assert repriced.pick(150, 31, 32, 19) == ["G", "10005", "40", fill[17]]
    assert reduced.pick(*STATE, 32) == ["G", "1", "100", "30", "70", "30"]
    assert restated.pick(*STATE) == ["D", "1", "90", "30", "60"]


async def test_an_order_entered_and_amended_for_the_member_is_reported_to_it(client, script):
    request = order("KRU", Side.SELL, 10, 10_050)
    await script.act(actions.OnBehalf(request=request))
    amendment = requests.AmendOrder(owner=request.owner, symbol="KRU", order_id=1, size=5)
    await script.act(actions.OnBehalf(request=amendment))

    entered, amended = await client.drain()
    assert entered.pick(150, 27000, 11) == ["0", "1", entered[37]]
    assert amended.pick(150, 378, 38, 11) == ["D", "8", "5", entered[11]]


async def test_a_suspended_trader_loses_its_orders_and_can_send_none(client, script):
    await client.ask("D", new_order())

    await script.act(actions.SuspendMember(who=Participant("BRAVO")))

    assert (await client.receive()).pick(150, 378) == ["4", "8"]
    assert (await client.ask("D", new_order("B"))).pick(150, 103) == ["8", "9102"]


async def test_a_locked_login_is_logged_out_and_kept_out_until_unlocked(client, connect, script):
    await script.act(LoginChange("BRAVO1", LoginStep.LOCK))
    assert (await client.receive()).pick(35, 1409) == ["5", "6"]

    again = await connect(number=client.number)
    again.send_logon()
    assert (await again.receive()).pick(35, 34, 1409) == ["5", "1", "6"]
    await script.act(LoginChange("BRAVO1", LoginStep.UNLOCK))

    assert (await (await connect(number=again.number)).log_on())[1409] == "0"


async def test_a_login_is_logged_out_and_its_numbers_are_reset(client, connect, script):
    await script.act(LoginChange("BRAVO1", LoginStep.LOG_OUT))
    assert (await client.receive()).pick(35, 1409) == ["5", "102"]

    await script.act(LoginChange("BRAVO1", LoginStep.RESET_SEQUENCE))

    assert (await (await connect()).log_on())[34] == "1"


async def test_a_lost_line_is_an_alert_and_a_logout_is_not(client, connect, host):
    await client.log_out()
    again = await connect(number=client.number)
    await again.log_on()
    again.writer.write_eof()
    assert await again.is_closed()

    assert [x.text for x in host.venue.history.surveillance.alerts] == [
        "BRAVO1 was lost. It sent no Logout."
    ]


async def test_an_issued_login_outlives_a_restart_and_its_password_is_not_stored(tmp_path, stack):
    async with Host(options(tmp_path)).running() as host:
        change = LoginChange("BRAVO2", LoginStep.ISSUE, who=MEMBERS["BRAVO"].who)
        password = (await Script(host).act(change)).password

    host = await stack.enter_async_context(Host(options(tmp_path)).running())
    client = await Client.connect(host.endpoints()["fix"]["port"], "BRAVO2")
    stack.callback(client.close)

    assert (await client.log_on({554: password}))[1409] == "0"
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(password.encode() in path.read_bytes() for path in files)
