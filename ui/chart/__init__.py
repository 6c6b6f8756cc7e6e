"""The price chart, which every desk shares. It is drawn with pyqtgraph.

Start at `scene.py`: a `Scene` is all that a chart shows, as plain values. `figure.py` draws one on
screen or on paper, and `plot.py` lets the user explore it. Neither knows of a market. `chart.py` is
the live chart, whose scenes `live_scene.py` makes from a `MarketView`.
"""
