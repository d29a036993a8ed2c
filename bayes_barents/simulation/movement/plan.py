"""What `simulate movement` is asked for, and the sea and the rules that follow from that."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource
from bayes_barents.errors import DataWarning, InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.movement.data import idealised
from bayes_barents.models.movement.data.forcing import Forcing
from bayes_barents.models.movement.data.netcdf import fields_in
from bayes_barents.models.movement.data.stations import Stations
from bayes_barents.models.movement.data.stocks import Stocks, idealised_stocks, stocks_in
from bayes_barents.models.movement.dynamics.rules import BEST_PRESET
from bayes_barents.simulation.planning import settled
from bayes_barents.specification.definition import Settings, Specification

IDEALISED = "idealised"
_FROM_STATIONS = ("temperature", "depth", "capelin", "immature_cod", "mature_cod")


class Options(Settings):
    rule: Annotated[int, Field(ge=1, le=15)] | Literal["auto", "calibrated", "presets"]
    feeding: Literal["drawn", "paper"]
    runs: int = Field(ge=1, le=10_000)
    individuals: int = Field(ge=500, le=2_000_000)
    year: Annotated[int, Field(ge=1900, le=2200)] | Literal["auto"]
    forcing: Annotated[
        list[str], BeforeValidator(lambda f: [*map(str, f if isinstance(f, list | tuple) else [f])])
    ]


@dataclass(frozen=True)
class Plan:
    options: Options  # with `rule` settled
    spec: Specification
    given: Fit | None
    data: Dataset
    year: int | None  # of the first autumn, if the stocks are those of one
    forcing: Forcing
    stocks: Stocks
    origins: dict[str, str]  # of each field, and of the stocks
    notes: list[str]  # on what the forcing files have that was not read, or lack


def planned(
    changes: Mapping[str, Any], fits: Sequence[Fit], data: DataSource | None, seed: int | None
) -> Plan:
    options, spec, given, tables = settled(
        "movement", "movement", Options, changes, fits, data, seed, free=("random_search",)
    )
    has_stations = "survey_stations" in tables
    if options.rule == "auto":
        rule = "calibrated" if has_stations else BEST_PRESET
        options = options.model_copy(update={"rule": rule})
    if given and options.rule != "calibrated":
        raise InputError(f"options.rule={options.rule} would leave the given fit unused.")

    year = None if options.year == "auto" else options.year
    forcing, origins = idealised.forcing(), dict.fromkeys((*Forcing._fields, "stocks"), IDEALISED)
    stations = Stations(tables)
    if has_stations and (stations.years or year is None):
        year = max(stations.years, default=None) if year is None else year
        if year in stations.years:
            forcing, origins = (
                stations.forcing(year),
                origins | dict.fromkeys(_FROM_STATIONS, "stations"),
            )
        elif not options.forcing:
            raise InputError(
                f"The stations have the three surveys that a year needs from the autumns of "
                f"{year_ranges(stations.years) or 'no year'}. Set options.year to one, or give "
                "options.forcing."
            )
    fields, files, notes = fields_in(options.forcing, year)
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=4)
    has_stocks = year is not None and "cod_at_age" in tables
    if year is not None and not has_stocks and not options.forcing:
        raise InputError(
            f"options.year would have no effect: the data '{tables.name}' have neither stations "
            "nor cod by age, so the year is an idealised one."
        )
    stocks = stocks_in(tables, year) if year and has_stocks else idealised_stocks()
    origins |= files | ({"stocks": f"the data '{tables.name}'"} if has_stocks else {})
    dated = year if has_stocks else None
    forcing = forcing._replace(**fields)
    return Plan(options, spec, given, tables, dated, forcing, stocks, origins, notes)
