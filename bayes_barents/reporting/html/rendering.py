"""From sections to one self-contained HTML file."""

from collections.abc import Sequence
from pathlib import Path

import jinja2

from bayes_barents.reporting.document import Section
from bayes_barents.runtime.files import write_bytes
from bayes_barents.version import __version__


def render(
    title: str, data: str, sections: Sequence[Section], path: Path, is_sheet: bool = False
) -> Path:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bayes_barents.reporting.html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda content: type(content).__name__
    page = environment.get_template("report.html").render(
        title=title, data=data, sections=sections, version=__version__, is_sheet=is_sheet
    )
    write_bytes(path, page.encode())
    return path
