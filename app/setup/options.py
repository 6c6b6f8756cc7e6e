"""The options of one run of the venue, as the command line gives them."""

from dataclasses import dataclass, field
from pathlib import Path

from app.setup.config import Config
from app.setup.market_config import NewMarketOptions

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Options:
    data: Path | None = None
    market_options: NewMarketOptions = field(default_factory=NewMarketOptions)
    speed: float = 1
    bind: str = LOOPBACK
    temporary: bool = False
    new: bool = False
    free_ports: bool = False
    class_address: str | None = None
    """If given, a class is hosted on this address as soon as the venue starts."""
    config: Config = field(default_factory=Config)
    first_speed: float | None = None
    """The speed at which the first market starts, if that is not `speed`."""
