"""Seats on other computers, over a WebSocket."""
