"""The built-in data set `papers`: the printed tables, turned into tidy ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.papers import paper_table, papers_year_classes
from bayes_barents.datasets.readers.reading import read_frame

_1982, _1990, _1994 = (
    "Hamre and Tjelmeland (1982)",
    "Bogstad and Tjelmeland (1990)",
    "Bogstad and Gjøsæter (1994)",
)

# A table's name, its source, and its rows.
_Tables = Iterator[tuple[str, str, pd.DataFrame]]


def papers_layer() -> Layer:
    layer = Layer("papers")
    for name, source, table in (*_from_1982(), *_from_1990(), *tables_of_1994()):
        layer.parts += read_frame(table, name, source, layer.problems)
    return layer


def _from_1982() -> _Tables:
    source = f"{_1982}, Table 4; the spawners are their estimates"
    yield "stock_recruitment", source, papers_year_classes()
    cells = paper_table("observations/1982_survey_1980").merge(
        paper_table("observations/1982_survey_1980_length_totals")
    )
    yield (
        "capelin_survey",
        f"{_1982}, Table 3",
        cells[["year", "age"]].assign(
            length_cm=cells.length_min_cm + 0.25,
            number_billions=cells.number_1e7 / 100,
            weight_g=(100 * cells.total_biomass_kt / cells.total_number_1e7).round(2),
        ),
    )
    # Table 3 has 1980 in full.
    ages = paper_table("observations/1982_survey_biomass").dropna().query("year != 1980")
    ages = ages.merge(paper_table("observations/1982_mean_length"), how="left")
    yield (
        "capelin_at_age",
        f"{_1982}, Table 2 and §3.4",
        ages[["year", "age"]].assign(
            number_billions=(1000 * ages.biomass_million_t / ages.mean_weight_g).round(2),
            weight_g=ages.mean_weight_g,
            mean_length_cm=ages.mean_length_cm,
        ),
    )
    catch = paper_table("observations/1982_catch")
    yield (
        "capelin_catch",
        f"{_1982}, Table 1",
        catch[["year"]].assign(season="all", catch_kt=catch.total_kt),
    )


def _from_1990() -> _Tables:
    march = paper_table("observations/1990_march_lengths").dropna().drop(columns="n_samples")
    yield "capelin_march_summary", f"{_1990}, Tables 21–22", march
    stomachs = paper_table("observations/1990_stomachs").dropna().drop(columns="table")
    yield "cod_stomach_means", f"{_1990}, Tables 23–32", stomachs
    run = paper_table("published/1990_spawning_biomass").merge(
        paper_table("published/1990_predation").query("case == 'working_group'")
    )
    january = run.spawning_biomass_kt * np.exp(run.total_mortality) / run.scaling
    yield (
        "assumed_capelin",
        f"{_1990}, Table 17, run backwards; their result, not an observation",
        run[["year"]].assign(biomass_kt=january.round(1)),
    )
    closed = run[run.total_mortality == run.natural_mortality]
    yield (
        "capelin_catch",
        f"{_1990}, Table 17, which has no fishing in 1987–88",
        closed[["year"]].assign(season="winter", catch_kt=0.0),
    )


def tables_of_1994() -> _Tables:
    source, stocks = f"{_1994}, Table 1", paper_table("observations/1994_stocks")
    # The paper dates the October stock by the spring that follows.
    maturing = {"year": stocks.year - 1, "biomass_kt": stocks.maturing_capelin_kt}
    yield "capelin_maturing", source, pd.DataFrame(maturing)
    caught = stocks[["year", "catch_kt"]].dropna().assign(season="autumn+winter")
    yield "capelin_catch", source, caught
    yield "cod_immature", source, stocks[["year"]].assign(biomass_kt=stocks.immature_cod_kt)
    settings = paper_table("published/1994_settings")
    planned = settings[["year"]].assign(catch_kt=settings.assumed_catch_kt).dropna()
    yield "planned_catch", f"{source}; assumed there, not observed", planned

    cells = paper_table("observations/1994_stomachs")
    # The group 20–29 holds cod from 20 cm up to 30 cm.
    cells["length_cm"] = (cells.pop("length_min_cm") + cells.pop("length_max_cm") + 1) / 2
    yield "cod_stomachs", f"{_1994}, Table 2", cells.fillna({"capelin_percent": 0.0})
