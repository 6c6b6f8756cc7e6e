from engine.model.actions import ReviewAlerts
from engine.model.operations.alert_reviews import AlertStatus
from gateways.api.classroom import SeatRole, SetRole


async def test_only_an_operations_seat_sees_and_reviews_alerts(join, host, script):
    ann, bob = await join("Ann"), await join("Bob")
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await ann.welcomed(2)
    await script.buy(10, at=12_000)
    updates = []
    [alert] = (await ann.operations.open(updates.append)).alerts

    closing = ReviewAlerts(ids=(alert.id,), status=AlertStatus.CLOSED, note="A slip")
    assert (await bob.operations.act(closing)).problem
    assert (await ann.operations.act(closing)).problem is None
    missing = await ann.operations.act(ReviewAlerts(ids=(alert.id, 9), note="Both"))

    assert missing.problem == "There is no alert 9 to review."
    [closed] = [alert for update in updates for alert in update.alerts]
    assert (closed.status, closed.notes[0].text) == ("closed", "A slip")
    assert "Ann" in closed.notes[0].author
    await bob.sync()
    assert not any(update.alerts for update in bob.updates)
