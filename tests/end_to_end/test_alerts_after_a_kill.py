import pytest

from tests.support.processes import QUIET, control, serving

WITH_CROWD = [flag for flag in QUIET if flag != "--no-crowd"]
SPOOF = {"action": "stage_abuse", "symbol": "ETO", "pattern": "layering", "firm": "JACANA"}


def spoofs(endpoints):
    return [alert for alert in control(endpoints, "alerts") if alert["kind"] == "layering"]


@pytest.mark.full_size
def test_a_spoof_is_caught_across_a_kill_and_its_review_survives_another(tmp_path):
    reopening = "--speed", 0, "--free-ports"
    with serving(tmp_path, *WITH_CROWD, "--seed", 1, "--free-ports") as (venue, endpoints):
        control(endpoints, "operations", SPOOF)
        control(endpoints, "clock", {"advance_to": "09:05:03"})
        assert spoofs(endpoints) == []
        venue.kill()

    with serving(tmp_path, *reopening) as (venue, endpoints):
        control(endpoints, "clock", {"advance_to": "09:09"})
        [spoof] = spoofs(endpoints)
        reviewed = control(endpoints, f"alerts/{spoof['id']}", {"status": "closed", "note": "Seen"})
        seen = control(endpoints, "alerts")
        venue.kill()

    with serving(tmp_path, *reopening) as (_, endpoints):
        assert control(endpoints, "alerts") == seen
        assert control(endpoints, f"alerts/{spoof['id']}") == reviewed
    assert spoof["firm"] == "JACANA"
