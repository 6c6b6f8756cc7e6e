"""The command line. `main.py` declares the commands, and `flags.py` their shared options."""
