"""Sockets, connection pools, the HTTP server and the wiretap."""
