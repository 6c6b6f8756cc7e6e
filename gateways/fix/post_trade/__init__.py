"""The post trade gateway, which reports trades, and takes reports of trades made off the book.

Start with `gateway`. `requests` reads a client's trade report, `captures` writes the venue's, and
`downloads` answers a request for today's trades.
"""
