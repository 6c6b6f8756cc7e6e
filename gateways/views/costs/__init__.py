"""What parent orders cost. `gateways.api.costs` has the values, and says which prints count.

Start with `today`, the read model. `totals` sums the market's trades over any interval. `review`
builds a parent's review, for which `split` divides the shortfall and `findings` has the words.
"""
