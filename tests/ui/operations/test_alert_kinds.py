from gateways.api.alerts import AlertKind
from ui.operations import alerts


def test_every_kind_of_alert_has_a_title_and_a_tone():
    assert set(alerts._KINDS) == set(AlertKind)
