"""The Trader desk's price chart, drawn with pyqtgraph.

Start at `chart.py`, the widget. `series.py` builds the data from the tape, `layers.py` draws the
data, and `axes.py` has the two axes.
"""
