"""A Markdown extension that typesets $...$ as MathML, so that the site needs no script."""

from html import unescape
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.treeprocessors import Treeprocessor
from pymdownx.arithmatex import ArithmatexExtension

# As an identifier, it would run into its neighbours.
SPACED_LN = '<mo lspace="0.167em" rspace="0.167em">ln</mo>'


class ToMathML(Treeprocessor):
    def run(self, root: Element) -> None:
        for marked in root.iterfind(".//*[@class='arithmatex']"):
            # Arithmatex has found the formula, and put it between \( \) or \[ \].
            display = "block" if marked.tag == "div" else "inline"
            mathml = convert(unescape(marked.text)[2:-2], display=display)
            text = "".join(fromstring(mathml).itertext())
            if "\\" in text:
                raise ValueError(f"A command in {marked.text} cannot be typeset: {text}")
            marked.text = self.md.htmlStash.store(mathml.replace("<mi>ln</mi>", SPACED_LN))


class Typesetting(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        only_dollars = {"inline_syntax": ["dollar"], "block_syntax": ["dollar"]}
        ArithmatexExtension(generic=True, **only_dollars).extendMarkdown(md)
        md.treeprocessors.register(ToMathML(md), "mathml", 15)  # after the inline patterns
