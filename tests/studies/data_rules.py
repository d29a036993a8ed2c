"""How often each rule for the newest data fires on the real series, each year taken as the last."""

from collections import defaultdict
from math import nan

import bayes_barents as bb
from bayes_barents.datasets.consistency.together import survey_doubts, winter_doubts
from bayes_barents.formatting import year_ranges

tables = dict(bb.load_data("public"))
surveys = sorted({*tables["capelin_at_age"].year})[1:]
winters = [year for year in tables["cod_immature"].year if year > surveys[0]]
by_age = {name: table for name, table in tables.items() if name != "capelin_survey"}
no_sizes = by_age | {
    "capelin_at_age": by_age["capelin_at_age"].assign(weight_g=nan, mean_length_cm=nan)
}
biomass = {name: table for name, table in by_age.items() if name != "capelin_at_age"}
for title, given, doubts, years in (
    ("The surveys as they are", tables, survey_doubts, surveys),
    ("Without lengths", by_age, survey_doubts, surveys),
    ("Without any sizes", no_sizes, survey_doubts, surveys),
    ("Only the biomass above 14 cm", biomass, survey_doubts, surveys),
    ("The winters", tables, winter_doubts, winters),
):
    print(f"\n{title}")
    fired = defaultdict(set)
    for year in years:
        for finding in doubts(given, year):
            fired[finding.rule].add(year)
    fired["any"] = {year for own in fired.values() for year in own}
    for rule, own in fired.items():
        print(f"{rule}: {len(own)} of {len(years)} in {year_ranges(years)}: {year_ranges(own)}")
