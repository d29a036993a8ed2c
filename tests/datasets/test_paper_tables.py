"""The papers' tables agree with their catalogue, their own totals and one another.

Where a paper does not add up, the test pins the exact discrepancy, and the
notes in data/tables.toml record it.
"""

import csv
import itertools
import math
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
CATALOGUE = tomllib.loads((DATA / "tables.toml").read_text(encoding="utf-8"))
TABLES = CATALOGUE["tables"]
RUNS = ["otolith", "double_otolith", "working_group"]
SCALINGS = [2.0, 5.0]
SEXES = ["female", "male"]
SPECIES = ["cod", "herring", "capelin"]


def read(name, *index):
    table = pd.read_csv(DATA / f"{name}.csv", keep_default_na=False, na_values=[""])
    return table.set_index(list(index)).sort_index() if index else table


def mismatches(left, right):
    """Differences by label, for the labels that both sides have and disagree on."""
    difference = (left - right).dropna().round(6)
    assert not difference.empty
    return difference[difference != 0].to_dict()


def weighted_mean(values, weights, by):
    return (values * weights).groupby(by).sum() / weights.groupby(by).sum()


def years(first, last):
    return range(first, last + 1)


# The catalogue


def test_catalogue_lists_exactly_the_files():
    files = {path.relative_to(DATA).with_suffix("").as_posix() for path in DATA.rglob("*.csv")}
    files = {name for name in files if not name.startswith(("example/", "recent/"))}
    assert files == set(TABLES)


def test_docs_list_exactly_the_files():
    page = (ROOT / "docs" / "data-sources.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+/\w+)` \|", page, flags=re.MULTILINE)
    assert sorted(listed) == sorted(TABLES)


def test_every_source_is_cited_and_defined():
    assert {entry["source"] for entry in TABLES.values()} == set(CATALOGUE["sources"])


@pytest.mark.parametrize("name", TABLES)
def test_entry_describes_its_file(name):
    entry = TABLES[name]
    assert set(entry) - {"notes"} == {"source", "table", "description", "columns"}
    assert all(entry.values())
    assert all(entry["columns"].values())
    paper = re.fullmatch(r"(?:observations|published)/(\d{4})_[a-z0-9_]+", name)
    assert entry["source"].endswith(f"({paper[1]})")
    assert list(read(name).columns) == list(entry["columns"])


@pytest.mark.parametrize("name", TABLES)
def test_file_is_plain_csv(name):
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", column) for column in header)
    assert {len(row) for row in rows} == {len(header)}
    assert len(set(map(tuple, rows))) == len(rows)
    for column in zip(*rows, strict=True):
        cells = [cell for cell in column if cell]
        numbers = all(re.fullmatch(r"-?\d+(\.\d+)?", cell) for cell in cells)
        labels = all(re.fullmatch(r"[A-Za-z][A-Za-z0-9_.]*", cell) for cell in cells)
        assert numbers != labels
        assert "-999" not in cells


GRIDS = {
    "observations/1982_catch": {"year": years(1964, 1981)},
    "observations/1982_survey_biomass": {"year": years(1973, 1981), "age": [2, 3, 4, 5]},
    "observations/1982_age2": {"year": years(1974, 1980)},
    "observations/1982_mean_length": {"year": years(1974, 1980), "age": [2, 3, 4]},
    "published/1982_simulated_length": {"year": years(1974, 1980), "age": [2, 3, 4]},
    "published/1982_maturing_length": {"year": years(1973, 1979)},
    "published/1982_natural_mortality": {"year": years(1973, 1979), "age": [2, 3]},
    "published/1982_stock_recruitment": {"year": years(1974, 1979)},
    "observations/1990_stomachs": {
        "year": years(1984, 1988),
        "month": [2, 3],
        "area": [2, 3, 4, 5],
    },
    "observations/1990_march_lengths": {"year": years(1979, 1988), "sex": SEXES, "area": [2, 3]},
    "published/1990_admissible_maturing_length": {"year": years(1974, 1987), "sex": SEXES},
    "published/1990_other_food": {"area": [2, 3, 4, 5]},
    "published/1990_migration": {"case": RUNS, "year": years(1984, 1988)},
    "published/1990_spawning_biomass": {"case": RUNS, "year": years(1984, 1988)},
    "published/1990_rescaled_spawning_biomass": {"case": RUNS, "year": years(1984, 1988)},
    "observations/1994_stomachs": {
        "year": years(1984, 1992),
        "area": ["west", "east"],
        "length_min_cm": range(20, 90, 10),
    },
    "published/1995_plankton": {"quarter": [1, 2, 3, 4], "plankton_group": [1, 2, 3]},
    "published/1995_yearly_parameters": {
        "plankton_scaling": SCALINGS,
        "species": SPECIES,
        "year": years(1972, 1990),
    },
    "published/2004_movement_rules": {"simulation": range(1, 16)},
    "published/2004_simulation_results": {"simulation": range(1, 16)},
}


@pytest.mark.parametrize("name", GRIDS)
def test_table_has_each_combination_once(name):
    keys = read(name)[list(GRIDS[name])].itertuples(index=False, name=None)
    assert sorted(keys) == sorted(itertools.product(*GRIDS[name].values()))


# Hamre and Tjelmeland (1982)


def test_1982_catches_add_up_except_in_1976_and_1981():
    catch = read("observations/1982_catch", "year")
    seasons = catch[["norway_winter_kt", "norway_summer_kt"]].sum(axis=1)
    countries = catch[["norway_total_kt", "ussr_kt", "other_kt"]].sum(axis=1)
    assert mismatches(seasons, catch.norway_total_kt) == {1981: 15}
    assert mismatches(countries, catch.total_kt) == {1976: -1}
    assert list(catch.index[catch.preliminary]) == [1981]


def test_1982_survey_biomass_adds_up_except_in_1977_and_1981():
    ages = read("observations/1982_survey_biomass").groupby("year").biomass_million_t.sum()
    totals = read("observations/1982_survey_biomass_totals", "year").total_biomass_million_t
    assert mismatches(ages.round(1), totals) == {1977: 0.1, 1981: -0.1}


def test_1982_survey_of_1980_adds_up_to_its_margins():
    cells = read("observations/1982_survey_1980")
    large = cells[cells.length_min_cm > 14.4]
    lengths = read("observations/1982_survey_1980_length_totals", "length_min_cm")
    ages = read("observations/1982_survey_1980_age_totals", "age")
    grand = read("observations/1982_survey_1980_grand_totals").iloc[0]

    by_length = cells.groupby("length_min_cm").number_1e7.sum()
    assert by_length.to_dict() == lengths.total_number_1e7.to_dict()
    assert cells.groupby("age").number_1e7.sum().to_dict() == ages.total_number_1e7.to_dict()
    large_by_age = large.groupby("age").number_1e7.sum()
    assert large_by_age.to_dict() == ages.number_above_14_4_cm_1e7.dropna().to_dict()
    assert cells.number_1e7.sum() == grand.total_number_1e7
    assert large.number_1e7.sum() == grand.number_above_14_4_cm_1e7
    assert lengths.total_biomass_kt.sum() == approx(grand.total_biomass_kt)
    assert lengths.total_biomass_kt.loc[14.5:].sum() == approx(grand.biomass_above_14_4_cm_kt)


def test_1982_mean_lengths_follow_from_the_survey_of_1980():
    cells = read("observations/1982_survey_1980")
    means = weighted_mean(cells.length_min_cm + 0.25, cells.number_1e7, cells.age)
    printed = read("observations/1982_mean_length", "year", "age").mean_length_cm
    assert mismatches(means.round(1), printed.loc[1980]) == {}


def test_1982_tables_agree_on_age_2():
    age2 = read("observations/1982_age2", "year")
    lengths = read("observations/1982_mean_length", "age", "year").mean_length_cm
    assert age2.mean_length_cm.to_dict() == lengths.loc[2].to_dict()

    totals = read("observations/1982_survey_1980_age_totals", "age").total_number_1e7
    assert round(totals[2] / 1000, 1) == age2.number_1e10[1980]

    survey = read("observations/1982_survey_biomass", "age", "year").loc[2].loc[age2.index]
    biomass = age2.number_1e10 * survey.mean_weight_g / 100
    assert mismatches(biomass.round(1), survey.biomass_million_t) == {1974: 0.1, 1978: 0.1}


def test_1982_recruits_are_the_surveyed_age_2_except_for_1978():
    recruits = read("published/1982_stock_recruitment", "year").recruits_1e10
    surveyed = read("observations/1982_age2", "year").number_1e10
    assert mismatches(recruits, surveyed.rename(lambda year: year - 2)) == {1978: -0.2}


def test_1982_least_squares_gives_the_printed_recruitment_curve():
    table = read("published/1982_stock_recruitment")
    parents = table.parent_stock_1e5_t.to_numpy() / 10
    recruits = table.recruits_1e10.to_numpy()

    def profile(half):
        shape = parents / (half + parents)
        maximum = (shape @ recruits) / (shape @ shape)
        return ((recruits - maximum * shape) ** 2).sum(), maximum, half

    _, _, coarse = min(profile(step / 1000) for step in range(1, 5000))
    _, maximum, half = min(profile(coarse + step / 1e6) for step in range(-1000, 1001))
    assert maximum == approx(44.47, abs=0.005)
    assert half == approx(0.4330, abs=0.00005)
    base = read("published/1982_recruitment_parameters", "case").loc["base"]
    assert [round(maximum, 1), round(half, 2)] == list(base)


def test_1982_overall_maturing_length_is_the_smallest_yearly_one():
    yearly = read("published/1982_maturing_length").maturing_length_cm
    overall = read("published/1982_overall_fit").maturing_length_cm.item()
    assert round(yearly.min(), 1) == overall


def test_1982_mortality_of_age_2_is_steady_except_in_1978():
    mortality = read("published/1982_natural_mortality", "year", "age").mortality_per_month
    by_age = mortality.unstack()
    assert by_age[2].idxmax() == 1978
    assert by_age[2].drop(1978).std() < by_age[3].drop(1978).std()


def test_1982_scaling_the_survey_raises_the_yield_by_a_tenth():
    msy = read("published/1982_equilibria", "case").msy_million_t
    assert round(msy["survey_x1.5"] / msy["equal_shares"], 1) == 1.1


# Bogstad and Tjelmeland (1990)


def test_1990_stomachs_tell_a_sampled_zero_from_no_sample():
    cells = read("observations/1990_stomachs", "year", "month", "area")
    assert cells.capelin_g.isna().equals(cells.n_stomachs.isna())
    assert (cells.n_stomachs.count(), cells.n_stomachs.sum()) == (29, 6491)
    assert cells.n_stomachs[cells.capelin_g == 0].to_dict() == {(1987, 3, 2): 90}


def test_1990_stomach_tables_are_numbered_in_order_of_time():
    cells = read("observations/1990_stomachs")
    assert cells.table.equals(23 + 2 * (cells.year - 1984) + cells.month - 2)


def test_1990_sexes_share_their_samples_and_males_are_longer():
    table = read("observations/1990_march_lengths", "sex", "year", "area")
    female, male = table.loc["female"], table.loc["male"]
    assert female.n_samples.equals(male.n_samples)
    difference = male.mean_length_cm - female.mean_length_cm
    assert list(difference.index[difference.isna()]) == [(1986, 2)]
    assert (difference.dropna() > 0).all()


def test_1990_areas_differ_in_length_except_in_the_years_named():
    means = read("observations/1990_march_lengths", "sex", "year", "area").mean_length_cm.unstack()
    threshold = read("published/1990_march_length_thresholds", "sex", "year").threshold_cm
    alike = (means[2] - means[3]).abs().round(2) <= threshold
    assert list(alike.index[alike]) == [
        ("female", 1981),
        ("female", 1985),
        ("female", 1987),
        ("male", 1981),
    ]


def test_1990_admissible_lengths_give_the_intervals_in_the_text():
    limits = read("published/1990_admissible_maturing_length").groupby("sex")
    lower = limits[["min_length_age3_cm", "min_length_age4_cm"]].max().max(axis=1)
    assert lower.to_dict() == {"female": 13.6, "male": 14.0}
    assert limits.max_length_cm.min().to_dict() == {"female": 14.4, "male": 15.3}


def test_1990_table_13_doubles_the_otolith_correction():
    table = read("published/1990_maturation", "case", "sex")
    doubled = 2 * table.loc["otolith"] - table.loc["unadjusted"]
    pd.testing.assert_frame_equal(doubled, table.loc["double_otolith"])


def test_1990_covariances_are_positive_definite_and_shrink_as_the_text_says():
    table = read("published/1990_maturation_covariance", "case", "sex")
    variances = table[["intensity_variance_per_cm2", "length_variance_cm2"]]
    assert (variances > 0).all(axis=None)
    assert (table.covariance**2 < variances.prod(axis=1)).all()
    grew = (variances.loc["otolith"] > variances.loc["unadjusted"]).stack()
    assert list(grew.index[grew]) == [("male", "intensity_variance_per_cm2")]


def test_1990_baseline_migration_empties_the_north_in_january():
    moves = read("published/1990_baseline_migration", "month", "from_area", "to_area").proportion
    assert moves.loc[1].groupby("from_area").sum().to_dict() == {6: 1, 7: 1, 8: 1}
    assert list(moves.loc[1].index) == [(6, 4), (7, 4), (7, 5), (8, 5)]
    assert moves.loc[2].to_dict() == moves.loc[3].to_dict() == {(4, 2): 0.5, (5, 3): 0.5}


def test_1990_migration_estimates_reach_but_keep_their_bounds():
    largest = read("published/1990_migration", "case", "year").abs().max()
    assert largest.to_dict() == {"x1": 1.0, "x2": 0.5, "x3": 0.5}


def test_1990_total_mortality_exceeds_natural_until_the_fishery_closes():
    table = read("published/1990_spawning_biomass")
    fishing = table.total_mortality - table.natural_mortality
    assert (fishing[table.year <= 1986] > 0).all()
    assert (fishing[table.year > 1986] == 0).all()


@pytest.mark.parametrize("case", RUNS)
def test_1990_table_20_is_mortality_times_scaling(case):
    scaling = read("published/1990_predation", "case").scaling[case]
    fitted = read("published/1990_spawning_biomass", "case", "year").loc[case]
    rescaled = read("published/1990_rescaled_spawning_biomass", "case", "year").loc[case]
    rounding = 0.005 * (1 + scaling)  # both mortalities are printed to two decimals
    expected = list(fitted.natural_mortality * scaling)
    assert list(rescaled.natural_mortality) == approx(expected, abs=rounding)


def test_1990_sensitivity_tables_contain_their_reference_runs():
    fitted = read("published/1990_spawning_biomass", "case", "year").loc["double_otolith"]
    patterns = read("published/1990_migration_pattern_sensitivity")
    own = patterns[patterns.year == patterns.pattern_year].set_index("year").spawning_biomass_kt
    assert own.to_dict() == fitted.spawning_biomass_kt.loc[[1985, 1986]].to_dict()

    changes = read("published/1990_migration_parameter_sensitivity", "change_percent", "parameter")
    assert changes.spawning_biomass_kt.loc[0].nunique() == 1
    assert changes.spawning_biomass_kt.idxmax() == (50, "x1")


# Bogstad and Gjøsæter (1994)


def test_1994_stomach_counts_and_censoring():
    cells = read("observations/1994_stomachs")
    assert (len(cells), cells.n_stomachs.sum()) == (126, 19_304)
    assert cells.length_max_cm.equals(cells.length_min_cm + 9)
    assert cells.capelin_percent.isna().equals(cells.capelin_below_percent.notna())
    assert list(cells.capelin_below_percent.dropna()) == [0.1] * 7
    assert (cells.capelin_percent == 0).sum() == 11
    assert (cells.capelin_percent.fillna(0.1) <= cells.total_percent).all()


def test_1994_yearly_mean_capelin_content():
    cells = read("observations/1994_stomachs").query("length_min_cm >= 30")
    means = weighted_mean(cells.capelin_percent.fillna(0.05), cells.n_stomachs, cells.year)
    assert list(means.round(2)) == [0.44, 2.25, 0.68, 0.29, 0.28, 0.89, 1.38, 3.71, 1.43]


def test_1994_equation_3_gives_the_printed_consumption():
    table = (
        read("published/1994_consumption")
        .merge(read("published/1994_settings"))
        .merge(read("observations/1994_stocks"))
        .set_index(["year", "stomach_ratio"], drop=False)
    )
    hourly = math.log(2) * math.e ** (0.11 * table.temperature_c) * table.stomach_ratio**0.46 / 283
    consumption = table.immature_cod_kt * hourly * 24 * table.overlap_days
    expected = [599.6, 722.5, 824.7, 450.3, 542.6, 619.4, 521.5, 628.4, 717.3]
    assert list(consumption.round(1)) == expected
    assert mismatches(consumption.round(), table.consumption_kt) == {(1993, 0.02): -1}


def test_1994_forecast_catch_is_not_an_observation():
    observed = read("observations/1994_stocks", "year").catch_kt
    assumed = read("published/1994_settings", "year").assumed_catch_kt
    assert list(observed.dropna().index) == [1991, 1992]
    assert assumed.dropna().to_dict() == {1993: 717}


# Tjelmeland (1995)


@pytest.fixture
def yearly():
    return read("published/1995_yearly_parameters", "plankton_scaling", "species", "year")


@pytest.fixture
def standard():
    return read("published/1995_standard_parameters", "plankton_scaling", "species", "parameter")


def test_1995_inverted_recruitment_gives_the_capelin_spawning_stock(yearly, standard):
    capelin = yearly.loc[2.0, "capelin"]
    maximum = standard.value[2.0, "capelin", "P13"]
    recruits = capelin.recruits_billions
    spawners = (1000 * capelin.half_biomass_million_t * recruits / (maximum - recruits)).round()
    assert list(spawners.loc[1973:1976]) == [951, 207, 33, 890]
    assert list(spawners.loc[1984:1988]) == [240, 136, 35, 10, 7]


@pytest.mark.parametrize(
    ("scaling", "species", "digits", "excess"),
    [(2.0, "cod", 2, 0.14), (2.0, "capelin", 0, 16), (5.0, "cod", 2, 0), (5.0, "capelin", 0, 0)],
)
def test_1995_maximum_recruitment(yearly, standard, scaling, species, digits, excess):
    most = yearly.recruits_billions.loc[scaling, species].loc[1973:].max()
    assert round(1.1 * most, digits) - standard.value[scaling, species, "P13"] == approx(excess)


@pytest.mark.parametrize("scaling", SCALINGS)
@pytest.mark.parametrize("species", ["cod", "capelin"])
def test_1995_standard_half_value_is_a_median(yearly, standard, scaling, species):
    halves = yearly.half_biomass_million_t.loc[scaling, species].dropna().round(2)
    lower, upper = (halves.quantile(0.5, interpolation=side) for side in ("lower", "higher"))
    assert lower <= standard.value[scaling, species, "P14"] <= upper


def test_1995_standard_length_growth_of_cod_is_not_the_yearly_mean(yearly, standard):
    assert round(yearly.length_growth.loc[2.0, "cod"].mean(), 2) == 4.21
    assert standard.value[2.0, "cod", "P4"] == 3.70


def test_1995_only_the_yearly_parameters_depend_on_plankton_scaling(standard):
    fixed = standard[standard.used_in_stochastic_runs].value.drop("P13", level="parameter")
    assert fixed.loc[2.0].equals(fixed.loc[5.0])
    drawn = standard[~standard.used_in_stochastic_runs].index.unique("parameter")
    assert set(drawn) == {"P4", "P8", "P14", "P20"}


def test_1995_jumbled_headings_are_read_like_those_of_the_other_scaling(yearly):
    low, high = yearly.loc[2.0, "cod"], yearly.loc[5.0, "cod"]
    assert low.mortality_per_quarter.equals(high.mortality_per_quarter)
    assert low.recruit_weight_kg.equals(high.recruit_weight_kg)
    assert low.recruit_length_cm.idxmin() == high.recruit_length_cm.idxmin() == 1988


@pytest.mark.parametrize(("scaling", "first_growth"), [(2.0, 1983), (5.0, 1982)])
def test_1995_zeros_that_mean_no_data_are_empty(yearly, scaling, first_growth):
    cod, herring = yearly.loc[scaling, "cod"], yearly.loc[scaling, "herring"]
    assert list(cod.weight_growth.dropna().index) == list(years(first_growth, 1990))
    assert list(cod.recruit_weight_kg.dropna().index) == list(years(1983, 1990))
    assert list(herring.index[herring.recruits_billions > 0]) == [1983, 1989, 1990]
    assert list(herring.recruit_length_cm.dropna().index) == [1983, 1989, 1990]


def test_1995_strategies_agree_with_the_text():
    capelin = read("published/1995_capelin_strategy").groupby("plankton_scaling").mean()
    percent_lower = (100 * (1 - capelin.loc[5.0] / capelin.loc[2.0])).round()
    assert percent_lower.escapement_million_t == 26
    assert percent_lower.capelin_catch_million_t == 50
    cod = read("published/1995_cod_strategy")
    assert list(zip(cod.cod_f, cod.cod_f_spread, strict=True)) == [(0.45, 0.04)] * 10


# Huse et al. (2004)


@pytest.fixture
def simulations():
    rules = read("published/2004_movement_rules", "simulation")
    return rules.join(read("published/2004_simulation_results", "simulation"))


def test_2004_fish_head_south_in_winter_and_north_in_summer(simulations):
    south = simulations.filter(regex="(winter|mature_capelin)_direction")
    north = simulations.filter(like="summer_direction")
    assert set(south.stack()) == {"S", "SSW", "SW", "WSW"}
    assert set(north.stack()) == {"N", "NNE", "NE", "NNW", "NW"}


def test_2004_simulation_10_ranks_best_and_is_the_one_in_the_text(simulations):
    ranks = simulations.filter(like="rms").rank().sum(axis=1)
    ranks += simulations.spawning_proportion.rank(ascending=False)
    assert ranks.idxmin() == 10
    best = simulations.loc[10]
    assert list(best.filter(like="temperature")) == [2.5, -1.5, 4.0, 1.0, 8]
    assert list(best.filter(like="direction")) == ["SW", "N", "SW", "SSW", "NNW"]
    assert best.consumption_million_t == simulations.consumption_million_t.max() == 0.99
    assert best.spawning_proportion == 0.76
    assert list(best.filter(like="weight")) == [9.5, 3446.4]


@pytest.mark.parametrize(
    ("x", "y", "printed", "excess"),
    [
        ("capelin_age2_weight_g", "capelin_winter_temperature_c", 0.47, 0),
        ("consumption_million_t", "cod_age6_weight_g", 0.92, 0.04),
        ("consumption_million_t", "capelin_summer_speed", 0.54, -0.07),
    ],
)
def test_2004_squared_correlations_in_the_text(simulations, x, y, printed, excess):
    assert round(simulations[x].corr(simulations[y]) ** 2, 2) - printed == approx(excess)
