"""Replay: Market Operations' window on any past moment of the retained days.

Start at `window.py`, whose `open_replay` shows a `Target`. A `Recording` is one instrument's day,
which is read once, so that moving through it asks nothing of the venue. `player.py` holds the
moment and the highlight that every panel follows. `picture.py` draws resting size by price and
time, on screen or on paper, from the colours that `heat.py` works out.
"""
