"""The Market watch, and the user's own lists of instruments that it can show.

`lists` keeps the lists, `menu` has the commands that change them, and `market_watch` is the panel.
"""
