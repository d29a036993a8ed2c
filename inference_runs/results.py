"""Remake the manual's result tables and figures, and put them into its pages.

A run that was stopped goes on where it was: it passes over each study that the present code has
made, and finds the fits of an unfinished one in inference_runs/out/.
"""

import argparse
import hashlib
import inspect
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from studies import manual
from studies.toolkit import ROOT, STUDIES, package_checksum

import bayes_barents as bb


def find_studies() -> None:
    """Those in tests/studies/ measure the package's own checks, and so look inside it."""
    sys.path += [str(ROOT / "tests" / "studies"), str(ROOT / "tests" / "support")]
    for path in sorted((ROOT / "inference_runs" / "studies").glob("[a-z]*.py")):
        import_module(f"studies.{path.stem}")
    for path in sorted((ROOT / "tests" / "studies").glob("*.py")):
        import_module(path.stem)


def code_of(name: str) -> str:
    source = Path(inspect.getfile(STUDIES[name].run)).read_bytes()
    return hashlib.sha256(package_checksum().encode() + source).hexdigest()[:12]


def chosen(names: list[str]) -> list[str]:
    known = {name: {name, *study.models} for name, study in STUDIES.items()}
    for unknown in {*names}.difference(*known.values()):
        raise SystemExit(f"No model or study is named {unknown}. --list shows them.")
    return [name for name, own in known.items() if not names or own & {*names}]


def show(name: str) -> None:
    record, models = manual.stored(name), ", ".join(STUDIES[name].models)
    made = f"{record['made']} {record['minutes']:5.1f} min" if record else "never made"
    print(f"{name:<34} {made:<20} {models}", "OUTDATED" * manual.is_outdated(name))


def remake(name: str) -> None:
    print(f"== {name}", flush=True)
    started, code = time.perf_counter(), code_of(name)
    results = STUDIES[name].run()
    manual.store(name, results, code, (time.perf_counter() - started) / 60)
    print(*(text for text in results.values() if isinstance(text, str)), sep="\n\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="models or studies [default: all]")
    parser.add_argument("--outdated", action="store_true", help="only those of an older revision")
    parser.add_argument("--list", action="store_true", help="show the studies, and run none")
    parser.add_argument("--pages", action="store_true", help="only copy the results into the pages")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, for the refits")
    arguments = parser.parse_args()
    find_studies()
    names = [n for n in chosen(arguments.names) if manual.is_outdated(n) or not arguments.outdated]
    if arguments.list:
        for name in names:
            show(name)
        return
    with bb.workers(arguments.scheduler):
        for name in [] if arguments.pages else names:
            if manual.stored(name).get("code") != code_of(name):
                remake(name)
                with suppress(SystemExit):  # a page may wait for a later study too
                    manual.update_pages()
    manual.update_pages()


if __name__ == "__main__":
    main()
