"""bifrost's `data_list`, against the same input as tidy tables."""

import captool_case as case
import numpy as np
import pandas as pd
import pytest
import rdata

import bayes_barents as bb
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.specification.resolving import specify


def lists_of(data):
    return inputs_of(data, specify("captool").options).lists


def checked(folder, given):
    rdata.write_rda(folder / "data_list.rda", {"data_list": given})
    return bb.check_data(folder)


@pytest.mark.parametrize("units", [(1000, 1000), (1, 1), (1000, 0.001)])
def test_it_gives_what_the_tidy_tables_give_in_any_units(tmp_path, units):
    found = checked(tmp_path, case.data_list(*units))
    assert not found.problems
    pairs = zip(lists_of(found.dataset()), lists_of(bb.load_data(case.tables())), strict=True)
    for ours, expected in pairs:
        np.testing.assert_allclose(ours, expected, rtol=1e-9)


def test_ratios_and_each_replicates_mortalities_are_read_from_an_rds_file(tmp_path):
    given = case.data_list() | {"scaling.factors": np.array([1.5, 2.0])}
    del given["NewFallMortality"]
    filling = {f"other{n}": 9.0 for n in range(6)}
    history = given["stochasticHistory"].assign(**filling, m1=[0.1, 0.2, 0.3], m2=-0.05)
    rdata.write_rds(tmp_path / "mine.rds", given | {"stochasticHistory": history})
    lists = lists_of(bb.load_data(tmp_path / "mine.rds"))
    assert lists.area_ratios.tolist() == [1.5, 2]
    assert lists.mortalities.tolist() == [[0.1, -0.05], [0.2, -0.05], [0.3, -0.05]]


def test_what_is_not_read_is_named(tmp_path):
    (warning,) = checked(
        tmp_path, case.data_list() | {"catches": np.array([0, 0.03, 0.07])}
    ).warnings
    assert "also has catches" in warning.message


def spoilt(name, change):
    given = case.data_list()
    return {name: change(given[name])}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"consumptionType": 2.0}, "consumptionType = 3"),
        ({"useCodM": True}, "useCodM"),
        ({"svalbard": None}, "lacks svalbard"),
        ({"NewFallMortality": None}, "no autumn mortalities"),
        ({"year": "last"}, "other than numbers in year"),
        ({"cap": 3.0}, "a data frame or a matrix as its cap"),
        ({"cap_cv": np.ones(3)}, "one value in cap_cv"),
        (spoilt("cap", lambda cap: cap.iloc[:, :8]), "nine columns"),
        (spoilt("cod1", lambda cod: cod.drop(columns="suit")), "suit in cod1"),
        (spoilt("cod1", lambda cod: cod.assign(stock=0.0)), "no fish in cod1"),
        (spoilt("svalbard", lambda shares: shares[:5]), "5 rows in svalbard"),
        (spoilt("svalbard", lambda shares: 100 * shares), "at most 1"),
        (spoilt("stochasticHistory", lambda rows: rows.assign(halfConsBiomass=-1.0)), "above 0"),
        (
            spoilt("stochasticHistory", lambda rows: rows.assign(maxCons=[0.1, np.nan, 0.1])),
            "empty",
        ),
    ],
)
def test_a_fault_is_named(tmp_path, changes, message):
    errors = checked(tmp_path, case.data_list() | changes).errors
    assert message in " ".join(map(str, errors))


def test_an_export_of_it_loads_again(tmp_path):
    data = checked(tmp_path, case.data_list()).dataset()
    bb.export_data(data, tmp_path / "tidy")
    for name, table in bb.load_data(tmp_path / "tidy").items():
        pd.testing.assert_frame_equal(table, data[name])
