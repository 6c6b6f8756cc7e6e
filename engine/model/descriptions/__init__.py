"""Wording that the audit trail, the desks and the "Why?" answers share.

`effects` sums up what a command did. `requests` and `terms` help each action to describe itself.
`sessions` names the trading sessions, `sizes` counts in shares or lots, and `stops` says what a
stop order is waiting for.
"""
