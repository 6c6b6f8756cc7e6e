"""Data that ships with Sandown: market profiles, dictionaries, templates and the theme."""

from importlib.resources import files
from pathlib import Path


def path_of(name: str) -> Path:
    """Sandown is installed unpacked, so each resource is a real file that a client can open."""
    return Path(str(files(__name__).joinpath(name)))


def manual_folder() -> Path:
    """The folder that holds the README and `docs`: a wheel's copy, or else the checkout."""
    packaged = path_of("manual")
    return packaged if packaged.is_dir() else packaged.parent.parent
