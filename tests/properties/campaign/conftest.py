import pickle
from contextlib import nullcontext

import pytest

from tristable_properties.campaign import child, cluster


def sent(value):
    return pickle.loads(pickle.dumps(value))


def complete_here(client, agenda, say):
    child._claim_of.cache_clear()  # as in a new child
    child._size.cache_clear()
    while not agenda.is_complete:
        task = agenda.next_to_run(())
        agenda.receive(sent(child.run_task(*sent((agenda.job, task)))))


@pytest.fixture
def on_dask():
    """Ask for this to have a test's campaigns run on a real cluster, with child processes."""


@pytest.fixture(autouse=True)
def in_this_process(request, monkeypatch):
    """Starting a cluster and a child takes longer than most of these campaigns."""
    if "on_dask" not in request.fixturenames:
        monkeypatch.setattr(cluster, "connect", lambda scheduler, jobs: nullcontext())
        monkeypatch.setattr(cluster, "complete", complete_here)
