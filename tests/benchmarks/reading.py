"""Time and memory of reading and checking data, at the public size and at ten times that."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import rdata

import bayes_barents as bb

# The two tables that can grow tenfold. Together they hold two thirds of the public rows.
TABLES = ("capelin_survey", "survey_stations")


def enlarged(data, times):
    survey, stations = (data[name] for name in TABLES)
    jitter = np.random.default_rng(0).uniform(0.9, 1.1, (times, 1))
    return {
        "capelin_survey": pd.concat(
            survey.assign(area=f"area {n}", number_billions=survey.number_billions * j / times)
            for n, (j,) in enumerate(jitter)
        ).drop(columns=["sex", "cv"]),
        "survey_stations": pd.concat(
            stations.assign(lon=stations.lon + n / 1e6) for n in range(times)
        ),
    }


def save(table, path):
    table = table.reset_index(drop=True)
    if path.suffix == ".rda":
        rdata.write_rda(
            path, {"x": table.astype(dict.fromkeys(table.select_dtypes("str"), object))}
        )
    elif path.suffix == ".xlsx":
        table.to_excel(path, index=False)
    else:
        table.to_csv(path, index=False)


def measure(folder):
    """Once to warm up, once for the time, and once traced for the memory."""
    bb.check_data(folder).dataset()
    started = time.perf_counter()
    bb.check_data(folder)
    seconds = time.perf_counter() - started
    tracemalloc.start()
    bb.check_data(folder)
    print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)


def compare():
    public = bb.check_data("public").dataset()
    for suffix in (".csv", ".xlsx", ".rda"):
        for times in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                tables = enlarged(public, times)
                for name, table in tables.items():
                    save(table, Path(folder, name + suffix))
                line = [sys.executable, __file__, folder]
                seconds, megabytes = map(float, subprocess.check_output(line).split())
            rows = sum(map(len, tables.values()))
            print(f"{suffix:<6}{rows:>8,} rows {seconds:6.2f} s {megabytes:5.0f} MB", flush=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else compare()
