"""The matching engine: commands go in and events come out, with no clock, socket or database.

Start at `exchange.Exchange.apply`. `model` defines the values, commands and events, `state` holds a
market's state and applies events to it, and `rules` decides which events a command causes.

The documents that comments cite are the JSE's: "the model" is its training on the market model,
"note D" is its guidance note D, and "Vol 02" is Volume 02 of its specifications.
"""
