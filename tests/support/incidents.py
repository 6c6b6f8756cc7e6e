"""An incident for the tests of reports: a mistyped order, handled from its alert to its finding."""

from io import BytesIO

from pypdf import PdfReader

from engine.model import actions
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.operations.news import News
from engine.model.sessions import Scope

KRU = {"scope": Scope.SYMBOL, "name": "KRU"}
MARKUP = '<b>bold</b> &amp; <img src="x.png">'


async def act(script, kind, note="", **terms):
    return await script.act(kind(author="Thandi", note=note, **terms))


async def handle_fat_finger(script):
    """At 09:10, BRAVO buys through two offers and trips the breaker. Returns its alert's ID."""
    venue = script.host.venue
    await script.trade(100, 10_000)
    for price in 10_100, 10_200, 11_000:
        await script.sell(100, at=price)
    await script.to("09:10:00")
    await script.buy(300, at=12_000, firm="BRAVO")
    [alert] = [alert.id for alert in venue.history.alerts.values() if alert.kind == "order"]
    first, second = list(venue.state.today.trades)[-2:]
    await script.to("09:10:20")
    await act(script, actions.ReviewAlerts, ids=(alert,), status=AlertStatus.ACKNOWLEDGED)
    await script.to("09:10:45")
    await act(script, actions.HaltTrading, "Mistyped order", **KRU)
    await script.to("09:12:00")
    await act(script, actions.CancelTrades, MARKUP, ids=(second,))
    await act(script, actions.CorrectTrade, "Agreed", trade_id=first, size=40)
    await act(script, actions.Announce, news=News("KRU is halted", "Wait", symbols=("KRU",)))
    await act(script, actions.RemoveAll, **KRU)
    await script.to("09:15:00")
    await act(script, actions.ResumeTrading, **KRU)
    closed = {"status": AlertStatus.CLOSED, "conclusion": Conclusion.ERROR}
    await act(script, actions.ReviewAlerts, "Confirmed by phone", ids=(alert,), **closed)
    await script.to("09:21:00")
    return alert


def pages_of(pdf):
    """Returns the searchable text of each page, given a PDF's bytes."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]
