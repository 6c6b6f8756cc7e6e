"""The trading gateway (Vol 02), through which members enter, amend and cancel orders.

Start with `gateway`. `requests` turns a message into a command, and `replies` writes the answers.
"""
