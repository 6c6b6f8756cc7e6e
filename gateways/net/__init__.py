"""The networking that the gateways share.

`sockets` wraps one TCP client, and `pool` serves a gateway's clients in turn: start there. `http`
is the server of the control API and of a class. `wiretap` keeps recent messages for the Connections
desk, and `text` makes free text safe for an ASCII wire.
"""
