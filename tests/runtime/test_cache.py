import os
import time
import warnings

import jax
import numpy as np
import pytest

from bayes_barents.runtime import cache
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.remembering import remembered

NAME = "0123456789abcdef" * 2


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path))
    return tmp_path


def entry(path, days_unused):
    cache.write_entry(path, bytes(100))
    os.utime(path, (time.time() - 86_400 * days_unused,) * 2)
    return path


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-1] + b"\xff\0"])
def test_a_damaged_compiled_program_is_replaced_without_a_warning(folder, damage):
    def run():
        with steady_conditions(), warnings.catch_warnings(action="error"):
            jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
            assert jax.jit(lambda x: 2 * x + 1)(1.5) == 4
        (path,) = folder.glob("jax/jit__lambda*")
        return path

    path = run()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.read_entry(path) is None
    mended = run().stat().st_ino
    assert cache.read_entry(path)
    assert run().stat().st_ino == mended


def test_every_folder_loses_what_is_unused_but_not_a_users_own_files(folder):
    kept = set()
    for name in ("traces", "jax", "results", "pieces", "movement", "logs"):
        entry(folder / name / f"{NAME}.old", 31)
        entry(folder / name / f".killed.{NAME}.part", 31)
        cache.read_entry(read := entry(folder / name / f"{NAME}.read", 31))
        kept |= {read, entry(folder / name / NAME, 29), entry(folder / name / "summary.csv", 99)}
    with steady_conditions():
        assert {*folder.glob("*/*")} == kept


def test_beyond_the_limit_the_least_used_programs_go(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 300)
    paths = [entry(folder / "jax" / f"{NAME}{days}", days) for days in (1, 2, 3)]
    cache.prune(folder)
    assert [path.exists() for path in paths] == [True, True, False]


def test_a_result_is_remembered_by_the_values_that_go_into_it(folder):
    calls = []

    def doubled(values, *others):
        return remembered(lambda: calls.append(1) or 2 * values, values, *others).tolist()

    assert [doubled(np.array([one])) for one in (1.0, 1.0, 1.5)] == [[2], [2], [3]]
    assert len(calls) == 2
    # A user's function may have been edited since.
    doubled(np.ones(1), doubled), doubled(np.ones(1), doubled)
    assert len(calls) == 4
