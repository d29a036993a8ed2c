"""The whole of MULTSPEC, fitted to a sea that was simulated without the package."""

import filelock
import multspec_by_loops as loops
import numpy as np
import pandas as pd
import pytest
import simulated_sea as sea
from recovery import assert_recovered, convergence_faults, short_fit

import bayes_barents as bb

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def simulated():
    return sea.simulate(1)


@pytest.fixture(scope="module")
def tables(simulated):
    return simulated[0]


@pytest.fixture(scope="module")
def full(tables, shared_folder):
    folder = shared_folder / "simulated"
    with filelock.FileLock(shared_folder / "simulated.lock"):
        if not folder.exists():
            short_fit("predation", bb.load_data(tables), priors=sea.KNOWN_AREAS).save(folder)
    return bb.load_fit(folder)


def test_known_migration_half_value_ogive_and_winters_are_recovered(full, simulated):
    winters = pd.DataFrame(simulated[1]).T
    truth = {
        "half_value": sea.SEA.half_value,
        "acoustic_scaling": sea.SCALING,
        "spawning_biomass": winters.spawners,
        "consumption": winters.eaten,
        **sea.TRUE_OGIVE,
        **pd.DataFrame(sea.X, ["x1", "x2", "x3"]).T,
    }
    assert_recovered(full, truth, ["half_value", "length_at_maturity", "x1", "x2", "consumption"])


@pytest.mark.thorough
def test_supplied_inputs_replace_their_priors_and_narrow_the_intervals(full, tables):
    sparse = short_fit("predation", bb.load_data(sea.summarised(tables)))
    assert not convergence_faults(sparse)
    replaced = {"capelin_crowding", "cod_crowding", "temperature", "catch_trend", "stomach_cv"}
    replaced |= {"other_food_ratio", "sex_length_gap", "length_growth"}
    assert replaced <= {*sparse.group("posterior")}
    assert not replaced & {*full.group("posterior")}

    def width(fit, name):
        draws = fit.group("posterior")[name]
        draws = draws if name.startswith("x") else np.log(draws)
        return draws.quantile([0.05, 0.95], ("chain", "draw")).diff("quantile").mean()

    for name in ("x1", "x2", "x3", "half_value", "maturation_intensity", "spawning_biomass"):
        assert width(full, name) < width(sparse, name), name


def test_a_draw_from_september_to_the_stomachs_agrees_with_the_loops(full, tables):
    draw = full.group("posterior").isel(chain=2, draw=11)
    ogive = {
        sex: (
            draw.maturation_intensity.sel(sex=sex).item(),
            draw.length_at_maturity.sel(sex=sex).item(),
        )
        for sex in sea.OGIVE
    }
    food = dict(zip(loops.WITH_COD, draw.other_food.values, strict=True))
    water = loops.Sea(draw.max_consumption.item(), draw.half_value.item(), food, sea.SEA.size)

    def error(deviate, cv):
        sd = np.sqrt(np.log(1 + cv**2))
        return np.exp(sd * deviate.item() - sd**2 / 2)

    for year in sea.YEARS:
        then = draw.sel(year=year, autumn_mortality_year=year)
        mature = sea.mature_by_area(tables["capelin_survey"].query(f"year == {year - 1}"), ogive)
        factor = draw.acoustic_scaling.item() * error(then.survey_deviate, sea.STOCK_CV)
        factor *= np.exp(-3 * then.autumn_mortality.item())
        temperature = sea.temperatures(tables, year)
        winter = loops.winter(
            {area: factor * kt for area, kt in mature.items()},
            [then[x].item() for x in ("x1", "x2", "x3")],
            sea.cod_by_area(tables, year, error(then.cod_deviate, 0.3)),
            temperature,
            tables["capelin_monthly_catch"].query(f"year == {year} and month < 4").catch_kt.values,
            water,
        )
        assert then.spawning_biomass == pytest.approx(winter["spawners"], rel=1e-6)
        assert then.consumption == pytest.approx(winter["eaten"], rel=1e-6)
        for month, area in ((1, 4), (2, 3), (3, 2), (3, 5)):
            box = f"year == {year} and month == {month} and area == {area}"
            met = winter["met"][month, area], winter["thinning"][month, area]
            grams = [
                loops.stomach(loops.Cod(1, kg, cm), *met, area, temperature[month, area], water)[0]
                for kg, cm in tables["cod_single_stomachs"]
                .query(box)[["cod_weight_kg", "cod_length_cm"]]
                .values
            ]
            # The model groups cod of 20–30 cm by their suitability.
            content = draw.stomach_content.sel(cell=f"{year}-{month:02} area {area}")
            assert content == pytest.approx(np.mean(grams), rel=2e-3)
