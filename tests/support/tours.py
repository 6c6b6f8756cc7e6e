"""A small tour with every kind of step, and a way to compare markets."""

import msgspec

SMALL_TOUR = """
title = "A small tour"
briefing = "Welcome."

[market]
symbols = ["KRU", "MBK"]
start = "08:59:50"
crowd = true
warm_up = 1

[[steps]]
chapter = "The open"
notes = "Say <b>this</b> of {symbol}."
text = "Orders gather."
speed = 600
until = "session == 'continuous'"

[[steps]]
text = "A trader buys."
do = [{ buy = 10, symbol = "KRU", by = "you" }]
point = "fills"
speed = 20
hold = 1

[[steps]]
chapter = "A halt"
text = "Operations halts a share."
desk = "operations"
show = "MBK"
do = [{ action = "halt", symbol = "MBK", reason = 2 }]
point = "announce"
hold = 60

[[steps]]
text = "It resumes."
do = [{ action = "resume", symbol = "MBK" }]
seconds = 20

[[steps]]
chapter = "Why?"
text = "Every session has a reason."
why = "sessions(symbol='MBK', session='halt')"
hold = 60

[[steps]]
chapter = "The close"
start = "16:51:00"
text = "The closing auction."
desk = "trader"
point = "auction"
hold = 60
"""


def write_tour(folder, text=SMALL_TOUR):
    (path := folder / "small.toml").write_text(text, "utf-8")
    return path


def fingerprint(market):
    """The market's time, and its whole state."""
    return market.now, msgspec.json.encode(market.exchange.snapshot())
