"""An error in a child process keeps its meaning in the parent."""

import time
from array import array

import pytest

from tristable import Fault, InputError, Undecided
from tristable_encodings.engines import workers
from tristable_encodings.engines.child import WorkerFailed
from tristable_encodings.engines.workers import CHILD, borrow_worker, failures_so_far


def result_of(module, function, *arguments, owner=None):
    with borrow_worker(owner) as worker:
        return worker.call(module, function, *arguments).result(60)


def test_a_bug_in_a_solvers_process_is_a_fault():
    with pytest.raises(Fault, match=r"(?s)in advance.*TypeError"):
        result_of(CHILD, "advance", ("cadical", 0), "not bytes", [], None)


@pytest.mark.parametrize("call", [("threading", "Lock"), ("builtins", "id", lambda: None)])
def test_what_cannot_be_sent_is_a_fault_and_no_hang(call):
    with pytest.raises(Fault, match="pickle"):
        result_of(*call)


@pytest.mark.parametrize(
    "call, cause",
    [(("builtins", "bytearray", 2**60), "ran out of memory"), (("os", "_exit", 7), "status 7")],
)
def test_a_lack_of_memory_and_a_death_are_undecided(call, cause):
    before = failures_so_far()
    with pytest.raises(WorkerFailed, match=f"the solver failed: .*{cause}") as caught:
        result_of(*call)
    assert isinstance(caught.value, Undecided) and failures_so_far() == before + 1


def test_z3_out_of_memory_is_undecided():
    clauses = array("i", [each for v in range(1, 100_000) for each in (v, -v - 1, 0)]).tobytes()
    with borrow_worker() as worker:
        worker.call(CHILD, "advance", ("z3", 0), b"", [], None).result(60)
        worker.call("z3", "set_param", "memory_max_size", 1).result(60)
        with pytest.raises(WorkerFailed, match="memory"):
            worker.call(CHILD, "advance", None, clauses, [], None).result(60)


def test_a_users_error_stays_theirs_even_in_a_class_that_the_parent_lacks():
    code = "import tristable\nclass Mine(tristable.InputError): pass\nraise Mine('no', 3, 'a.txt')"
    with pytest.raises(InputError, match=r"^a\.txt, line 3: no$"):
        result_of("builtins", "exec", code, {"__name__": "mine"})


def test_a_worker_with_an_owner_serves_no_one_else_and_ends_when_idle(monkeypatch):
    monkeypatch.setattr(workers, "_IDLE_SECONDS", 1)
    with borrow_worker("one") as first:
        assert first.call("math", "gcd", 4, 6).result(60) == 2
    with borrow_worker("other") as second, borrow_worker() as shared:
        assert first not in (second, shared)
    with borrow_worker("one") as again:
        assert again is first
    for _ in range(600):
        if first.is_reusable:
            time.sleep(0.05)
    assert not first.is_reusable
