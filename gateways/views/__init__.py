"""Read models: what queries need to know that the engine's state does not keep.

Start with `history`, which the venue feeds with every committed event. It feeds `bars_today`, and
`bars` joins those bars to the stored ones of earlier days. `surveillance` raises alerts.
`why` explains an order, a trade or a session from the history and the state.
`earlier_days` reads the orders, trades, News and alerts of a finished day.
"""
