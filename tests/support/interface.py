"""All that a program can rely on, as a list of lines. Run this file to record a release's.

python tests/support/interface.py > tests/fixtures/release_N/interface.txt
"""

import dataclasses
import inspect
import re
import tomllib
from pathlib import Path

import typer

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.datasets.schemas import SCHEMAS

ROOT = Path(bb.__file__).parents[1]

# Of the first release's result files. New columns may follow them.
COLUMNS = {
    "summary": "variable year group unit mean sd q05 q25 q50 q75 q95 r_hat ess_bulk ess_tail",
    "advice": "basis year catch_kt ssb_q05 ssb_q50 ssb_q95 p_above_escapement",
    "equilibria": "case pattern variable spawning_biomass_kt q05 q50 q95",
    "escapements": "pattern escapement_kt expected_yield_kt yield_q05 yield_q95 "
    "expected_spawning_biomass_kt p_below_limit p_closed",
    "rules": "rule kind cod_f escapement_kt minimum_quota_kt capelin_catch_kt capelin_catch_q05 "
    "capelin_catch_q50 capelin_catch_q95 capelin_catch_variability capelin_spawners_kt "
    "cod_catch_kt cod_catch_q05 cod_catch_q50 cod_catch_q95 cod_catch_variability "
    "cod_spawners_kt p_closed p_below_limit p_below_limit_when_open collapse_risk "
    "extinction_risk catch_share_in_record_years ",
    "problems": "severity table file rows column years message",
    "retro": "last_year variable year q05 q50 q95 final converged revision",
    "hindcast": "year observed_kt q05 q50 q95 inside log_error naive_log_error crps converged "
    "advice_kt p_unfished catch_taken_kt",
    "sensitivity": "kind change catch_kt p_above_escapement ssb_q05 ssb_q50 ssb_q95 pareto_k",
    "calibration": "variable year group label title main coverage_50 coverage_90 bias spread "
    "p_value finding",
}


def has_released_columns(name, table):
    columns = COLUMNS[name].split()
    return [*table.columns[: len(columns)]] == columns


def arguments(name, function):
    """An argument that can be given by position is listed with its position."""
    for at, one in enumerate(inspect.signature(function).parameters.values()):
        place = "" if one.kind == one.KEYWORD_ONLY else f" at {at}"
        is_plain = one.default is None or isinstance(one.default, int | float | str | tuple)
        default = (
            "" if one.default is one.empty else f" = {one.default!r}" if is_plain else " = ..."
        )
        yield f"argument {name}({one.name}{default}){place}"


def exports():
    for name in bb.__all__:
        yield f"export {name}"
        value = getattr(bb, name)
        if inspect.isfunction(value) or (
            inspect.isclass(value) and not issubclass(value, Exception)
        ):
            yield from arguments(name, value)
        if inspect.isclass(value) and not issubclass(value, Exception):
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            for member in sorted({*dir(value), *(field.name for field in fields)}):
                if not member.startswith("_"):
                    yield f"member {name}.{member}"
                    if inspect.isfunction(method := getattr(value, member, None)):
                        yield from arguments(f"{name}.{member}", method)


def flags(command, words):
    for one in command.params:
        yield from (f"flag {words} {flag}" for flag in one.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{words} {name}")


def settings():
    for path in sorted((ROOT / "models").glob("*.toml")):
        stated = tomllib.loads(path.read_text("utf-8"))
        for section in ("options", "sampler", "priors"):
            yield from (f"setting {path.stem} {section}.{key}" for key in stated.get(section, ()))


def lines():
    return [
        *exports(),
        *flags(typer.main.get_command(app), "bayes-barents"),
        *settings(),
        *(f"input {name}.{c.name}" for name, schema in SCHEMAS.items() for c in schema.columns),
    ]


if __name__ == "__main__":
    paths = re.findall(r"^::: (\S+)", (ROOT / "docs" / "api.md").read_text("utf-8"), re.MULTILINE)
    print(*lines(), *(f"path {path}" for path in paths), sep="\n")
