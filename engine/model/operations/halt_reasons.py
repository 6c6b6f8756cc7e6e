"""The reason codes that are published with a halt or a suspension (Vol 06 §8)."""

from engine.model.refusals import Code, RefusedError

DEFAULT_HALT_REASON = 5
HALT_REASONS = {
    1: "System issues",
    2: "Announcement expected",
    3: "Company requested halt",
    4: "Company requested suspension",
    5: "Exchange initiated",
    9998: "Matching partition suspended",
    9999: "System suspended",
}


def check_reason(reason: int) -> None:
    if reason not in HALT_REASONS:
        known = ", ".join(map(str, HALT_REASONS))
        raise RefusedError(Code.BAD_HALT_REASON, f"The halt reason must be one of {known}.")
