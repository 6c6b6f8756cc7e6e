from msgspec.structs import replace

from engine.model.events import AlertsReviewed
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from gateways.api.alerts import MAX_ALERTS, MAX_LINKS, Alert, AlertKind, Severity
from gateways.views.alert_log import AlertLog

MOVE = Alert(0, 1, AlertKind.MOVE, "Down 5%", "KRU")
SPOOF = Alert(0, 9, AlertKind.LAYERING, "One", "KRU", firm="ELAND", severity=Severity.HIGH, since=5)


def review(log, number, status, conclusion=None):
    log.review(AlertsReviewed(10, (number,), status, conclusion, "", "Thandi"))


def test_a_flood_pushes_out_only_unreviewed_alerts_like_its_own():
    log = AlertLog()
    routine_order = replace(MOVE, kind=AlertKind.ORDER)
    for alert in SPOOF, replace(routine_order, severity=Severity.HIGH), MOVE, MOVE:
        log.add(alert)
    review(log, 3, AlertStatus.ACKNOWLEDGED)

    for alert in [MOVE, routine_order] * 2 * MAX_ALERTS:
        log.add(alert)

    assert [alert.id for alert in log if alert.id <= 4] == [1, 2, 3]
    assert (len(log), log.changes[4]) == (2 + 2 * MAX_ALERTS, None)


def test_a_pattern_that_goes_on_updates_its_alert_until_that_is_closed():
    log = AlertLog()
    log.add(SPOOF)
    review(log, 1, AlertStatus.ACKNOWLEDGED)

    log.add(replace(SPOOF, at=20, text="Two", orders=tuple(range(999))))
    [alert] = log
    assert (alert.at, alert.period, alert.text, alert.status) == (9, (5, 20), "Two", "acknowledged")
    assert len(alert.orders) == MAX_LINKS

    review(log, 1, AlertStatus.CLOSED, Conclusion.NO_CASE)
    log.add(replace(SPOOF, at=30, text="Three"))
    log.add(replace(SPOOF, at=40, text="Four"))
    assert [(x.text, x.status) for x in log] == [("Two", "closed"), ("Four", "open")]


def test_reopening_withdraws_the_finding_and_keeps_its_note():
    log = AlertLog()
    log.add(SPOOF)
    review(log, 1, AlertStatus.CLOSED, Conclusion.ABUSE)

    review(log, 1, AlertStatus.OPEN)

    [alert] = log
    assert (alert.conclusion, [note.conclusion for note in alert.notes]) == (None, ["abuse", None])


def test_a_routine_alert_is_carried_one_day_unless_its_review_has_begun():
    log = AlertLog()
    for alert in SPOOF, MOVE, MOVE, MOVE:
        log.add(alert)
    review(log, 3, AlertStatus.ACKNOWLEDGED)
    review(log, 4, AlertStatus.CLOSED)

    log.start_day()
    assert ([alert.id for alert in log], log.todays()) == ([1, 2, 3], [])
    log.start_day()
    assert [alert.id for alert in log] == [1, 3]


def test_an_update_keeps_the_higher_severity_and_the_earlier_links():
    log = AlertLog()
    log.add(replace(SPOOF, orders=(1, 2), trades=(5,)))

    log.add(replace(SPOOF, at=20, severity=Severity.MEDIUM, orders=(2, 7), trades=(6,)))

    [alert] = log
    assert (alert.severity, alert.orders, alert.trades) == ("high", (1, 2, 7), (5, 6))
