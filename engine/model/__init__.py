"""The engine's values, commands and events. Nothing in this package reads the market's `State`.

Start at `orders`, `requests` (the commands that members send), `events` and `listing`.
"""
