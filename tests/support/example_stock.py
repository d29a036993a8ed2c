"""The data `example`: a stock simulated from known values, in plain NumPy loops.

It shares no code with the package. Run this file to write data/example and the tutorial's survey.
"""

from collections import defaultdict
from csv import QUOTE_NONNUMERIC
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[2]
FIRST, LAST = 2001, 2030
TUTORIAL_YEAR = LAST + 1
LENGTHS = np.arange(5.25, 21, 0.5)
GRAMS = 11 * (LENGTHS / 14) ** 3.4
TRUE = {
    "maturing_length": 13.8,
    "maturation_intensity": 0.5,
    "typical_mortality": 0.06,
    "mortality_sd": 0.04,
    "mortality_autocorrelation": 0.5,
    "old_survival": 0.8,
    "survival_sd": 0.4,
    "max_recruitment": 170.0,
    "half_biomass": 120.0,
    "recruitment_sd": 0.7,  # with the herring's part
    "recruitment_autocorrelation": 0.5,
    "herring_effect": -0.4,
    "temperature_effect": 0.0,
    "full_stomach_ratio": 0.03,
    "winter_temperature": 3.0,
    "predation_half_biomass": 2000.0,
    "predation_sd": 0.3,
    "immature_prey": 0.03,
    "sampling_bias": 0.0,
    "stomach_sd": 0.35,
    "series_calibration": 0.8,
    "series_sd": 0.3,
    "survey_cv": 0.18,
    "spawning_survey_catchability": 0.9,
    "length_coupling": 0.4,
}
AGE_1_FOUND, AGE_1_SD, AGE_SD, COD_CV = 0.7, 0.4, 0.15, 0.2
USUAL_CM, CROWDING_CM = np.array([13.0, 15.3, 16.5]), np.array([0.8, 0.2, 0.0])
PERSISTENCE, LENGTH_SD = np.array([0.4, 0.8, 0.6]), 0.4
COD_AGES = np.arange(3, 10)
COD_KG = np.array([0.3, 0.7, 1.3, 2.1, 3.2, 4.5, 6.0])
COD_MATURE = np.array([0, 0, 0.05, 0.3, 0.6, 0.85, 0.95])
COD_AWAY = 0.25

NO_SURVEY = 2008
WITHOUT_LENGTHS = (2015, 2016, 2017)
COVERAGE = {2022: 0.7}
OWN_CV = {2026: 0.25, 2027: 0.12, 2028: 0.2, 2029: 0.15, 2030: 0.15}
STOMACHS, SERIES, SPAWNING_SURVEYS = range(2004, 2015), range(2010, 2031), range(2025, 2031)
SPAWNING_SURVEY_CV = 0.25


def winter(january, appetite, half, catch, power=1):
    """kt on the first of January to April, and what was eaten."""
    biomass, eaten, monthly = january, 0.0, [january]
    for share in (0, 0.3, 0.7):
        for step in range(6):
            meal = min(biomass, appetite / 6 * biomass**power / (half**power + biomass**power))
            biomass, eaten = biomass - meal, eaten + meal
            if step == 2:
                biomass = max(biomass - share * catch, 0.0)
        monthly.append(biomass)
    return monthly, eaten


def length_shares(mean, sd=1.1):
    density = np.exp(-(((LENGTHS - mean) / sd) ** 2) / 2)
    return density / density.sum()


def log_sd(cv):
    return np.sqrt(np.log(1 + cv**2))


def autoregression(rng, count, sd, correlation):
    values = [rng.normal(0, sd)]
    while len(values) < count:
        values.append(correlation * values[-1] + rng.normal(0, sd * np.sqrt(1 - correlation**2)))
    return np.array(values)


class Simulation:
    """`rows` has the tables, up to the tutorial's year, and `truth` what was not observed."""

    def __init__(self, seed=0):
        self.rng = rng = np.random.default_rng(seed)
        self.rows, self.truth = defaultdict(list), []
        years = np.arange(FIRST, TUTORIAL_YEAR + 1)
        knee, p = 0.04, TRUE
        departures = autoregression(
            rng, len(years), p["mortality_sd"], p["mortality_autocorrelation"]
        )
        usual = np.log(np.exp(p["typical_mortality"] / knee) - 1)
        mortality = knee * np.log(1 + np.exp(usual + departures / knee))
        own_sd = np.sqrt(p["recruitment_sd"] ** 2 - p["herring_effect"] ** 2)
        luck = autoregression(rng, len(years), own_sd, p["recruitment_autocorrelation"])
        luck += p["herring_effect"] * self.surroundings(years - 1)
        cod_levels = np.exp(autoregression(rng, len(years), 0.3, 0.8))

        adults, means = np.array([140.0, 35.0, 3.0]), USUAL_CM
        spawners = {FIRST - 1: 600.0, FIRST: 600.0}
        for year, m, chance, cod in zip(years, mortality, luck, cod_levels, strict=True):
            parents = spawners[year - 1]
            curve = p["max_recruitment"] * parents / (p["half_biomass"] + parents)
            age_1 = curve * np.exp(12 * p["typical_mortality"] + chance)
            means = self.grown(means, adults.sum())
            fish = np.array([n * length_shares(cm) for n, cm in zip(adults, means, strict=True)])
            mature = 1 / (
                1 + np.exp(4 * p["maturation_intensity"] * (p["maturing_length"] - LENGTHS))
            )
            maturing = (fish * mature * GRAMS).sum()
            surveyed = self.survey(year, np.vstack([age_1 * length_shares(9.0), fish]))
            catch = round(max(0.0, 0.2 * (surveyed - 700)))
            spawners[year + 1] = self.winter(year + 1, maturing * np.exp(-3 * m), catch, cod)
            self.note(year, maturing_biomass=maturing, natural_mortality=m)
            self.note(year - 2, recruitment=adults[0])
            scatter = np.exp(rng.normal(0, [p["survival_sd"] / 2, p["survival_sd"]]))
            older = (fish[:2] * (1 - mature)).sum(axis=1) * scatter * [1, p["old_survival"]]
            adults = np.array([age_1, *older]) * np.exp(-12 * m)

    def note(self, year, **values):
        self.truth += [(name, year, value) for name, value in values.items()]

    def add(self, table, **row):
        self.rows[table].append(row)

    def surroundings(self, year_classes):
        """The standardised herring of each year class. The temperature has no effect."""
        years = np.arange(year_classes[0], year_classes[-1] + 2)
        at_two = self.rng.lognormal(2.3, 1, len(years))
        for year, billions in zip(years, at_two, strict=True):
            self.add("herring_recruits", year=year, recruits_billions=billions)
            warmth = self.rng.normal(4.3, 0.4)
            for month in range(1, 13):
                usual = 0.9 * np.cos((month - 10) * np.pi / 6)
                self.add("kola_temperature", year=year, month=month, temperature_c=warmth + usual)
        herring = np.log(1 + at_two[:-1] + at_two[1:])
        return (herring - herring.mean()) / herring.std(ddof=1)

    def grown(self, last, stock):
        lead = (last - USUAL_CM)[[0, 0, 1]]
        surprise = self.rng.normal(0, LENGTH_SD, 3)
        surprise[1:] += TRUE["length_coupling"] * surprise[0]
        return USUAL_CM - CROWDING_CM * np.log((100 + stock) / 300) + PERSISTENCE * lead + surprise

    def survey(self, year, fish):
        """Record it, and give its kt above 14 cm."""
        if year == NO_SURVEY:
            return 0.0
        shared = self.rng.normal(0, log_sd(OWN_CV.get(year, TRUE["survey_cv"])))
        errors = np.exp(shared + self.rng.normal(0, [AGE_1_SD, AGE_SD, AGE_SD, AGE_SD]))
        seen = fish * (errors * [AGE_1_FOUND, 1, 1, 1])[:, None] * COVERAGE.get(year, 1)
        above = (seen * GRAMS)[:, LENGTHS > 14].sum()
        if year in COVERAGE:
            self.add("survey_coverage", year=year, covered_fraction=COVERAGE[year])
        if year in WITHOUT_LENGTHS:
            self.add("capelin_maturing", year=year, biomass_kt=above)
            for age, billions in enumerate(seen.sum(axis=1), start=1):
                self.add("capelin_at_age", year=year, age=age, number_billions=billions)
            return above
        for age, at in zip(*np.nonzero(seen > 1e-3 * seen.max(axis=1)[:, None]), strict=True):
            cell = {"year": year, "age": age + 1, "length_cm": LENGTHS[at]}
            counted = {"number_billions": seen[age, at], "weight_g": GRAMS[at]}
            self.add("capelin_survey", **cell, **counted, cv=OWN_CV.get(year))
        return above

    def winter(self, year, january, catch, cod_level):
        rng, p = self.rng, TRUE
        millions = 900 * cod_level * np.exp(-0.35 * (COD_AGES - 3))
        weights, away = COD_KG * np.exp(0.08 * np.sin(year)), COD_AWAY + 0.05 * np.cos(year)
        ability = (millions / 1000 * (1 - COD_MATURE) * (1 - away) * weights**0.801).sum()
        recorded = millions / rng.lognormal(-(log_sd(COD_CV) ** 2) / 2, log_sd(COD_CV))
        for age, n, kg, mature in zip(COD_AGES, recorded, weights, COD_MATURE, strict=True):
            stock = {"number_millions": n, "weight_kg": kg, "mature_fraction": mature}
            self.add("cod_at_age", year=year, age=age, **stock, svalbard_fraction=away)
        digestion = 24 * np.log(2) * np.exp(0.11 * p["winter_temperature"]) / 283
        kg_a_month = 30 * digestion * p["full_stomach_ratio"] ** 0.46
        appetite = 1000 * kg_a_month * ability * rng.lognormal(0, p["predation_sd"])
        monthly, eaten = winter(january, appetite, p["predation_half_biomass"], catch)
        self.add("capelin_catch", year=year, season="winter", catch_kt=catch)
        self.note(year, spawning_biomass=monthly[-1], consumption=eaten)

        fullness = eaten / (3000 * kg_a_month * ability) + p["immature_prey"]
        sampled = fullness * rng.lognormal(0, p["stomach_sd"])
        if year in STOMACHS:
            percent = 100 * p["full_stomach_ratio"] * sampled
            content = {"total_percent": percent + 1, "capelin_percent": percent}
            self.add("cod_stomachs", year=year, area="all", length_cm=55, n_stomachs=500, **content)
        if year in SERIES:
            factor = p["series_calibration"] * np.exp(p["series_sd"] * rng.standard_t(4))
            for age, kg in zip(COD_AGES, weights, strict=True):
                each = 3 * kg_a_month * sampled * factor * kg**0.801
                self.add("cod_consumption", year=year, age=age, capelin_kg=each)
        if year in SPAWNING_SURVEYS:
            found = p["spawning_survey_catchability"] * rng.lognormal(0, log_sd(SPAWNING_SURVEY_CV))
            survey = {"biomass_kt": monthly[2] * found, "cv": SPAWNING_SURVEY_CV}
            self.add("capelin_spawning_survey", year=year, **survey)
        return monthly[-1]

    def tables(self):
        """As they stand after the last survey, with a forecast of next winter's cod."""
        frames = {name: pd.DataFrame(rows) for name, rows in self.rows.items()}
        return {
            name: table[table.year <= LAST + (name == "cod_at_age")]
            for name, table in frames.items()
        }

    def known_values(self):
        rows = [*((name, None, value) for name, value in TRUE.items()), *sorted(self.truth)]
        return pd.DataFrame(rows, columns=["variable", "year", "value"]).astype({"year": "Int64"})

    def stox_report(self):
        """The tutorial's survey, as StoX 2 would write it."""
        cells = pd.DataFrame(self.rows["capelin_survey"]).query(f"year == {TUTORIAL_YEAR}")
        matrix = cells.pivot_table("number_billions", "length_cm", "age", fill_value=0)
        matrix = (matrix * 1e6).round().astype(int)
        grams = cells.groupby("length_cm").weight_g.first().round(2)
        tonnes = matrix.mul(grams, axis=0) / 1000

        def line(label, *figures):
            return f"{label:<18}|" + "".join(f"{figure or '-':>11}" for figure in figures)

        rule = "_" * 96
        ages = "".join(f"{age:>11}" for age in matrix)
        lines = [
            rule,
            "Variable: Abundance",
            "Stratum: TOTAL",
            "Data: SIMULATED",
            rule,
            f"{'age':>22}",
        ]
        lines += [f"{'LenGrp':<19}{ages}     Number    Biomass     Mean W"]
        lines += [f"{'(1E3)':>74}{'(1E3kg)':>11}{'(g)':>11}", rule]
        for cm, fish in matrix.iterrows():
            totals = (fish.sum(), f"{tonnes.loc[cm].sum():.1f}", f"{grams[cm]:.2f}")
            lines.append(line(f"{cm - 0.25:.1f}-{cm + 0.25:.1f}", *fish, *totals))
        by_age = (f"{value:.1f}" for value in tonnes.sum())
        lines += [rule, line("TSN(1000)", *matrix.sum(), matrix.sum().sum(), 0, 0)]
        lines += [line("TSB(1000 kg)", *by_age, 0, f"{tonnes.sum().sum():.1f}", 0), rule]
        return "\n".join(lines) + "\n"

    def super_individuals(self):
        """The same as StoX 4 would write it, but with one fish for each age and length."""
        cells = pd.DataFrame(self.rows["capelin_survey"]).query(f"year == {TUTORIAL_YEAR}")
        fish = (cells.number_billions * 1e9).round()
        table = pd.DataFrame(
            {
                "Survey": "SIMULATED",
                "Stratum": "Barents Sea",
                "SpeciesCategory": "Lodde",
                "DateTime": f"{TUTORIAL_YEAR}-09-15T12:00:00Z",
                "IndividualTotalLength": cells.length_cm - 0.25,
                "LengthResolution": 0.5,
                "IndividualAge": cells.age,
                "Abundance": fish.astype(int),
                "Biomass": (fish * cells.weight_g.round(2)).round().astype(int),
            }
        )
        return table.to_csv(sep="\t", index=False, quoting=QUOTE_NONNUMERIC, lineterminator="\n")

    def files(self):
        def as_text(table):
            return table.to_csv(index=False, float_format="%.4g", lineterminator="\n")

        tables = self.tables() | {"known_values": self.known_values()}
        texts = {f"data/example/{name}.csv": as_text(table) for name, table in tables.items()}
        imputed = f"BESS{TUTORIAL_YEAR}/output/baseline/ImputeSuperIndividuals"
        return texts | {
            f"tests/fixtures/samples/capelin_survey_{TUTORIAL_YEAR}.txt": self.stox_report(),
            f"docs/tutorial/{imputed}/SuperIndividualsData.txt": self.super_individuals(),
        }


if __name__ == "__main__":
    for name, text in Simulation().files().items():
        (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
        (ROOT / name).write_text(text, "utf-8", newline="\n")
