"""Reads the files and options from which a market is made, and the `--config` file.

Start with `market_config.py`, which puts together a profile (`profiles`), an instrument list
(`lists`), the firms (`firms`) and the crowd's settings. Every TOML file is read by
`files.read_toml`, which has `validation` check it against its type and against `ranges`.
"""
