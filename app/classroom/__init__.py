"""Hosting a class, and sitting in someone else's."""
