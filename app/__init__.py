"""Puts Sandown together: command line, settings, venue, clock, store and crowd."""

import gc

# A market makes many objects and next to no cycles, so most collections would find nothing.
gc.set_threshold(20_000, 20, 50)
