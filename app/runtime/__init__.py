"""One running market with its gateways and their addresses.

Start at `runtime.py`. `registry.py` lists the gateways, and `adapter.py` says what each provides.
"""
