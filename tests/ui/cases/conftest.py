import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def drill(host):
    """A short case with a client order and two tenders, among the host's own cases."""
    (folder := host.folder.path / "cases").mkdir(exist_ok=True)
    return Path(shutil.copy(Path(__file__).with_name("drill.toml"), folder))
