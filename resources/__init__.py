"""Data that ships with Sandown: market profiles, dictionaries, templates and the theme."""

from importlib.resources import files
from pathlib import Path


def path_of(name: str) -> Path:
    """Sandown is installed unpacked, so each resource is a real file that a client can open."""
    return Path(str(files(__name__).joinpath(name)))
