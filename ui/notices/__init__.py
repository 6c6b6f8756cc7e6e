"""Quiet notices of fills, finished client orders, price alerts, breakers, halts and stories.

`notices` makes a `Notice` of each event that concerns the trader, and `log` keeps the latest.
`cards` shows them for a few seconds, and `button` lists them from the status bar. `price_alerts`
and `alerts_dialog` are the prices that the user has asked to be told of.
"""
