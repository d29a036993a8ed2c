"""The whole of MULTSPEC, fitted to a sea that was simulated without the package."""

import filelock
import multspec_by_loops as loops
import numpy as np
import pytest
import simulated_sea as sea

import bayes_barents as bb

pytestmark = [pytest.mark.slow, pytest.mark.thorough]


@pytest.fixture(scope="module")
def tables():
    return sea.simulate(1)[0]


@pytest.fixture(scope="module")
def full(tables, shared_folder):
    folder = shared_folder / "simulated"
    with filelock.FileLock(shared_folder / "simulated.lock"):
        if not folder.exists():
            bb.fit("predation", bb.load_data(tables), priors=sea.KNOWN_AREAS).save(folder)
    return bb.load_fit(folder)


def test_known_migration_half_value_and_ogive_are_recovered(full):
    assert full.converged
    posterior = full.group("posterior")
    pairs = [(posterior.half_value, sea.SEA.half_value), (posterior.acoustic_scaling, sea.SCALING)]
    for year, shifts in sea.X.items():
        pairs += [(posterior[f"x{n}"].sel(year=year), x) for n, x in enumerate(shifts, start=1)]
    for sex, (intensity, length) in sea.OGIVE.items():
        of_sex = posterior.sel(sex=sex)
        pairs += [(of_sex.maturation_intensity, intensity), (of_sex.length_at_maturity, length)]
    ranks = np.array([(draws < truth).mean() for draws, truth in pairs])
    # Of 21 true values, under 15 would lie in their 90% intervals once in 300 times.
    assert ((ranks > 0.05) & (ranks < 0.95)).sum() >= 15
    assert ((ranks > 0.001) & (ranks < 0.999)).all()
    medians = [posterior[x].median(("chain", "draw")) for x in ("x1", "x2", "x3")]
    assert np.corrcoef(np.ravel(medians), np.transpose([*sea.X.values()]).ravel())[0, 1] > 0.9


def test_supplied_inputs_replace_their_priors_and_narrow_the_intervals(full, tables):
    sparse = bb.fit("predation", bb.load_data(sea.summarised(tables)), max_extensions=0)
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
