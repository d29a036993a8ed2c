import os
from functools import cached_property, partial

import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.formatting import number
from bayes_barents.runtime import cache, sources
from bayes_barents.runtime.checksum import checksum
from bayes_barents.runtime.job import Job, packed, unpacked
from bayes_barents.runtime.running import run_pieces


@pytest.fixture
def job(monkeypatch, tmp_path):
    """Powers. It notes the pieces that it works on, and fails on those in `job.failing`."""
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path))

    def prepare(exponent):
        def work(piece):
            if piece in made.failing:
                raise RuntimeError("stopped")
            made.worked.append(piece)
            return piece**exponent

        return work

    def made(exponent, **settings):
        return Job("powers", prepare, (exponent,), **settings)

    prepare.__module__, prepare.__qualname__ = "bayes_barents.test", "prepare"
    made.worked, made.failing = [], set()
    return made


def stopped_at_three(job, **settings):
    job.failing.add(3)
    with pytest.raises(RuntimeError, match="stopped"), bb.workers(threads=1):
        [run_pieces(job(2, **settings), pieces) for pieces in ([0, 1, 2], [3])]
    job.failing.clear()
    job.worked.clear()


def test_a_stopped_block_goes_on_from_its_pieces_and_clears_them_up(job, tmp_path):
    stopped_at_three(job)
    damaged = tmp_path.glob(f"pieces/*/{checksum(1)}")
    next(damaged).write_bytes(b"PK")
    said = []
    assert run_pieces(job(2), range(5), said.append) == [0, 1, 4, 9, 16]
    assert sorted(job.worked) == [1, 3, 4]
    assert said[0] == "Going on from 2 of 5 powers that an earlier run saved"
    assert not [*tmp_path.glob("pieces/*")]


def test_other_inputs_and_a_users_function_never_get_saved_pieces(job):
    stopped_at_three(job)
    assert run_pieces(job(3), range(3)) == [0, 1, 8]
    stopped_at_three(job, is_repeatable=False)
    run_pieces(job(2, is_repeatable=False), range(3))
    assert sorted(job.worked) == [0, 1, 2]


def test_abandoned_pieces_are_cleared_after_a_month(job, tmp_path):
    stopped_at_three(job)
    (folder,) = tmp_path.glob("pieces/*")
    cache.prune(tmp_path)
    assert folder.exists()
    os.utime(folder, (0, 0))
    cache.prune(tmp_path)
    assert not folder.exists()


def test_a_cache_that_cannot_be_written_costs_only_the_resuming(job, tmp_path):
    (tmp_path / "pieces").write_text("a file")
    assert run_pieces(job(2), [2, 3]) == [4, 9]


def test_a_result_comes_back_to_the_last_bit():
    result = {"a": [0.1 + 0.2, np.inf, None, "Blåbær", np.bool_(True)], "b": np.float32([[1 / 3]])}
    back = unpacked(packed(result))
    assert back["a"] == result["a"]
    assert (back["b"].dtype, back["b"].tolist()) == ("float32", result["b"].tolist())


def test_code_that_changed_since_its_import_shares_no_checksum(monkeypatch):
    before = checksum(1)
    monkeypatch.setattr(sources, "_AT_IMPORT", [(p, time - 1) for p, time in sources._AT_IMPORT])
    assert checksum(1) != before


def test_a_checksum_goes_by_values_alone():
    class Holder:
        def __init__(self, value):
            self.value = value

        @cached_property
        def doubled(self):
            return 2 * self.value

    table = pd.DataFrame({"x": [0.1, 0.2]})
    different = [
        *(1, 1.0, "1", None, [1], [[1]], [[1], 1], [[1, 1]], {"a": 1}, {"b": 1}),
        *(np.ones(2), np.ones((2, 1)), table, table + 1e-16, table.rename(columns={"x": "y"})),
        *(Holder(1), Holder(2), number, partial(number, 1), partial(number, 2)),
    ]
    assert len({*map(checksum, different)}) == len(different)
    used = Holder(1)
    assert (used.doubled, checksum(used)) == (2, checksum(Holder(1)))
    assert checksum(np.eye(3)[:2].T) == checksum(np.eye(3)[:2].T.copy())
    with pytest.raises(TypeError, match="could change"):
        checksum(lambda: 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scheduler": 8786}, "is an address"),
        ({"scheduler": " "}, "is empty"),
        ({"scheduler": "nonsense://127.0.0.1:x"}, "No Dask scheduler answers"),
        ({"threads": 0}, "whole number from 1"),
    ],
)
def test_workers_that_cannot_be_had_are_refused(settings, message):
    with pytest.raises(bb.InputError, match=message), bb.workers(**settings):
        pass
