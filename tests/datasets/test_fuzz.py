"""A damaged file is read or refused with a message. It never gives a traceback or a raw warning."""

import fuzzing
import pytest

import bayes_barents as bb


def test_the_undamaged_files_are_sound(tmp_path):
    assert [fuzzing.checked(files).errors for files in fuzzing.originals(tmp_path)] == [[]] * 15


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 6000), marks=pytest.mark.thorough)], ids=str
)
def test_damaged_files_get_nothing_but_clear_refusals(tmp_path, seeds):
    refused = 0
    for seed, files in fuzzing.cases(seeds, tmp_path):
        try:
            check = fuzzing.checked(files)
        except Exception as error:
            error.add_note(f"Seed {seed}: {files}"[:2000])
            raise
        assert all(problem.file and problem.message[-1] in ".?" for problem in check.problems)
        refused += bool(check.errors)
    assert 0.3 < refused / len(seeds) < 0.95


@pytest.mark.parametrize("cell", ["1e308", "-1e200", "9.97e36"])
def test_an_absurd_number_is_refused_before_it_can_overflow(tmp_path, cell):
    path = tmp_path / "capelin_catch.csv"
    path.write_text(
        f"year,season,country,catch_kt\n2031,winter,Norway,{cell}\n2031,winter,Russia,5"
    )
    (error,) = bb.check_data(path).errors
    assert "absurdly large" in error.message
