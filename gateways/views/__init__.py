"""Read models: what queries need to know about today that the engine's state does not keep.

Start with `history`, which the venue feeds with every committed event. It feeds `surveillance`,
which raises alerts. `why` explains an order, a trade or a session from the history and the state.
"""
