"""The tables of docs/captool-results.md, but for that of `check risk`. It needs the public data."""

import pandas as pd

import bayes_barents as bb

DATA = bb.load_data("public")
OFFICIAL = DATA["official_advice"].set_index("year")
pd.set_option("display.width", 200, "display.max_columns", None, "display.max_rows", None)


def beside_official(year: int, data: bb.Dataset = DATA, **options: float) -> None:
    fit = bb.fit("captool", data, last_year=year - 1, options=options)
    caught = OFFICIAL.advice_kt[year]
    print(year, options, "Official:", caught, bb.advise(fit, catches=[caught]), flush=True)


def with_table(name: str, **columns: object) -> bb.Dataset:
    return bb.load_data({name: pd.DataFrame(columns)}, base="public")


# The public data have nothing of the survey of 2024, and of 2025 only this published figure.
for winter in (2021, 2022, 2023, 2024):
    beside_official(winter)
beside_official(
    2026, with_table("capelin_maturing", year=[2025], biomass_kt=OFFICIAL.maturing_kt[2026])
)

# What the gaps of 2022 to 2024 may come from.
for cv in (0.1, 0.3):
    beside_official(2022, survey_cv=cv)
    beside_official(2024, survey_cv=cv)
for share in (0.8, 0.7):
    print("Coverage of", share)
    beside_official(2023, with_table("survey_coverage", year=[2022], covered_fraction=share))

theirs, ours = bb.fit("captool", DATA), bb.fit("assessment", DATA)
before = bb.fit("assessment", DATA, last_year=2022, options={"coming_cod": True})
print(theirs.summary().iloc[:, :11].round(3))
print(bb.bridge(theirs, ours, labels=("captool", "assessment")))
print(bb.bridge(before, ours, labels=("2023", "2024")))
for fit in (before, ours):
    print("October 2022:", bb.estimate(fit.draws("maturing_biomass").query("year == 2022").value))
for fit in (theirs, ours, before):
    print(fit, bb.uncertainty_costs(fit), sep="\n", flush=True)

print(bb.simulate("strategy", fits=ours).rules().round(3))
past = ours.draws("spawning_biomass").query("1989 <= year <= 2022")
official = DATA["official_spawning_biomass"].query("1989 <= year <= 2022").biomass_kt
print("Under B_lim in 1989–2022:", (past.value < 68).mean(), "By ICES:", (official < 68).mean())
