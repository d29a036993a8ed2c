"""How often each rule for the newest data fires on the real series, each year taken as the last."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import nan

import pandas as pd
from studies.toolkit import Results, bold, loaded, study, table

from bayes_barents.datasets.consistency.finding import Finding, Tables
from bayes_barents.datasets.consistency.together import survey_doubts, winter_doubts

Doubts = Callable[[Tables, int], Iterator[Finding]]
Rules = Mapping[str, tuple[str, str]]

# By the rule's name in the package: what it looks at, and what it accepts.
OF_THE_SURVEY: Rules = {
    "fish found again": (
        "The fish of age 2 and older, as a share of all fish in the survey before",
        "12–120%",
    ),
    "one cohort": (
        "One cohort, as a share of the same cohort in the survey before",
        "10–200% at age 2, 5–100% at age 3, and 0.3–60% at age 4",
    ),
    "age 1": ("The number of fish at age 1", "Up to twice the largest earlier number"),
    "missing age": ("An age with no fish, when an older age has fish", "Never"),
    "size at age": (
        "The mean length and weight at ages 1–3, if there are ten or more earlier years",
        "Up to 1 cm, or a factor of 1.3 in weight, beyond the range of those years",
    ),
    "a cohort shrinks": ("The mean length and weight of a cohort", "No less than a year before"),
    "one class": (
        "A length class that departs from its neighbours by over 5% of the maturing biomass",
        "Within a factor of 2 of the neighbours in numbers, and of 1.3 in weight",
    ),
    "cut off": ("The longest length class", "Up to 5% of the maturing biomass"),
    "maturing and ages": (
        "A stated maturing biomass, divided by the one that the numbers at age imply",
        "0.6–1.6 if the ages have mean lengths or weights, and otherwise 0.3–2.5. It must also "
        "be less than the whole stock.",
    ),
}
OF_THE_WINTER: Rules = {
    "cod biomass": ("The biomass of immature cod", "Within a factor of 1.7 of the year before"),
    "a cohort of cod": (
        "A cohort of cod at ages 4–8, as a share of the same cohort a year before",
        "30–130%",
    ),
    "no cod at an age": ("The number of cod at each of ages 3–8", "Given, and above 0"),
    "cod recruits": (
        "The number of cod at age 3",
        "Up to a factor of 2 beyond the range of earlier years",
    ),
    "cod weight": (
        "The weight of cod at each of ages 3–8",
        "Within a factor of 1.7 of the year before",
    ),
    "cod maturity": ("The proportion of cod mature at each age", "Within 0.35 of the year before"),
    "March": ("The spawning survey, as a share of October's maturing biomass", "10–100%"),
    "planned": ("A planned catch", "Up to October's maturing biomass"),
}


def fired(doubts: Doubts, tables: Tables, years: Sequence[int]) -> dict[str, set[int]]:
    found = defaultdict(set)
    for year in years:
        for finding in doubts(tables, year):
            found[finding.rule].add(year)
    return found


def counted(years: set[int]) -> str:
    return f"{len(years)} ({', '.join(map(str, sorted(years)))})" if years else "0"


def rules_table(rules: Rules, found: Mapping[str, set[int]], years: Sequence[int], of: str) -> str:
    if unlisted := found.keys() - rules.keys():
        raise ValueError(f"The manual has no row for the rules {sorted(unlisted)}, which fired.")
    rows = [(*words, counted(found.get(rule, set()))) for rule, words in rules.items()]
    rows.append((bold("Any of these"), "", bold(len(set().union(*found.values())))))
    span = f"Warnings in the {len(years)} {of} of {years[0]}–{years[-1]}"
    return table(["What is checked", "What is accepted", span], rows, labels=3)


def found_again_sentence(ages: pd.DataFrame) -> str:
    older, every = (ages[ages.age >= age].groupby("year").number_billions.sum() for age in (2, 1))
    shares = older / every.rename(lambda year: year + 1)
    return (
        f"In the public data, a survey's fish of age 2 and older number between {shares.min():.0%} "
        f"and {shares.max():.0%} of all the fish in the survey before."
    )


@study()
def data_rules() -> Results:
    tables = dict(loaded("public"))
    ages = tables["capelin_at_age"]
    surveys = sorted({*ages.year})[1:]
    winters = [year for year in tables["cod_immature"].year if year > surveys[0]]
    by_age = {name: rows for name, rows in tables.items() if name != "capelin_survey"}
    no_sizes = by_age | {"capelin_at_age": ages.assign(weight_g=nan, mean_length_cm=nan)}
    biomass = {name: rows for name, rows in by_age.items() if name != "capelin_at_age"}
    stated = "The stated maturing biomass against the ages", "maturing and ages"
    less_detail = (
        ("Numbers and sizes at age, and the maturing biomass", by_age, *stated),
        ("Numbers at age, and the maturing biomass", no_sizes, *stated),
        ("Only the maturing biomass", biomass, "The change in the maturing biomass", "biomass"),
    )
    return {
        "survey": rules_table(
            OF_THE_SURVEY, fired(survey_doubts, tables, surveys), surveys, "surveys"
        ),
        "less_detail": table(
            ["Each survey is given as", "Rule", f"Warnings in the {len(surveys)} surveys"],
            (
                (form, words, counted(fired(survey_doubts, given, surveys)[rule]))
                for form, given, words, rule in less_detail
            ),
            labels=3,
        ),
        "found_again": found_again_sentence(ages),
        "winter": rules_table(
            OF_THE_WINTER, fired(winter_doubts, tables, winters), winters, "winters"
        ),
    }
