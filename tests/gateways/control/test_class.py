from tests.support.classroom import Trainee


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
