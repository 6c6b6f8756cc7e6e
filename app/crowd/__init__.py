"""The crowd: the simulated members, who send the same commands as any other member.

Start with `crowd.py`, which wakes the crowd in one instrument at a time. Each waking is a *move*.
`fair_prices.py` first moves the instrument's fair price, and `behaviour.py` then chooses who acts:
`market_makers`, `traders`, `auction_bidders`, `special_orders` or `off_book`. They all act through
a `TradingContext`. `day_plan.py` has what is fixed for a day: its shape, its factors and each
instrument's `Liquidity`. `newsroom.py` publishes news, and `back_office.py` answers trade reports.

`scenario_agent.py` is a separate agent, which carries out the instructor's scenarios.
`past_days.py` simulates the daily bars from before a market's first day.

A seed must always give the same market. So the crowd draws only from `SeededRandom`, and to add,
remove or reorder a draw changes every seeded market from that move on. After any change of
behaviour, run `python -m benchmarks realism`.
"""
