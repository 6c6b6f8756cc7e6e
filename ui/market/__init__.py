"""The market as a desk knows it, and the panels, columns and wording that the desks share.

Start at `view`. Its `MarketView` applies the venue's events, and tells the panels what has changed.
`order_columns`, `trade_columns` and `listings` hold the shared columns, and the modules whose names
end in `words` turn the engine's values into text.
"""
