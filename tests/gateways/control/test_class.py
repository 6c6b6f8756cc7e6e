from tests.support.classroom import Trainee
from tests.support.rounds import CASE, buy_for_client, install_case


async def test_a_script_hosts_and_runs_a_class(api, stack):
    assert await api("class") == (200, None)
    _, hosted = await api("class", {"action": "host"})
    ann = Trainee(hosted["address"], "Ann", hosted["code"])
    stack.push_async_callback(ann.connection.close)
    await ann.connection.connect()

    for body in (
        {"action": "cap", "seat": "Ann", "position": 500_000},
        {"action": "set_desk", "seat": "Ann", "desk": "operations"},
        {"action": "leaderboard", "by": "profit"},
        {"action": "run_lesson", "lesson": "opening-price"},
        {"action": "end_lesson"},
        {"action": "new_code"},
        {"action": "remove", "seat": "Ann"},
        {"action": "release", "seat": "Ann"},
    ):
        status, roll = await api("class", body)
        assert status == 200, roll

    [seat] = roll["seats"]
    assert (seat["desk"], seat["state"]) == ("operations", "away")
    assert seat["caps"] == {"order_value": None, "position": "500000"}
    assert (roll["leaderboard"], len(roll["lessons"])) == ("profit", 1)
    assert roll["code"] != hosted["code"]
    assert await api("class", {"action": "end"}) == (200, None)


async def test_what_cannot_be_done_to_a_class_says_why(api):
    bodies = [{"action": "new_code"}, {"action": "host", "address": "here"}, {"action": "host"}]
    bodies += [{"action": "host"}, {"action": "run_lesson", "lesson": "x"}]

    replies = [await api("class", body) for body in bodies]

    assert [status for status, _ in replies] == [400, 400, 200, 400, 400]
    assert "No class is being hosted" in str(replies[0])
    assert "There is no lesson 'x'" in str(replies[4])


async def test_a_script_runs_a_case_and_reads_its_round(api, host, join):
    install_case(host.folder.path)
    ann = await join("Ann")

    async def post(action, **fields):
        status, roll = await api("class", {"action": action, **fields})
        assert status == 200, roll
        return roll

    waiting = await post("run_case", case=CASE, seed=3, wait=True)
    await post("message", text="Read your task", seat="Ann")
    frozen = await post("freeze_seats", on=True)
    await post("freeze_seats", on=False)
    await post("start_case")
    await ann.open()
    await buy_for_client(ann, 792)
    await post("end_case")
    left = await post("leave_case")

    assert (waiting["round"]["stage"], waiting["round"]["seed"]) == ("briefing", 3)
    assert waiting["seats"][0]["score"] is None
    assert (frozen["frozen"], frozen["seats"][0]["unread"]) == (True, 1)
    assert (left["round"], left["seats"][0]["score"]) == (None, 10)
    assert [kept["case"] for kept in (await api("class/rounds"))[1]] == [CASE]
    [seat, filler] = (await api("class/rounds/1"))[1]["seats"]
    assert (seat["criteria"][0]["earned"], filler["simulated"]) == (10, True)
    assert (await api("class/rounds/2"))[0] == 404
    waiver = {"action": "waive", "seat": "Ann", "penalty": "limit-1", "reason": "Unfair"}
    assert await api("class", waiver) == (400, {"error": "Ann has no penalty 'limit-1'."})
