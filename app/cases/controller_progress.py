"""Says what a controller has done so far, for the instructor. It judges none of it."""

from app.cases.audited_actions import audited_actions
from app.cases.controller_scope import author_of
from app.store.journal import Journal
from engine.model import actions
from engine.model.times import clock_text
from engine.model.wording import count


def controller_progress(journal: Journal, seat: str) -> str:
    """Returns a line such as "Halted KRU at 10:33:50, 6 trades cancelled, 2 notices"."""
    own = [one for one in audited_actions(journal) if one.action.author == author_of(seat)]
    done = [one.action for one in own if one.done]
    reviews = [action for action in done if isinstance(action, actions.ReviewAlerts)]
    halts = [x for x in done if isinstance(x, actions.HaltTrading)]
    resumptions = [x for x in done if isinstance(x, actions.ResumeTrading)]
    tallies = (
        (sum(len(one.revised) for one in own), "trade", " cancelled"),
        (sum(isinstance(action, actions.Announce) for action in done), "notice", ""),
        (sum(review.conclusion is not None for review in reviews), "finding", ""),
        (sum(isinstance(action, actions.RecordReport) for action in done), "report", ""),
        (len(own) - len(done), "action", " refused"),
    )
    parts = [
        *(f"halted {halt.name} at {clock_text(halt.at)}" for halt in halts[:1]),
        *(f"resumed at {clock_text(one.when or one.at)}" for one in resumptions[-1:]),
        *(count(number, noun) + suffix for number, noun, suffix in tallies if number),
    ]
    line = ", ".join(parts) or "no action yet"
    return line[0].upper() + line[1:]
