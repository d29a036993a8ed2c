"""Seeded damage to files of every kind that a reader of our own takes."""

import io
import re
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import stox_files as stox

import bayes_barents as bb

_FIXTURES = Path(__file__).parents[1] / "fixtures"
_WORDS = [
    *(
        "",
        " ",
        "NA",
        "-",
        "0",
        "-1",
        "-9",
        "1e308",
        "1e-320",
        "9" * 400,
        "nan",
        "inf",
        "1,5",
        "2031",
    ),
    *("Total", "TOTAL", "20+", "<6", "14-13", "#", '"', "|", "\n", "\t", ";", ",", "%", "٣", "²"),
    *("year", "age", "Norway", "winter", "Unknown", "Low", "cv", "N1", "B2", "Stratum: 2", "1900"),
]
_SHEET = """<d xmlns:office="{0}office:1.0" xmlns:table="{0}table:1.0" xmlns:text="{0}text:1.0">
<office:body><office:spreadsheet><table:table table:name="a">
<table:table-row><table:table-cell><text:p>year</text:p></table:table-cell>
<table:table-cell><text:p>catch_kt</text:p></table:table-cell></table:table-row>
<table:table-row table:number-rows-repeated="1">
<table:table-cell office:value-type="float" office:value="2031" table:number-columns-repeated="1"/>
<table:table-cell office:value-type="float" office:value="55"/></table:table-row>
</table:table></office:spreadsheet></office:body></d>""".format(
    "urn:oasis:names:tc:opendocument:xmlns:"
)


def originals(folder):
    """Each is a sound folder, of which the first file is damaged."""
    fish, by = stox.individuals(12), ["IndividualAge", "IndividualTotalLength"]
    reports = {
        f"ReportSuperIndividualsData_{amount}_2031.txt": stox.as_text(stox.report(fish, amount, by))
        for amount in ("Abundance", "Biomass")
    }
    bootstrap = stox.write_bootstrap(folder / "a.nc", fish, stox.age_factors(12)).read_bytes()
    texts = {
        "survey_2031.txt": (_FIXTURES / "samples" / "survey_stox.txt").read_text(),
        "SuperIndividualsData.txt": stox.as_text(fish),
        "survey.csv": "Year,Numbers,,Biomass,,Maturing (kt),Low,High\n,1,2,1,2,,,\n"
        "2030,128,65,330,750,400,300,600\n2031,410,95,1000,900,249,200,400\n",
        "tokt_2031.csv": "Lengde;1;2;Ukjent;Sum;Vekt (g)\n<6;30;-;-;30;0,5\n"
        "14,0-14,5;3;20;1;24;13\n20+;-;1;-;1;40\nSum;33;21;1;55;\n",
        "catch.csv": "Year,Winter,,Autumn,,Total\n,Norway,Russia,Norway,Russia,\n"
        "2031,33,22,4,1,60\n",
        "landings.txt": "season\tcountry\t2030\t2031\nwinter\tNorway\t3\t4\nwinter\tRussia\t5\t6\n",
        "numbers_at_age.txt": "Age 2029 2030 2031\n1 49 128 410\n2 61 65 95\n3 87 22 24\n",
        "cod.csv": "year,N3,N4,W3,W4,Mat3,Mat4\n2031,600,420,0.3,0.8,0,0.6\n"
        "2032,500,410,0.3,0.7,0,0.6",
        "capelin_age_correlation.csv": "year,age,other_age,correlation\n2031,1,2,0.4\n2031,2,3,0.7",
        "herring_survey.dat": "a\n102\nEggs\n2030 2031\n1 1 0 0\n-1 -1\n1 5 # a\n1 6\n"
        "Trawl\n2030 2031\n1 1 0.6 0.7\n1 2\n1 5 6\n1 7 8\n",
        "capelin_at_age.dat": "a\n1 2\n2030 2031\n1 2\n1\n128 65\n410 95\n",
        "catch.ods": _SHEET,
    }
    alone = [{name: text} for name, text in texts.items()]
    return [*alone, reports, dict(reversed(reports.items())), {"BootstrapData.nc": bootstrap}]


def damaged(content, rng):
    if isinstance(content, bytes):
        content = bytearray(
            content[: rng.integers(8, len(content)) if rng.random() < 0.1 else None]
        )
        for at in rng.integers(len(content), size=rng.integers(1, 12)):
            content[at] = rng.integers(256)
        return bytes(content)
    for _ in range(rng.integers(1, 4)):
        pieces = re.split(r"(\n)" if rng.random() < 0.25 else r'([\s,;|"]+)', content)
        one, other = rng.integers(len(pieces), size=2)
        match rng.integers(5):
            case 0:
                del pieces[one]
            case 1:
                pieces.insert(one, pieces[other])
            case 2:
                pieces[one], pieces[other] = pieces[other], pieces[one]
            case _:
                pieces[one - one % 2] = _WORDS[rng.integers(len(_WORDS))]
        content = "".join(pieces)
    return content[: rng.integers(len(content) + 1)] if rng.random() < 0.05 else content


def saved(name, content):
    if not name.endswith(".ods"):
        return content.encode() if isinstance(content, str) else content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("content.xml", content)
    return packed.getvalue()


def checked(files):
    """No library may warn, and whatever is read must be finite."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error"):
        for name, content in files.items():
            Path(folder, name).write_bytes(saved(name, content))
        check = bb.check_data(folder)
    for table in check.readable.values() if not check.errors else ():
        assert not np.isinf(table.select_dtypes("number")).any(axis=None)
    return check


def cases(seeds, folder):
    """Each seed, and its damaged files."""
    sound = originals(folder)
    for seed in seeds:
        files = dict(sound[seed % len(sound)])
        first = next(iter(files))
        yield seed, files | {first: damaged(files[first], np.random.default_rng(seed))}
