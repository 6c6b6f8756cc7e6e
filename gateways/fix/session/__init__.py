"""The FIX session layer: connections, logons, sequence numbers and recovery.

Start with `session`, which says how a session works, and `phases`, its table of states.
`listener` takes a socket through its logon, `send_queue` decides when a message gets its number,
and `message_store` keeps what can be sent again. The `jse_` modules are the JSE's dialect.
"""
