"""The Trader desk, on which one firm watches the market and trades.

Start at `desk`, which lays out the panels. `ticket` sends orders, and `blotter` lists the firm's
orders, fills and positions. Every panel reads a `ui.market.trader_view.TraderView`.
"""
