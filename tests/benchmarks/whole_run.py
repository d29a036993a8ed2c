"""Time and memory of `bayes-barents run`, cold and then warm. Run it on an idle machine."""

import tempfile

from timing import COMMAND, timed

with tempfile.TemporaryDirectory() as folder:
    for name, arguments in (
        ("run, cold", ["run", "--out", "cold"]),
        ("run, warm", ["run", "--out", "warm"]),
        ("--help", ["--help"]),
    ):
        cost = timed([COMMAND, *arguments], folder)
        print(f"{name:<10} {cost.seconds:6.1f} s, {cost.gb:.2f} GB", flush=True)
