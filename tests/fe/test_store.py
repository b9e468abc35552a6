import json
from dataclasses import replace

import numpy as np
import pytest

from crackwake.caches import methods
from crackwake.errors import InputError
from crackwake.fe import archive, checkpoints, simulation
from crackwake.fe.problem import Overload
from crackwake.fe.store import FeStore, problem_key


@pytest.fixture(scope="module")
def problem(centre_crack):
    return replace(centre_crack(final=5.8, element_size=0.1), residual=(Overload(100.0),))


@pytest.fixture(scope="module")
def uninterrupted(problem):
    return simulation.simulate(problem)


def positions_of(store, problem, **options):
    seen = []

    def note(stage, done, total):
        if stage == "Crack growth" and done < total:
            seen.append(done)

    return store.result(problem, progress=note, **options), seen


@pytest.mark.parametrize("warm", [None, True])
def test_a_stopped_run_resumes_to_the_uninterrupted_result(problem, warm, tmp_path):
    problem = replace(problem, settings=replace(problem.settings, warm_start=warm))
    uninterrupted = simulation.simulate(problem)
    store, answers = FeStore(tmp_path), iter([False] * 4 + [True])
    first, before = positions_of(store, problem, should_stop=lambda: next(answers))
    assert first.interrupted and store.finished(problem) is None

    second, after = positions_of(store, problem)
    assert before == [0, 1, 2, 3] and after == [4, 5, 6, 7, 8]
    assert second.failure is None and second.opening == uninterrupted.opening
    assert second.statistics["iterations"] == uninterrupted.statistics["iterations"]


def test_an_interrupt_within_a_cycle_loses_only_the_work_since_the_checkpoint(
    problem, uninterrupted, tmp_path, monkeypatch
):
    monkeypatch.setattr(checkpoints, "SECONDS_BETWEEN", 0.0)
    advance = simulation.NodeRelease.advance

    def interrupted(crack, position, with_profile):
        row = advance(crack, position, with_profile)
        if position == 5:
            raise KeyboardInterrupt
        return row

    with monkeypatch.context() as patch:
        patch.setattr(simulation.NodeRelease, "advance", interrupted)
        assert FeStore(tmp_path).result(problem).interrupted
    result, after = positions_of(FeStore(tmp_path), problem)
    assert after[0] == 5 and result.opening == uninterrupted.opening


def test_a_stored_result_comes_back_whole_with_no_simulation(problem, uninterrupted, tmp_path):
    archive.save(tmp_path / f"{problem_key(problem)}.npz", uninterrupted)
    stored, positions = positions_of(FeStore(tmp_path), problem)

    def plain(result):
        return json.dumps(vars(result), default=lambda item: getattr(item, "__dict__", None) or item.tolist())

    assert not positions and plain(stored) == plain(uninterrupted)
    assert isinstance(stored.profiles[0].x, np.ndarray) and stored.slotted(6.0) == uninterrupted.slotted(6.0)


def test_a_damaged_file_is_made_again_and_a_later_format_is_refused(uninterrupted, tmp_path, monkeypatch):
    path = tmp_path / "run.npz"
    archive.save(path, uninterrupted)
    path.write_bytes(path.read_bytes()[:5000])
    assert archive.load(path) is None

    with monkeypatch.context() as patch:
        patch.setattr(archive, "ARCHIVE_FORMAT", 2)
        archive.save(path, uninterrupted)
    with pytest.raises(InputError, match="format 2 by a later crackwake"):
        archive.load(path)


def test_a_correction_outdates_only_the_results_that_it_touches(problem, uninterrupted, tmp_path, monkeypatch):
    store, plain = FeStore(tmp_path), replace(problem, residual=())
    for each in (problem, plain):
        archive.save(tmp_path / f"{problem_key(each)}.npz", uninterrupted)
    monkeypatch.setitem(methods.CORRECTIONS, 99, methods.Correction("fe", lambda each: bool(each.residual)))
    assert store.finished(plain) and not store.finished(problem)
    assert positions_of(store, problem)[1][0] == 0 and store.finished(problem)


def test_keys_follow_the_content(problem):
    assert problem_key(replace(problem, initial_crack=5)) == problem_key(problem)
    assert problem_key(replace(problem, residual=(Overload(101.0),))) != problem_key(problem)
    assert problem_key(replace(problem, loading=None)) != problem_key(problem)
