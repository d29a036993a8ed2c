"""Every tidy table, saved in the ways that people save tables, gives the same values."""

import csv
import io
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
from hypothesis import given, settings
from hypothesis import strategies as st

import bayes_barents as bb
from bayes_barents.datasets.readers.numbers import Notation
from bayes_barents.datasets.schemas import SCHEMAS

KEYS = {
    "year": [2029, 2030, 2032],
    "age": [3, 4, 5],
    "other_age": [1, 2],
    "month": [1, 2, 10],
    "day": [7],
    "lon": [21.5],
    "lat": [72.25],
    "season": ["winter", "autumn"],
    "fleet": ["Bar"],
    "series": ["trawl", "zooplankton"],
    "area": ["east", "Bear Island"],
    "sex": ["female", "male"],
    "coast": ["west", "east"],
    "stomach": ["a 1"],
    "replicate": ["r 1", "r 2"],
    "label": ["cold year", "warm year"],
}
# Where a column's own limits say too little.
RANGES = {
    "weight_g": (9, 16),
    "mean_length_cm": (13, 15),
    "total_percent": (4, 8),
    "capelin_percent": (0, 3),
    "number_billions": (1, 30),
    "number_millions": (50, 3000),
    "weight_kg": (0.3, 1.9),
    "n_stomachs": (1, 900),
    "capelin_g": (0, 30),
    "total_g": (30, 90),
    "cod_length_cm": (45, 55),
    "cod_weight_kg": (0.8, 1.9),
    "maturation_intensity": (0.5, 4),
    "maturing_length_cm": (13, 15),
    "mortality": (0, 0.2),
    "ratio": (1, 3),
    "correlation": (0.05, 0.3),
}
# Columns that must agree with each other, as a table has them.
BOUNDED = {
    "survey_coverage": {"low_fraction": (0.3, 0.6), "high_fraction": (0.7, 1)},
    "capelin_spawning_survey": {
        "biomass_kt": (300, 500),
        "low_kt": (100, 250),
        "high_kt": (600, 990),
    },
}
WIDE = {name: schema for name, schema in SCHEMAS.items() if schema.wide_value}


def invented(name, rng):
    schema = SCHEMAS[name]
    keys = {k: KEYS.get(k) for k in schema.key if not schema[k].optional}
    if "length_cm" in keys:
        keys["length_cm"] = [13.25, 14.25] if name.startswith("capelin") else [35.0, 45.0]
    if "area" in keys and schema["area"].kind == "integer":
        keys["area"] = [2, 5]
    table = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
    if name in BOUNDED:
        ranges = BOUNDED[name].items()
        return table.assign(**{c: rng.uniform(*span, len(table)).round(2) for c, span in ranges})
    for column in schema.values:
        if column.optional and rng.random() < 0.4 and name != "herring_at_age":
            continue
        if column.choices:
            table[column.name] = rng.choice(column.choices, len(table))
            continue
        scale = column.scale
        usual = (scale.low + 0.1, scale.high / 2) if scale else (0.01, column.at_most or 5000)
        values = rng.uniform(*RANGES.get(column.name, usual), len(table))
        table[column.name] = values.round(0 if column.kind == "integer" else rng.integers(2, 5))
    return table


@st.composite
def habits(draw):
    delimiter = draw(st.sampled_from([",", ";", "\t", " ", "xlsx"]))
    return {
        "delimiter": delimiter,
        "decimal": "." if delimiter == "," else draw(st.sampled_from(".,")),
        "thousands": draw(st.sampled_from(["", "\u00a0"] + [" "] * (delimiter != " "))),
        "encoding": draw(
            st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1251"])
        ),
        "newline": draw(st.sampled_from(["\n", "\r\n", "\r"])),
        "case": draw(st.sampled_from([str.lower, str.upper, str.title])),
        **{name: draw(st.booleans()) for name in ("title", "gaps", "footnote", "padded", "quoted")},
    }


def save(table, path, habit, rng):
    def written(value, name):
        if isinstance(value, str) or (habit["delimiter"] == "xlsx" and not habit["quoted"]):
            return value
        text = f"{value:,.10g}" if name != "year" else str(value)
        text = text.replace(",", habit["thousands"]).replace(".", habit["decimal"])
        return f" {text} " if habit["padded"] and habit["delimiter"] != " " else text

    table = table[rng.permutation(table.columns)].sample(frac=1, random_state=rng)
    rows = [[habit["case"](name) for name in table]]
    rows += [[*map(written, row, table)] for row in table.astype(object).itertuples(index=False)]
    word = "Мойва" if habit["encoding"] == "cp1251" else "Høsttokt"
    if habit["gaps"]:
        rows.insert(2, [""] * table.shape[1] if habit["delimiter"] != " " else [])
    if habit["title"]:
        rows = [[f"{word} 2032"], [], *rows]
    if habit["footnote"]:
        rows += [[], [f"* {word}, preliminary"]]
    if habit["delimiter"] == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path.with_suffix(".xlsx"))
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if habit["quoted"] else csv.QUOTE_MINIMAL
    writer = csv.writer(
        text, delimiter=habit["delimiter"], lineterminator=habit["newline"], quoting=quoting
    )
    writer.writerows(rows)
    return path.with_suffix(".csv").write_bytes(text.getvalue().encode(habit["encoding"]))


def assert_read_or_truly_ambiguous(check, name, table):
    if check.errors:
        assert all("between thousands" in error.message for error in check.errors), check.errors
        return
    key = [column for column in SCHEMAS[name].key if column in table]
    pd.testing.assert_frame_equal(
        check.readable[name][table.columns],
        table.sort_values(key, ignore_index=True),
        check_dtype=False,
        check_exact=True,
    )


@pytest.mark.parametrize("name", SCHEMAS)
@settings(max_examples=20)
@given(habit=habits(), seed=st.integers(0, 1000))
def test_a_long_table_reads_alike_however_it_is_saved(name, habit, seed):
    rng = np.random.default_rng(seed)
    table = invented(name, rng)
    with tempfile.TemporaryDirectory() as folder:
        save(table, Path(folder, name), habit, rng)
        assert_read_or_truly_ambiguous(bb.check_data(folder), name, table)


@pytest.mark.parametrize("name", sorted({*WIDE} - {"cod_at_age"}))
@settings(max_examples=12)
@given(habit=habits(), seed=st.integers(0, 1000), prefix=st.sampled_from(["", "age", "Age_"]))
def test_a_wide_table_reads_as_the_long_one(name, habit, seed, prefix):
    schema, rng = SCHEMAS[name], np.random.default_rng(seed)
    across = next(column for column in ("age", "month", "season") if column in schema.key)
    table = invented(name, rng)
    by_row = [column for column in schema.key if column in table and column != across]
    table = table[[*by_row, across, schema.wide_value]]
    if name == "capelin_survey":
        table, by_row = table.assign(weight_g=table.length_cm), [*by_row, "weight_g"]
    wide = table.pivot(index=by_row, columns=across, values=schema.wide_value)
    wide.columns = [f"{prefix * (across == 'age')}{level}" for level in wide]
    with tempfile.TemporaryDirectory() as folder:
        save(wide.reset_index(), Path(folder, name), habit, rng)
        assert_read_or_truly_ambiguous(bb.check_data(folder), name, table)


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_table_reads_alike_from_r_a_dataframe_and_its_own_export(name, tmp_path):
    table = invented(name, np.random.default_rng(1))
    plain = table.astype(dict.fromkeys(table.select_dtypes("str"), object))
    rdata.write_rda(tmp_path / f"{name}.rda", {"saved": plain})
    from_frame = bb.check_data({name: table})
    exported = bb.export_data(from_frame.dataset(), tmp_path / "export")
    for check in (from_frame, bb.check_data(tmp_path), bb.check_data(exported)):
        assert not check.errors
        assert_read_or_truly_ambiguous(check, name, table)


@given(
    values=st.lists(st.decimals(0, 10**7, places=3), min_size=1, max_size=4),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", " "), (",", "."), (".", "'")]),
    strip=st.booleans(),
)
@settings(max_examples=400)
def test_a_number_is_read_rightly_or_refused(values, marks, strip):
    texts = [f"{value.normalize() if strip else value:,f}" for value in values]
    texts = [text.translate({ord("."): marks[0], ord(","): marks[1]}) for text in texts]
    notation = Notation(texts, ";")
    for text, value in zip(texts, values, strict=True):
        assert Notation(texts, ";", marks[0]).read(text) == float(value)
        try:
            found = notation.read(text)
        except ValueError:
            assert len(text) <= 7, "only the likes of 123,456 are ambiguous"
        else:
            assert found == float(value)
