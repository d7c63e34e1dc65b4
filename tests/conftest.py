import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from samples import APPENDIX_B

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_the_signals_of_a_terminal():
    """A shell's `&` ignores SIGINT and nohup ignores SIGHUP, also in all that pytest starts."""
    wanted = {signal.SIGINT: signal.default_int_handler}
    if hasattr(signal, "SIGHUP"):
        wanted[signal.SIGHUP] = signal.SIG_DFL
    before = {number: signal.signal(number, handler) for number, handler in wanted.items()}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.fixture
def appendix_b(in_an_empty_folder):
    Path("appendix-b.txt").write_text(APPENDIX_B)
    return "appendix-b.txt"
