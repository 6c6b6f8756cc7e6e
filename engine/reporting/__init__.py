"""Trades that members agree off the book, and their own cancellations of trades."""
