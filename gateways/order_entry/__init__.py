"""The core that a gateway with logins is built on, whatever protocol it speaks.

A gateway owns its sockets and its message formats, and calls down into one of two classes:

- `session_manager.SessionManager` keeps each login's session through the market's day. It holds
  reports for a login that is away, rolls the day, and obeys Market Operations.
- `order_entry.OrderEntry` is the `SessionManager` of a gateway that takes orders. It also routes
  order reports, copies them to drop copy, and cancels on disconnect.

In return the gateway supplies a `report_store.ReportStore` for each login, and a
`session_state.LiveSession` for each connection that logs on. `gateways.fix.acceptor` shows how.
"""
