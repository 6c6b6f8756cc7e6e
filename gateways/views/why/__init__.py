"""“Why?”: the reason for an order's fate, a trade or a session, from the engine's own record."""
