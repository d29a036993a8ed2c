import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli import output
from bayes_barents.cli.commands import app
from bayes_barents.errors import Notice


@pytest.fixture(autouse=True)
def _as_by_default(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "warnoptions", [])
    monkeypatch.chdir(tmp_path)


def told(*arguments):
    return CliRunner().invoke(app, arguments).stderr


def flags_of(command, words=()):
    yield from ((words, one) for one in command.params if one.opts[0].startswith("--") and words)
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags_of(inner, (*words, name))


def test_every_flag_that_takes_one_value_warns_if_it_is_repeated():
    found = [*flags_of(typer.main.get_command(app))]
    assert {("data", "fetch"), ("fit",)} <= {words for words, _ in found}
    for words, option in found:
        flag, is_single = option.opts[0], not (option.multiple or option.is_flag)
        twice = [flag, flag] if option.is_flag else [flag, "1", f"{flag}=2"]
        warning = f"Warning: {flag} takes one value, and is given 2 times. Only the last, 2, is"
        assert (warning in told(*words, *twice, "--help")) == is_single, (words, flag)


def test_a_value_that_looks_like_a_flag_is_no_repeat_but_a_key_set_twice_is():
    assert "Warning" not in told("advise", "nowhere", "--contact", "--risk", "--risk", "0.1")
    twice = ("--set", "sampler.seed=1", "--set", "sampler.seed=-2")
    assert "Warning: --set gives sampler.seed more than once" in told("fit", "recruitment", *twice)


def test_a_path_that_misleads_about_the_report_is_warned_of(capsys):
    simulation = bb.load_simulation(Path(__file__).parents[1] / "fixtures/strategy_format_1")
    with pytest.warns(UserWarning, match=r"report\.pdf: a report is always HTML"):
        assert bb.report(simulation, "report.pdf").is_file()
    with output.writing_in(Path("mine.html")):
        assert "mine.html will be a folder" in capsys.readouterr().err


def test_libraries_messages_go_to_a_file_and_our_own_to_the_terminal(capsys):
    with output.exit_statuses():
        np.log(np.zeros(1))
        warnings.warn("of a library", UserWarning, stacklevel=1)
        logging.getLogger("jax").warning("in a log")
        for _ in range(2):
            warnings.warn("Our own.", Notice, stacklevel=1)
    own, pointer = capsys.readouterr().err.splitlines()
    assert own == "Warning: Our own."
    kept = Path(pointer.partition("fault: ")[2]).read_text("utf-8")
    assert all(text in kept for text in ("divide by zero", "of a library", "in a log"))
