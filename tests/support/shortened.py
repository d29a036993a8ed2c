"""Run a page's examples, with every fit and simulation cut short.

This shows that they run, and nothing about their figures. Its argument is the page.
"""

import contextlib
import re
import shlex
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

from bayes_barents.checks import dispatch
from bayes_barents.checks.calibration import check_calibration
from bayes_barents.checks.risk import check_risk
from bayes_barents.cli.commands import app
from bayes_barents.inference import engine, result
from bayes_barents.inference.nuts import transitions
from bayes_barents.models.movement import observations as trials
from bayes_barents.runtime import compiler, nesting

MOST = {"chains": 2, "tune": 100, "draws": 50, "max_extensions": 0}
SIZES = {"sequences": 20, "runs": 2, "individuals": 1000, "design_runs": 64}


def shorten():
    def loads(text):
        stated = tomllib.loads(text)
        for section in (stated.get("options", {}), stated.get("sampler", {})):
            section |= {key: size for key, size in (MOST | SIZES).items() if key in section}
        return stated

    def run(self, data, settings, *more, whole=engine.Engine.run, **named):
        return whole(self, data, settings.model_copy(update=MOST), *more, **named)

    nesting.tomllib = SimpleNamespace(loads=loads, TOMLDecodeError=tomllib.TOMLDecodeError)
    dispatch.check_calibration = lambda fit, _, *more: check_calibration(fit, 20, *more)
    dispatch.check_risk = lambda fit, _, *more: check_risk(fit, 2, *more)
    engine.Engine.run, result.criteria = run, lambda summary, divergences: []
    transitions.MAX_TREE_DEPTH, trials.FULL_SIZE = 5, 1800
    compiler.has_one_kernel = lambda: False


def commands_in(page):
    """The arguments of each command in its `sh` blocks, and any file that takes the output."""
    for block in re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for line in block.splitlines():
            command, _, file = line.partition(" > ")
            if (words := shlex.split(command, comments=True))[:1] == ["bayes-barents"]:
                yield words[1:], file.split("#")[0].strip()


def run_page(page):
    for arguments, file in commands_in(page):
        print("bayes-barents", *arguments, file=sys.stderr, flush=True)
        with contextlib.ExitStack() as stack:
            if file:
                output = stack.enter_context(Path(file).open("w", encoding="utf-8"))
                stack.enter_context(contextlib.redirect_stdout(output))
            assert not app(arguments, standalone_mode=False)
    for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        exec(block, {"__name__": "__main__"})


if __name__ == "__main__":
    sys.argv = sys.argv[1:]
    shorten()
    run_page(Path(sys.argv[0]))
