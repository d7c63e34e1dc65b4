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


@pytest.fixture
def appendix_b(in_an_empty_folder):
    Path("appendix-b.txt").write_text(APPENDIX_B)
    return "appendix-b.txt"
