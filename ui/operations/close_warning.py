"""The warning that an instrument is still halted as its close nears."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from engine.model.listing import Listing
from engine.model.prices import readable
from engine.model.reference.profile import Profile
from engine.model.sessions import Session
from engine.model.times import MINUTE, SECOND, Instant, clock_text
from engine.model.wording import count
from ui.kit.menus import without_mnemonics
from ui.kit.widgets import Button, Label, row, set_tone
from ui.market import words
from ui.market.view import Changes, MarketView

WARNING_TIME = 15 * MINUTE
"""How long before the end of continuous trading the warning starts."""


def _trading_ends(listing: Listing) -> Instant:
    return max((x.end for x in listing.slots if x.session is Session.CONTINUOUS), default=0)


def _is_stopped_before_close(listing: Listing) -> bool:
    is_stopped = listing.session in (Session.HALT, Session.PAUSE)
    return is_stopped and listing.statistics.close is None and not listing.suspensions


def is_close_at_risk(listing: Listing, now: Instant) -> bool:
    """Whether the close is near, and no resumption is due before continuous trading ends."""
    ends, resumes = _trading_ends(listing), words.resumes_at(listing)
    is_in_time = resumes is not None and resumes < ends
    return _is_stopped_before_close(listing) and now >= ends - WARNING_TIME and not is_in_time


def close_warning(listing: Listing, profile: Profile, now: Instant) -> str:
    """Return what will set a halted instrument's closing price, if it resumes and if not."""
    ends, fallback = _trading_ends(listing), _price_without_call(listing, profile)
    state = f"{listing.symbol} is still {words.state(listing).full.lower()}"
    call = next((x for x in listing.slots if x.session is Session.CLOSING_AUCTION), None)
    if call is None:
        when = f"ends at {clock_text(ends, 'minutes')}" if now < ends else "has ended"
        unless = "Unless it trades again, it" if now < ends else "It"
        return f"{state}, and trading {when}. {unless} will close at {fallback}."
    when = f"{'starts' if now < call.start else 'was due'} at {clock_text(call.start, 'minutes')}"
    if resumes := words.resumes_at(listing):
        outcome = f"It resumes at {clock_text(resumes)}, and the call then sets its closing price."
    else:
        day_ends = clock_text(listing.phase.ends_at, "minutes")
        outcome = (
            f"Resume it before {day_ends}, and the call runs to set its closing price. "
            f"Otherwise it will close at {fallback}."
        )
    return f"{state}, and its closing call {when}. {outcome}"


def _price_without_call(listing: Listing, profile: Profile) -> str:
    """Describe the segment's sources of a closing price that can still give one."""
    today, ends = listing.statistics, _trading_ends(listing)
    window = ends - profile.auctions.closing_vwap_seconds * SECOND
    options = []
    for source in listing.segment.closing_price:
        if source == "vwap" and today.last_formed and listing.phase.started_at >= window:
            span = f"{clock_text(window, 'minutes')} to {clock_text(ends, 'minutes')}"
            options.append(f"the VWAP of any trades from {span}")
        elif source == "mid":
            options.append("the mid of any bid and offer")
        elif source == "last" and today.last_formed:
            options.append(f"its last price, {readable(listing.ticks.nearest(today.last_formed))}")
            break
    else:
        options.append(f"its previous close, {readable(today.previous_close)}")
    return ", or else ".join(options)


class CloseWarning(QFrame):
    """A banner about the selected instrument if its close is at risk, or else about the first."""

    picked = Signal(str)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._stopped: set[str] = set()
        self._symbol = ""
        self.text = Label(wrap=True).shrinkable()
        self.go = Button("", lambda: self.picked.emit(self._symbol), "offer")
        line = row(self.text, self.go, margins=(10, 3, 5, 3))
        line.setStretch(0, 1)
        self.setLayout(line)
        self.setObjectName("banner")
        set_tone(self, "down")
        self.hide()
        view.changed.connect(self._on_changes)

    def _on_changes(self, changes: Changes) -> None:
        view = self._view
        self._stopped -= changes.symbols
        self._stopped |= {x for x in changes.symbols if _is_stopped_before_close(view.listings[x])}
        at_risk = [x for x in self._stopped if is_close_at_risk(view.listings[x], view.clock.now)]
        self.setVisible(bool(at_risk))
        if at_risk:
            self._symbol = view.symbol if view.symbol in at_risk else min(at_risk)
            text = close_warning(view.listings[self._symbol], view.profile, view.clock.now)
            if len(at_risk) > 1:
                text += f" {count(len(at_risk), 'instrument')} are stopped near the close."
            self.text.setText(text)
            self.go.setText(without_mnemonics(f"Go to {self._symbol}"))
            self.go.setVisible(self._symbol != view.symbol)
