"""Making and printing a trade, and setting the closing price. Start at `execution.execute`."""
