"""One year's inputs, spoilt one at a time, and whether the data check notices."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import bayes_barents as bb

FACTORS = (3, 10, 1000, 1 / 3, 1 / 10, 1 / 1000)
# The tables that a user gives for a year, and how many years after the survey each is dated.
FORMS = {
    "by length": {"capelin_survey": 0, "cod_at_age": 1, "capelin_catch": 0},
    "by age": {"capelin_at_age": 0, "capelin_maturing": 0, "cod_immature": 1, "capelin_catch": 0},
}
AMOUNTS = {
    "capelin_survey": ("number_billions", "weight_g"),
    "capelin_at_age": ("number_billions", "weight_g"),
    "capelin_maturing": ("biomass_kt", "cv"),
    "cod_at_age": ("number_millions", "weight_kg"),
    "cod_immature": ("biomass_kt",),
    "capelin_catch": ("catch_kt",),
}
BASE_YEARS = 14


def split(data, year, form, folder):
    """A base in `folder` that ends a year earlier, and the tables of the survey year itself."""
    lags = {name: lag for tables in FORMS.values() for name, lag in tables.items()}
    earlier = {
        name: data[name][data[name].year.between(year - BASE_YEARS, year + lag - 1)]
        for name, lag in lags.items()
    }
    bb.export_data(earlier, folder)
    return {name: data[name].query(f"year == {year + lag}") for name, lag in FORMS[form].items()}


def slips(own, rng):
    """Each as its kind, its table, a label, and the spoilt table or None."""
    for name, table in own.items():
        for column in (c for c in AMOUNTS[name] if (table[c] > 0).any()):
            for factor in FACTORS:
                scaled = table.assign(**{column: table[column] * factor})
                yield "factor", name, f"{column} × {factor:.3g}", scaled
                if len(table) > 1:
                    one = table[column].where(table.index != chosen(table, rng), scaled[column])
                    yield "one row", name, f"{column} × {factor:.3g}", table.assign(**{column: one})
        for shift in (-1, 1):
            yield "year", name, f"{shift:+}", table.assign(year=table.year + shift)
            if "age" in table:
                yield "age", name, f"{shift:+}", table.assign(age=table.age + shift)
        if len(table) > 1:
            for _ in range(3):
                yield "lost row", name, "", table.drop(chosen(table, rng))
        yield "lost file", name, "", None


def chosen(table, rng):
    """A row, by its biomass, since a slip in an empty one would be no test."""
    kt = table.filter(regex="^(number|weight|catch)_").prod(axis=1)
    return rng.choice(table.index, p=kt / kt.sum())


def trials(data, year, form, fit, seed, share=1.0):
    """For that `share` of the slips: is it caught, and if not, what advice does `captool` give?"""

    def advice(check):
        return bb.advise(bb.Fit(fit.idata, fit.spec, check.dataset(), fit.summary())).catch_kt

    def messages(check):
        return {problem.message for problem in check.problems}

    rng, rows = np.random.default_rng(seed), []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", bb.DataWarning)
        base = Path(folder, "base")
        own = split(data, year, form, base)
        clean = bb.check_data(own, base=base)
        right = advice(clean)
        for kind, name, label, table in [*slips(own, rng)]:
            if rng.random() < share:
                given = {n: t for n, t in (own | {name: table}).items() if t is not None}
                check = bb.check_data(given, base=base)
                is_caught = bool(messages(check) - messages(clean))
                rows.append((kind, name, label, is_caught, np.nan if is_caught else advice(check)))
    table = pd.DataFrame(rows, columns=["kind", "table", "slip", "is_caught", "advice_kt"])
    moved = (table.advice_kt - right).abs() > max(20, 0.1 * right)
    maturing = clean.readable["capelin_maturing"].biomass_kt.iloc[-1]
    return table.assign(right_kt=right, maturing_kt=maturing, is_missed=moved), clean
