"""Puts Sandown together: command line, settings, venue, clock, store and crowd."""
