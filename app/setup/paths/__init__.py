"""Reads a user's file of bars or trades as a path for the crowd. `docs/real-days.md` has the rules.

Start with `reading.py`. A file goes through `columns` (its headings), `bars` (its rows, with their
`stamps`) and `market_days` (its place on the market's clock). Its cells, numbers and dates are read
as those of an instrument list are, by `app/setup/lists`.
"""
