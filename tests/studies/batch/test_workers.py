import os
import signal
from collections import deque
from functools import partial

import pytest
from numba.core.caching import IndexDataCacheFile

from crackwake import AnalysisError, InputError
from crackwake.caches.folders import cache_folder
from crackwake.parallel.locks import locked
from crackwake.parallel.tasks import guard_kernel_cache
from crackwake.parallel.workers import Pool, aside

NO_WAIT = 4


def test_a_worker_that_dies_or_raises_costs_only_its_own_task():
    calls = [partial(signal.raise_signal, signal.SIGKILL), partial(os._exit, 3), partial(int, "x")]
    calls += [os.getpid] * 3
    with Pool(2) as pool:
        outcomes = dict(pool.work(deque(range(6)), calls.__getitem__))
    for index, message in enumerate(["signal 9", "exit status 3", "ValueError"]):
        assert isinstance(outcomes[index], AnalysisError) and message in str(outcomes[index])
    assert all(isinstance(outcomes[index], int) and outcomes[index] != os.getpid() for index in (3, 4, 5))


def test_what_a_worker_prints_stays_out_of_its_answers(tmp_path, monkeypatch, capfd):
    (tmp_path / "sitecustomize.py").write_text("print('a banner', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    calls = [partial(print, "chatter", flush=True), partial(bytes, 1_000_000)]
    with Pool(2) as pool:
        assert dict(pool.work(deque(range(2)), calls.__getitem__)) == {0: None, 1: bytes(1_000_000)}
    assert "chatter" in capfd.readouterr().err


def test_no_workers_at_all_is_refused():
    with pytest.raises(InputError, match="--workers"):
        Pool(0)


def test_nobody_reads_the_kernel_cache_while_it_is_written(tmp_path):
    class Watched(IndexDataCacheFile):
        def _save_data(self, name, data):
            with (
                pytest.raises(InputError),
                locked(cache_folder() / "kernels.lock", NO_WAIT),
            ):
                pass
            super()._save_data(name, data)

    guard_kernel_cache()
    cache = Watched(str(tmp_path), "kernel", 0)
    cache.save("signature", "code")
    assert cache.load("signature") == "code"


def test_work_aside_runs_in_another_process_or_is_left_to_the_caller(monkeypatch):
    monkeypatch.setattr("crackwake.parallel.workers._cores", lambda: 2)
    with aside(os.getpid) as outcome:
        assert outcome() not in (None, os.getpid())
    for call in (partial(int, "no number"), lambda: "cannot be sent", None):
        with aside(call) as outcome:
            assert outcome() is None
