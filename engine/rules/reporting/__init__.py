"""Off-book trade reports, advertisements, and cancelling or correcting a trade.

Start at `reports.handle`. `revisions` undoes or corrects a trade, on or off the book.
"""
