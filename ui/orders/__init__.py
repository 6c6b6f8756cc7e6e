"""What a trader does to orders, from the ticket, the ladder, the chart, the blotter or the keys.

Start at `actions`, through which every panel places, moves and cancels. `guard` decides when the
desk asks before it sends, and `flatten` and `cancel_all` each take several requests to do one job.
"""
