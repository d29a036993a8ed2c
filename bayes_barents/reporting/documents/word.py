"""Sections as a Word document, with numbered tables and figures."""

import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from bayes_barents.reporting.document import (
    Alert,
    Bullets,
    Caution,
    Checklist,
    Content,
    Figure,
    Section,
    Table,
)
from bayes_barents.reporting.documents.text import storable
from bayes_barents.reporting.plain_words import in_words

_STANDING = "A research result, not official advice."
_PAGE_CM, _MARGIN_CM = (21.0, 29.7), 2.2
_TEXT_CM = _PAGE_CM[0] - 2 * _MARGIN_CM
_DARK_RED, _BLACK = RGBColor(0xA0, 0x1E, 0), RGBColor(0, 0, 0)
_MOST_ROWS_KEPT_TOGETHER = 25
_MOST_PANELS_KEPT_TOGETHER = 6
_MOST_CM_A_LETTER = 0.28
_WIDEST_COLUMN = 60  # characters


def as_docx(title: str, sections: Sequence[Section], pictures: Mapping[int, bytes]) -> bytes:
    """`pictures` has a PNG for each panel, by the id of its figure."""
    writer = _Writer(title, pictures)
    numbered = 0
    for section in sections:
        if section.title:
            numbered += 1
            writer.document.add_heading(f"{numbered}  {storable(section.title)}", 1)
        for block in section.blocks:
            if block.title:
                writer.document.add_heading(storable(block.title), 2)
            for content in block.contents:
                writer.add(content)
    writer.document.save(content_bytes := io.BytesIO())
    return content_bytes.getvalue()


class _Writer:
    def __init__(self, title: str, pictures: Mapping[int, bytes]) -> None:
        self.document: Any = docx.Document()
        self.pictures, self.counts = pictures, Counter[str]()
        page, styles = self.document.sections[0], self.document.styles
        page.page_width, page.page_height = map(Cm, _PAGE_CM)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(_MARGIN_CM)
        styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10.5)
        styles["Normal"].paragraph_format.space_after = Pt(6)
        styles["Title"].font.size = Pt(20)
        caption = styles["Caption"]
        caption.font.bold, caption.font.color.rgb = False, _BLACK
        caption.paragraph_format.space_before = Pt(6)
        properties = self.document.core_properties
        properties.title, properties.author, properties.comments = title, "bayes-barents", ""
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        _add_field(footer, "PAGE", "1")
        self.document.add_heading(storable(title), 0)
        self.document.add_paragraph().add_run(_STANDING).italic = True

    def add(self, content: Content) -> None:
        if isinstance(content, str):
            _add_text(self.document.add_paragraph(), content)
        elif isinstance(content, Alert | Caution):
            run = self.document.add_paragraph().add_run(storable(content.text))
            run.bold, run.font.color.rgb = True, _DARK_RED
        elif isinstance(content, Bullets):
            for item in content.items:
                _add_text(self.document.add_paragraph(style="List Bullet"), item)
        elif isinstance(content, Figure):
            self._figure(content)
        elif isinstance(content, Table):
            self._table(content)
        else:
            self._table(_checklist_table(content))

    def _caption(self, kind: str, text: str) -> Any:
        """Its number is a field, which Word renumbers when one is added or removed."""
        self.counts[kind] += 1
        paragraph = self.document.add_paragraph(style="Caption")
        paragraph.add_run(f"{kind} ").bold = True
        _add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(self.counts[kind])).bold = True
        _add_text(paragraph, f". {text}")
        return paragraph

    def _figure(self, figure: Figure) -> None:
        panels = [panel for panel in figure.panels if panel.drawn]
        width = Cm(_TEXT_CM / 2 - 0.1 if len(panels) > 1 else 0.55 * _TEXT_CM)
        for start in range(0, len(panels), 2):
            paragraph = self.document.add_paragraph()
            # A long figure may break over the page, or it would leave one half empty.
            is_kept = len(panels) <= _MOST_PANELS_KEPT_TOGETHER or start + 4 >= len(panels)
            paragraph.paragraph_format.keep_with_next = is_kept
            paragraph.paragraph_format.space_after = Pt(0)
            for panel in panels[start : start + 2]:
                picture = io.BytesIO(self.pictures[id(panel.drawn)])
                shape = paragraph.add_run().add_picture(picture, width)
                for side in "TBLR":  # LibreOffice otherwise adds a margin, and breaks the row
                    shape._inline.set(f"dist{side}", "0")
                shape._inline.docPr.set("descr", storable(panel.description))
        if panels:
            self._caption("Figure", figure.caption)

    def _table(self, table: Table) -> None:
        if not table.rows:
            return
        self._caption("Table", table.caption).paragraph_format.keep_with_next = True
        lines = [table.headers, *table.rows]
        grid = self.document.add_table(0, len(table.headers))
        grid.autofit = False
        widths = _widths(table)
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        for number, line in enumerate(lines):
            row = grid.add_row()
            for flag in ("w:cantSplit", *["w:tblHeader"] * (number == 0)):
                row._tr.get_or_add_trPr().append(OxmlElement(flag))
            is_kept = len(lines) <= _MOST_ROWS_KEPT_TOGETHER or number < 2
            for cell, text, align in zip(row.cells, line, table.align, strict=True):
                rules = ["top"] * (number == 0) + ["bottom"] * (number in (0, len(lines) - 1))
                _add_rules(cell, rules)
                paragraph = cell.paragraphs[0]
                for run in _add_text(paragraph, text):
                    run.font.size, run.bold = Pt(8.5), number == 0
                paragraph.paragraph_format.space_after = Pt(1)
                paragraph.paragraph_format.line_spacing = 1
                paragraph.paragraph_format.keep_with_next = is_kept and number < len(lines) - 1
                if align == "r":
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        self.document.add_paragraph().paragraph_format.space_after = Pt(0)


def _add_text(paragraph: Any, text: str) -> list[Any]:
    """With the subscript of B_lim set as one."""
    runs = [*map(paragraph.add_run, re.split(r"(?<=\bB)_(lim)\b", storable(text)))]
    for run in runs[1::2]:
        run.font.subscript = True
    return runs


def _widths(table: Table) -> list[Cm]:
    """By each column's longest cell, or the longest word of its heading."""
    sizes = [
        4 + min(max(*map(len, [*heading.split(), "", *cells]), 4), _WIDEST_COLUMN)
        for heading, *cells in zip(table.headers, *table.rows, strict=True)
    ]
    # A table of few columns is not stretched over the page.
    return [Cm(size * min(_TEXT_CM / sum(sizes), _MOST_CM_A_LETTER)) for size in sizes]


def _add_rules(cell: Any, sides: list[str]) -> None:
    if sides:
        cell._tc.get_or_add_tcPr().append(borders := OxmlElement("w:tcBorders"))
        line = {qn("w:val"): "single", qn("w:sz"): "6"}
        borders.extend(OxmlElement(f"w:{side}", line) for side in sides)


def _add_field(paragraph: Any, instruction: str, shown: str) -> Any:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    paragraph._p.append(field)
    run = paragraph.add_run(shown)
    field.append(run._r)
    return run


def _checklist_table(checklist: Checklist) -> Table:
    rows = [
        (item.requirement, "Pass" if item.passed else failure, in_words(item.finding))
        for items, failure in ((checklist.gate, "Fail"), (checklist.cautions, "Look"))
        for item in items
    ]
    caption = "The acceptance checklist. A failed item blocks advice, and “Look” asks for a look."
    return Table(["Check", "Verdict", "Finding"], "llt", rows, caption)
