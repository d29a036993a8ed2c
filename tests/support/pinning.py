"""Pin what a model gives today: a small saved fit, its summary and advice, and its log density.

    python tests/support/pinning.py FOLDER MODEL...

A pin is made once, by the code that it pins, and never again.
"""

import json
import sys
import warnings
from pathlib import Path

import jax
import numpy as np
import pandas as pd
import xarray as xr

import bayes_barents as bb
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.runtime.graphs import without_compiler

# The second leaves a catch to advise where the first closes the fishery.
RULES = ({"escapement": 200, "risk": 0.05}, {"escapement": 100, "risk": 0.3})
# Advice needs a fit that is long enough to pass as converged.
ADVISING = ("assessment", "captool", "consumption")
OPTIONS = {
    "assessment": {"first_year": 2012, "last_autumn_fishery": 2016},
    "movement": {"design_runs": 64, "held_out": []},
}
OTHER_FORMS = {
    "assessment": [
        {"first_year": "auto"},
        {"predation": "type_3", "ogive": "14_cm", "herring": True, "temperature": True},
        {"last_year": 2020},
    ]
}
POINTS, MANTISSA_BITS = 3, 9


def invented_stations(rng):
    rows = []
    for year, month in ((y, m) for y in range(2010, 2015) for m in (2, 9)):
        lon, lat = rng.uniform(20, 45, 60).round(2), rng.uniform(71.5, 77, 60).round(2)
        warmth = (77 - lat) * 0.7 + rng.normal(0, 0.3, 60)
        fish = rng.lognormal(5, 1, (3, 60)).round()
        place = {"year": year, "month": month, "day": 15, "lon": lon, "lat": lat}
        sea = {"bottom_temperature_c": warmth.round(1), "pelagic_temperature_c": warmth.round(1)}
        names = ("immature_cod_per_nmi2", "mature_cod_per_nmi2", "capelin_backscatter")
        rows.append(pd.DataFrame(place | sea | dict(zip(names, fish, strict=True))))
    return pd.concat(rows)


def data_for(model):
    if model == "movement":
        cod = bb.load_data("example")["cod_at_age"]
        older = [cod.query("age == 9").assign(age=age) for age in (10, 11)]
        tables = {
            "survey_stations": invented_stations(np.random.default_rng(0)),
            "cod_at_age": pd.concat([cod, *older]).assign(f=0.3, m=0.2),
        }
        return bb.load_data(tables, base="example")
    if model == "assessment":
        catch = bb.load_data("example")["capelin_catch"].query("year <= 2016")
        return bb.load_data({"capelin_catch": catch.assign(season="all")}, base="example")
    return bb.load_data("example" if model == "captool" else "papers")


def log_density_of(model):
    """A function of the unconstrained values by name, and the values at which a sampler starts."""
    with without_compiler():
        flat = FlatModel(model)
        density = jax.jit(flat.log_density)

    def at(point):
        assert point.keys() == flat.slices.keys()
        return float(density(np.concatenate([point[name] for name in flat.slices]), flat.data))

    return at, {name: flat.start[piece] for name, piece in flat.slices.items()}


def densities(fit):
    rng, found = np.random.default_rng(0), []
    for options in [{}, *OTHER_FORMS.get(fit.model, [])]:
        at, start = log_density_of(bb.build(fit.spec, fit.data, options=options))
        points = [
            {n: (v + rng.uniform(-0.3, 0.3, v.shape)).round(2).tolist() for n, v in start.items()}
            for _ in range(POINTS)
        ]
        found.append({"options": options, "points": points, "values": [*map(at, points)]})
    return found


def rounded(values):
    if values.dtype != float:
        return values
    mantissa, exponent = np.frexp(values.to_numpy())
    return values.copy(
        data=np.ldexp(np.round(mantissa * 2**MANTISSA_BITS), exponent - MANTISSA_BITS)
    )


def shrunk(fit):
    """With fewer draws, of about three significant digits."""

    def thinned(group):
        if "draw" not in group.dims:
            return group
        count = 260 if fit.model in ADVISING and group.sizes["chain"] > 1 else 50
        group = group.isel(draw=slice(0, None, group.sizes["draw"] // count)).isel(
            draw=slice(count)
        )
        group = group if fit.model in ADVISING else group.isel(chain=slice(2))
        return group.assign_coords(draw=np.arange(count)).map(rounded, keep_attrs=True)

    tree = xr.DataTree.from_dict({name: thinned(fit.group(name)) for name in fit.idata.children})
    tree.attrs = fit.idata.attrs
    return bb.Fit(tree, fit.spec, fit.data)


def compress(path):
    with xr.open_datatree(path, engine="h5netcdf") as opened:
        tree = opened.load()
    packed = {"zlib": True, "complevel": 9, "shuffle": True}
    encoding = {
        node.path: {
            n: packed | {"chunksizes": v.shape} for n, v in node.data_vars.items() if v.size > 400
        }
        for node in tree.subtree
    }
    tree.to_netcdf(path, engine="h5netcdf", encoding=encoding)


def pin(model, folder):
    settings = (
        {"draws": 1600} if model in ADVISING else {"chains": 2, "draws": 200, "max_extensions": 0}
    )
    fit = bb.fit(model, data_for(model), options=OPTIONS.get(model), **settings)
    compress(shrunk(fit).save(folder) / "posterior.nc")
    fit = bb.load_fit(folder)
    if model in ADVISING:
        tables = [bb.advise(fit, **rule).table.assign(**rule) for rule in RULES]
        pd.concat(tables).to_csv(folder / "advice.csv", index=False)
    (folder / "log_density.json").write_text(json.dumps(densities(fit)) + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", bb.DataWarning)
    for name in sys.argv[2:]:
        print(name, flush=True)
        pin(name, Path(sys.argv[1], name))
