"""The price chart, which every desk shares.

Start at `scene.py`: a `Scene` is all that a chart shows, as plain values. `painting.py` draws one
with any `QPainter`, and `plot.py` is the widget in which the user explores one. Neither knows of a
market. `chart.py` is the live chart, whose scenes `live_scene.py` makes from a `MarketView`.
"""
