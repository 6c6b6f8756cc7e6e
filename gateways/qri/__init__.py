"""The Indonesia Stock Exchange's Quote Routing Interface (QRI), on the FIX session layer.

QRI is read-only. A broker logs on and subscribes to lists, such as its orders or a board's
securities. Each list is sent whole, and then change by change. Start with `gateway`, and then
`subscriptions`. Section numbers are those of the QRI specification, version 2.1.3.
"""
