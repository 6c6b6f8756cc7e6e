"""The JSE's three FIX 5.0 SP2 gateways (Volume 02), and the layers that they share.

From the bottom up: `wire` frames and checks messages, `session` keeps a FIX session, and
`application` has the fields that the gateways' messages share. `acceptor` is the base class of
`trading`, `drop_copy` and `post_trade`. Start with `acceptor`, and then `trading.gateway`.
"""
