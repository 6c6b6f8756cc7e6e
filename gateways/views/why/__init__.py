"""Answers to "Why?": sentences that explain an order, a trade or a session from today's events.

Start with `explain`, which checks what the asker may know and passes the question to `orders`,
`trades` or `sessions`. `waiting` explains an open order, and `auctions` an auction's price.
"""
