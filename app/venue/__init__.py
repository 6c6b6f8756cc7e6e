"""The running market: the engine, its journal and its crowd, moved by a clock."""
