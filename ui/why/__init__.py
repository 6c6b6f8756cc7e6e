"""Shows the venue's answer to “Why?” about an order, a trade, a session or an auction.

Start at `ask_why` in `dialog.py`. `curves.py` draws an auction's supply and demand.
"""
