"""Which slips in one year's real data go unnoticed, and how far they move `captool`'s advice.

It checks about 400 spoilt data sets, which takes about a quarter of an hour.
"""

from functools import partial

import pandas as pd
from spoiling import FORMS, trials
from studies.toolkit import Results, figure, fitted, kept, loaded, study, table

# Surveys by length of a large stock, so that the advice can move either way.
YEARS = (2009, 2010, 2011)
MISTAKES = {
    "A whole column is 3, 10 or 1,000 times too large or too small": ["factor"],
    "One cell is too large or too small by the same factors": ["one row"],
    "The ages or the year are off by one": ["age", "year"],
    "A row is lost": ["lost row"],
    "A file is lost": ["lost file"],
}


def tried(year: int, form: str) -> pd.DataFrame:
    slips, _ = trials(loaded("public"), year, form, fitted("captool", "public"), seed=year)
    return slips.assign(year=year)


def in_words(slip: pd.Series) -> str:
    column, _, factor = slip.slip.partition(" × ")
    if factor:
        change = f"× {float(factor):,.0f}" if float(factor) > 1 else f"÷ {1 / float(factor):,.0f}"
        extent = "The whole column" if slip.kind == "factor" else "One cell of"
        return f"{extent} `{column}` {change}"
    return f"{slip.kind.capitalize()} {slip.slip}".strip()


@study("captool")
def spoilt_inputs() -> Results:
    slips = pd.concat(
        kept(f"spoilt inputs of {year}, {form}", partial(tried, year, form))
        for year in YEARS
        for form in FORMS
    )
    groups = {words: slips[slips.kind.isin(kinds)] for words, kinds in MISTAKES.items()}
    if sum(map(len, groups.values())) != len(slips):
        raise ValueError("A kind of slip has no row in the table.")
    missed = slips[slips.is_missed].sort_values(["kind", "year"], kind="stable")
    return {
        "counts": table(
            ["Mistake", "Tried", "Caught", "Missed"],
            (
                (words, len(own), own.is_caught.sum(), own.is_missed.sum())
                for words, own in groups.items()
            ),
        ),
        "missed": table(
            ["Survey", "Table", "Mistake", "Correct advice (kt)", "Advice with the mistake (kt)"],
            (
                (s.year, f"`{s.table}`", in_words(s), figure(s.right_kt), figure(s.advice_kt))
                for _, s in missed.iterrows()
            ),
            labels=3,
        ),
    }
