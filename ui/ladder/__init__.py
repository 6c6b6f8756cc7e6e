"""The price ladder. Start with `ladder.py`, which is the panel.

`contents.py` says what is at each price, and `rows.py` which prices are in view. `grid.py` is the
widget that takes the pointer, and `painting.py` draws it. `keys.py` takes the keys, and
`trading.py` turns both into orders.
"""
