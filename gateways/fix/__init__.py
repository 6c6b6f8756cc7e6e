"""FIX 5.0 SP2 order entry, as in JSE Volume 02."""
