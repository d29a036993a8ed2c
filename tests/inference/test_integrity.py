"""A stored result that is damaged is refused. It never opens as another."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.inference.integrity import require_whole, seal

FIXTURES = Path(__file__).parents[1] / "fixtures"
STORED = {
    "posterior.nc": (bb.load_fit, "release_1/recruitment", "idata"),
    "simulation.nc": (bb.load_simulation, "simulation_format_1", "tree"),
}


def overwritten(path, name, values):
    with h5py.File(path, "r+") as file:
        held = file[name][()]
        held.ravel()[-len(values) :] = values
        file[name][...] = held


def noise(count):
    return np.frombuffer(np.random.default_rng(0).bytes(8 * count), np.float64)


@pytest.mark.parametrize("name", STORED)
def test_damage_anywhere_is_refused_unless_it_changes_nothing(name, tmp_path):
    load, source, contents = STORED[name]
    saved, rng = load(FIXTURES / source), np.random.default_rng(0)
    path = saved.save(tmp_path) / name
    whole, refused = path.read_bytes(), 0
    assert getattr(load(path), contents).identical(getattr(saved, contents))
    # Zeros in a heap of text would make HDF5 loop for ever.
    places = [whole.index(b"GCOL") + 16, *rng.integers(len(whole) - 2048, size=9)]
    for number, at in enumerate(places):
        junk = rng.bytes(2048) if number % 2 else bytes(2048)
        path.write_bytes(whole[:at] + junk + whole[at + len(junk) :])
        try:
            loaded = load(path)
        except bb.InputError:
            refused += 1
        else:
            assert getattr(loaded, contents).identical(getattr(saved, contents))
    assert refused > len(places) / 2


@pytest.mark.parametrize("name", STORED)
def test_one_changed_number_in_any_group_is_named(name, tmp_path):
    load, source, contents = STORED[name]
    saved = load(FIXTURES / source)
    path = saved.save(tmp_path) / name
    whole = path.read_bytes()
    for group, node in getattr(saved, contents).children.items():
        path.write_bytes(whole)
        variable = next(n for n, v in node.data_vars.items() if v.dtype == float and v.ndim)
        overwritten(path, f"{group}/{variable}", [12.5])
        with pytest.raises(bb.InputError, match=f"damaged.*group '{group}' fails its checksum"):
            load(path)


def test_a_changed_specification_is_refused(unconverged, tmp_path):
    path = unconverged.save(tmp_path) / "posterior.nc"
    path.write_bytes(path.read_bytes().replace(b'"mu": 5.7', b'"mu": 9.7'))
    with pytest.raises(bb.InputError, match="attribute 'specification' fails its checksum"):
        bb.load_fit(path)


def test_every_type_of_value_keeps_its_checksum_in_a_file_and_when_compressed(tmp_path):
    group = xr.Dataset(
        {
            "odd": ("x", [-np.nan, np.inf, -0.0], {"units": "days", "main": 1, "long_name": "Ø"}),
            "single": ("x", np.float32([0.1, 2, 3])),
            "flag": ("x", [True, False, True]),
            "turned": (("x", "when"), np.arange(6, dtype=np.int32).reshape(2, 3).T),
            "none": ("empty", []),
            "text": np.array("a,b\n1,2\n", object),
        },
        {"x": ["æ", "bb", ""], "when": np.array(["2020-01-01", "2021-03-01"], "M8[D]")},
    )
    tree = xr.DataTree.from_dict({"group": group, "blank": xr.Dataset()})
    tree.attrs = {"seed": "1", "revision": 2}
    seal(tree)
    path = tmp_path / "any.nc"
    tree.to_netcdf(path, engine="h5netcdf", encoding={"/group": {"odd": {"zlib": True}}})
    with xr.open_datatree(path, engine="h5netcdf", decode_timedelta=False) as opened:
        back = opened.load()
    require_whole(back, path, "fit")
    back.attrs["revision"] = 3
    with pytest.raises(bb.InputError, match="attribute 'revision'"):
        require_whole(back, path, "fit")


@pytest.mark.parametrize(
    ("source", "variable", "values", "message"),
    [
        ("format_1/posterior.nc", "posterior/overlap_sd", [0.5], "posterior draws fail"),
        ("format_1/posterior.nc", "posterior/year", [2040], "differ in their 'year'"),
        ("format_1/posterior.nc", "sample_stats/lp", [np.nan], "log density"),
        ("format_1/posterior.nc", "sample_stats/diverging", [1], "yet has divergences"),
        ("format_1/posterior.nc", "log_prior/overlap_sd", noise(100), "impossible values"),
        ("strategy_format_1/simulation.nc", "draws/mean_catch", noise(100), "impossible values"),
    ],
)
def test_a_file_without_checksums_is_checked_as_far_as_it_can_be(
    source, variable, values, message, tmp_path
):
    path = Path(shutil.copy(FIXTURES / source, tmp_path))
    overwritten(path, variable, values)
    with pytest.raises(bb.InputError, match=message):
        STORED[path.name][0](path)
