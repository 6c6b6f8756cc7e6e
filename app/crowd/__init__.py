"""The crowd: the simulated members, who send the same commands as any other member.

Start with `crowd.py`, which wakes the crowd in one instrument at a time. Each waking is a *move*,
and `behaviour.py` chooses who acts in it: `market_makers`, `traders`, `special_orders` or
`off_book`. They all act through a `TradingContext`. `newsroom.py` publishes news, and
`back_office.py` answers trade reports. `scenario_agent.py` is a separate agent, which carries out
the instructor's scenarios.

A seed must always give the same market. So the crowd draws only from `SeededRandom`, and to add,
remove or reorder a draw changes every seeded market from that move on.
"""
