"""The review of erroneous trades, for the Operations desk and the control API.

Start at `examine`. `dislocations` finds the orders that moved a price too far, and `ranges` has the
no-cancellation range.
"""
