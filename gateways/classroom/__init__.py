"""The connection between a class's host and the seats on other computers, over a WebSocket.

Start at `wire`, which describes the protocol. On the host, `listener` admits a seat,
`seat_connection` serves its calls within its `rights`, and `outbox` queues what it is sent. On a
seat's computer, `host_connection` keeps the connection, and `remote` makes it look like desks.
"""
