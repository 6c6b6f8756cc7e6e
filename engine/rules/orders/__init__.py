"""Checking, entering, matching, amending and cancelling orders."""
