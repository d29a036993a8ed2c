"""From sections to one self-contained HTML file."""

import math
from collections.abc import Sequence
from pathlib import Path

import jinja2

from bayes_barents.reporting.document import Alert, Bullets, Figure, Section, Table
from bayes_barents.runtime.files import write_bytes
from bayes_barents.version import __version__

# A printed sheet, as report.css lays it out in a wide font, in lines of its text.
_LINES_A_PAGE, _LINES_A_ROW, _LINES_A_ROW_OF_PANELS, _LETTERS_A_LINE = 75, 1.2, 11.5, 130
_SMALLEST = 0.72


def render(
    title: str, data: str, sections: Sequence[Section], path: Path, issued: str = ""
) -> Path:
    """A page with the date that it was `issued` is a sheet, which prints on one page."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bayes_barents.reporting.html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda content: type(content).__name__
    page = environment.get_template("report.html").render(
        title=title,
        data=data,
        sections=sections,
        version=__version__,
        issued=issued,
        shrunk=_shrunk(sections),
    )
    write_bytes(path, page.encode())
    return path


def _shrunk(sections: Sequence[Section]) -> float:
    """The scale at which a sheet with many alerts or options still prints on one page."""
    blocks = [block for section in sections for block in section.blocks]
    lines, texts = 1.6 * len(blocks), []
    for content in (content for block in blocks for content in block.contents):
        if isinstance(content, Table):
            lines += _LINES_A_ROW * (len([*content.rows]) + 2)
        elif isinstance(content, Figure):
            lines += _LINES_A_ROW_OF_PANELS * math.ceil(len(content.panels) / 2)
        texts += [content.caption] if isinstance(content, Table | Figure) else []
        texts += [content.text] if isinstance(content, Alert) else []
        texts += content.items if isinstance(content, Bullets) else []
    lines += sum(math.ceil(len(text) / _LETTERS_A_LINE) + 0.2 for text in texts)
    # Smaller text also fits more on a line.
    return round(min(max((_LINES_A_PAGE / max(lines, 1)) ** 0.6, _SMALLEST), 1), 2)
