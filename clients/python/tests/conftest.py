"""The tests use the fadectl on the PATH, and talk only to servers and devices that they start."""
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

import fadectl

pytest_plugins = ["pytester", "fadectl.pytest_plugin"]

# Long enough that a busy host makes no frame late.
LEAD = ["--lead", "500ms"]
PROFILE = """
update_rate: 100 Hz
duration: 60 s
nodes: [{name: a, role: tx, speed: 0.5 m/s}, {name: b, role: rx}]
defaults: {fading: rayleigh}
"""


@pytest.fixture(autouse=True)
def no_outside_server(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("FADECTL_URL", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(Path(fadectl.__file__).parent.parent), prepend=os.pathsep)


@pytest.fixture(scope="session")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    made = tmp_path_factory.mktemp("profiles")
    (made / "pair.yaml").write_text(PROFILE)
    return made


@pytest.fixture(scope="session")
def attenuator() -> Iterator[str]:
    """The address of a simulated Mini-Circuits unit that speaks HTTP."""
    command = ["fadectl", "sim", "--listen", "minicircuits://127.0.0.1:0?protocol=http&channels=2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as unit:
        assert unit.stdout
        found = next(filter(None, (re.search(rb"127\.0\.0\.1:\d+", line) for line in unit.stdout)))
        yield found[0].decode()
        unit.terminate()


@pytest.fixture(scope="session")
def server(folder: Path, tmp_path_factory: pytest.TempPathFactory) -> Iterator[fadectl.Server]:
    cases = tmp_path_factory.mktemp("cases")
    with fadectl.Server.start([*LEAD, "--profiles", str(folder), "-o", str(cases)]) as started:
        yield started
