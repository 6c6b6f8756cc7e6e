"""The words for why an instrument is halted or suspended."""

from engine.model.breakers import IndexFall
from engine.model.indices import points_text
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.operations.news import News, Urgency
from engine.model.sessions import Halt
from engine.model.times import clock_text


def reason_text(halt: Halt) -> str:
    """Returns the reason that Market Operations gave, or the fall that tripped the breaker."""
    if fall := halt.fall:
        return f"Market-wide breaker {_until_text(fall)}, as {_fall_text(fall)}"
    return HALT_REASONS[halt.reason]


def _fall_text(fall: IndexFall) -> str:
    """Returns words such as "Composite fell 8.12% to 918.80"."""
    # A fall that has only just passed the level is rounded up, so that it is seen to be beyond it.
    nearest = round((fall.previous_close - fall.value) * 10_000 / fall.previous_close)
    hundredths = max(nearest, int(fall.percent * 100) + 1)
    return f"{fall.index} fell {hundredths / 100:.2f}% to {points_text(fall.value)}"


def _until_text(fall: IndexFall) -> str:
    return "for the rest of the day" if fall.until is None else f"until {clock_text(fall.until)}"


def fall_sentences(fall: IndexFall) -> str:
    """Returns the whole account of a market-wide halt, with its numbers."""
    return (
        f"At {clock_text(fall.at)}, {_fall_text(fall)} from its previous close of "
        f"{points_text(fall.previous_close)}. A fall of more than {fall.percent}% trips the "
        f"market-wide breaker, which halts every instrument {_until_text(fall)}."
    )


def fall_headline(fall: IndexFall) -> str:
    return f"Market halted {_until_text(fall)}: {_fall_text(fall)}"


def fall_news(fall: IndexFall) -> News:
    text = f"{fall_sentences(fall)} Orders can only be cancelled."
    return News(fall_headline(fall), text, Urgency.FLASH)
