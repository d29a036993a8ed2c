"""A public function that is given the wrong kind of thing says which kind it needs."""

import pytest

import bayes_barents as bb

MISTAKES = {
    "a folder to compare": lambda fit, path: bb.compare({"a": "out/a", "b": fit}),
    "a folder to bridge": lambda fit, path: bb.bridge("out/a", fit),
    "a folder to cost": lambda fit, path: bb.uncertainty_costs("out/a"),
    "a labelled folder to report": lambda fit, path: bb.report({"a": "out/a", "b": fit}, path),
    "a folder to report": lambda fit, path: bb.report("out/a", path),
    "nothing to report": lambda fit, path: bb.report(None, path),
    "a catch as advice": lambda fit, path: bb.report(fit, path, advice=50),
    "a folder to simulate from": lambda fit, path: bb.simulate("yield", fits="out/a"),
    "nothing to simulate from": lambda fit, path: bb.simulate("yield", fits=None),
    "a fit to export": lambda fit, path: bb.export_data(fit, path),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_wrong_kind_is_refused_and_nothing_is_written(consumption, mistake, tmp_path):
    with pytest.raises(bb.InputError, match=r", not a \w+\.$"):
        MISTAKES[mistake](consumption, tmp_path / "out")
    assert not [*tmp_path.iterdir()]


def test_data_are_exported_by_name_as_they_are_once_loaded(tmp_path):
    by_name, loaded = (
        {path.name: path.read_bytes() for path in bb.export_data(data, tmp_path / name).iterdir()}
        for name, data in (("by_name", "papers"), ("loaded", bb.load_data("papers")))
    )
    assert "capelin_catch.csv" in by_name
    assert by_name == loaded
