"""The process around a venue: its data folder, its ports, and its changes of market.

Start at `host.py`. `loading.py` opens a market and brings it up to its starting time.
"""
