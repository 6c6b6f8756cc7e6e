"""Making and printing a trade, and setting the closing price."""
