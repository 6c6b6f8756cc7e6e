"""What a controller does about an alert. The alerts themselves are raised outside the engine."""

from enum import StrEnum, auto


class AlertStatus(StrEnum):
    OPEN = auto()
    ACKNOWLEDGED = auto()
    CLOSED = auto()


class Conclusion(StrEnum):
    """What an alert's investigation found."""

    ABUSE = auto()
    ERROR = auto()
    NO_CASE = auto()


CONCLUSION_TITLES = {
    Conclusion.ABUSE: "Suspected abuse",
    Conclusion.ERROR: "An error",
    Conclusion.NO_CASE: "No case",
}
