"""The built-in data come from the cache unchanged, and slow libraries are imported late."""

import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.datasets import built_in
from bayes_barents.datasets.folder import folder_layer
from bayes_barents.datasets.layer_records import as_record, from_record
from bayes_barents.datasets.problems import Problem
from bayes_barents.datasets.settings import Settings
from bayes_barents.runtime.job import packed, unpacked


@pytest.fixture
def readings(tmp_path, monkeypatch):
    """With an empty cache, the layers that are read from the papers' files."""
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path / "cache"))
    read, made = built_in.papers_layer, []

    def counted():
        made.append(read())
        return made[-1]

    monkeypatch.setattr(built_in, "papers_layer", counted)
    return made


def imported_by(code):
    line = [sys.executable, "-c", f"import sys\n{code}\nprint(*sys.modules)"]
    return {*subprocess.run(line, capture_output=True, text=True, check=True).stdout.split()}


def test_a_layer_is_stored_exactly(folder_of):
    files = {
        "capelin_catch.csv": "year,season,catch_kt\n2030,winter,0.30000000000000004\n2031,all,-1\n",
        "capelin_at_age.csv": "year,1,2\n2030,100.1,\n2031,80,40\n",
        "covariates.csv": "year,series,value\n2030,NA,1\n2030,ål,2\n",
        "old.csv": "1,2",
    }
    layer = folder_layer(folder_of(files), Settings(simulated=True)).build()
    layer.repairs.append(("file", "fault", "remedy"))
    assert layer.faulty_years["capelin_catch"] == {2031}
    again = from_record(unpacked(packed(as_record(layer))))
    assert replace(again, parts=[], tables={}) == replace(layer, parts=[], tables={})
    assert [*again.tables] == [*layer.tables]
    for name, table in layer.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_exact=True)
    for one, other in zip(again.parts, layer.parts, strict=True):
        assert replace(one, frame=None) == replace(other, frame=None)
        rows = other.frame.reset_index(drop=True)
        pd.testing.assert_frame_equal(one.frame, rows, check_exact=True)


def test_built_in_data_are_read_once_and_again_if_their_entry_is_damaged(readings, tmp_path):
    first = bb.load_data()
    catch = pd.DataFrame({"year": [1995], "season": "all", "catch_kt": 0})
    assert 1995 in {
        *bb.check_data({"capelin_catch": catch}, base="papers").readable["capelin_catch"].year
    }
    assert len(readings) == 1
    (entry,) = (tmp_path / "cache" / "results").iterdir()
    entry.write_bytes(entry.read_bytes()[:-100])
    assert all(table.equals(first[name]) for name, table in bb.load_data().items())
    assert len(readings) == 2


def test_a_passing_fault_is_not_remembered(readings, monkeypatch):
    read, locked = built_in.papers_layer, Problem("error", "a.csv", "cannot be read.")
    with monkeypatch.context() as patch:
        patch.setattr(built_in, "papers_layer", lambda: replace(read(), problems=[locked]))
        assert bb.check_data().errors == [locked]
    assert not bb.check_data().errors


def test_data_load_without_a_cache_that_can_be_written(readings, tmp_path):
    (tmp_path / "cache").touch()
    assert "cod_stomachs" in bb.load_data()


def test_a_repeated_load_of_the_public_data_imports_no_slow_library(public):
    slow = {"jax", "openpyxl", "pooch", "rdata", "requests", "scipy", "xarray"}
    assert not slow & imported_by("import bayes_barents as bb; bb.check_data('public')")


def test_what_a_stored_fit_needs_imports_no_reader():
    modules = ("loading", "papers", "public.recent", "cutoff", "consistency.together")
    found = imported_by("\n".join(f"import bayes_barents.datasets.{name}" for name in modules))
    assert not {"bayes_barents.datasets.layer", "bayes_barents.datasets.readers.reading"} & found
