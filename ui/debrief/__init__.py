"""The debrief of a round of a case, for the projector or for one seat.

Start at `view.py`, which puts the chart, the replay, the ranking and a seat's scorecard together
from a `RoundResult`. `window.py` opens it in a window whose text grows with the window.
"""
