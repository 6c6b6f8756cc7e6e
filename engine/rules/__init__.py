"""The exchange's rules. Each reads the state, and changes it only by recording an event.

Start at `orders.entry.enter`, which takes a new order. `auction` prices and uncrosses calls,
`sessions` runs the timetable, `trades` makes trades, `reporting` handles off-book trades, and
`operations` holds the actions of Market Operations. `docs/rules.md` states the rules in words.
"""
