"""A market's state, the reducers that apply events to it, and its snapshots.

Start at `state.State`. `book` holds one instrument's orders, `credit` the firms' trading limits,
and `day_record` today's trades.
"""
