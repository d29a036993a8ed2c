"""Which slips in one year's real data go unnoticed, and how far they move `captool`'s advice."""

import sys
from pathlib import Path

import pandas as pd

import bayes_barents as bb

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from spoiling import FORMS, trials

# Surveys by length of a large stock, so that the advice can move either way.
YEARS = (2009, 2010, 2011)

data = bb.load_data("public")
fit = bb.fit("captool", data)
table = pd.concat(
    trials(data, year, form, fit, seed=year)[0].assign(year=year, form=form)
    for year in YEARS
    for form in FORMS
)
print(table.groupby(["year", "form"]).right_kt.first())
print(table[table.is_missed].to_string())
print(table.groupby("kind").agg({"slip": "size", "is_caught": "sum", "is_missed": "sum"}))
