"""Write the pages that are made from the specifications and schemas: `make docs`."""

from pathlib import Path

from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.file_names import NATURAL_NAMES
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.datasets.translations import TRANSLATIONS
from bayes_barents.formatting import listing
from bayes_barents.specification.registry import MODELS, definition_of
from bayes_barents.specification.resolving import specify


def priors_page():
    lines = [
        "# Default priors",
        "",
        "Each table lists one model's priors, with the central 90% interval of each prior and the",
        "reason for it. A model that includes another also has the priors of that model.",
        "[Change options and priors](specifications.md) shows how to set your own.",
        "`make docs` writes this page from `models/*.toml`.",
    ]
    for model in MODELS:
        lines += [
            "",
            f"## `{model}`",
            "",
            "| Prior | Distribution | 90% interval | Reason |",
            "|---|---|---|---|",
        ]
        default = specify(model).priors
        shared = {name for other in definition_of(model).includes for name in specify(other).priors}
        rows = [(f"`{name}`", prior) for name, prior in default.items() if name not in shared]
        if model == "recruitment":
            variant = specify(model, {"options": {"likelihood": "lognormal"}}).priors
            rows.append(("`sigma`, with lognormal errors", variant["sigma"]))
        for name, prior in rows:
            span = "" if prior.is_fixed else prior.span
            lines.append(f"| {name} | {prior} | {span} | {prior.why} |")
    return lines


def tables_page():
    lines = [
        "# Tidy tables",
        "",
        "The package converts all input files to the tables on this page. The first table says",
        "which of them each model can use. The sections after it give each table's columns, with",
        "optional columns in brackets. [Bring your own data](data.md) shows how to supply a table.",
        "`make docs` writes this page from the package's schemas.",
        "",
        "| Model | Tables that it reads |",
        "|---|---|",
        *(f"| `{m}` | {', '.join(f'`{t}`' for t in definition_of(m).tables)} |" for m in MODELS),
    ]
    for name, schema in SCHEMAS.items():
        users = [f"`{model}`" for model in MODELS if name in definition_of(model).tables]
        facts = [schema.meaning]
        facts += [f"This table is read by {listing(users)}"] * bool(users)
        derived = [f"`{other}`" for other, way in DERIVATIONS.items() if way.source == name]
        facts += [f"The package calculates {listing(derived)} from it"] * bool(derived)
        if name in DERIVATIONS:
            facts.append(f"Any missing year is calculated from `{DERIVATIONS[name].source}`")
        lines += ["", f"## `{name}`", "", ". ".join(facts) + ".", ""]
        lines += ["| Column | Unit | Meaning |", "|---|---|---|"]
        for column in schema.columns:
            shown = f"[`{column.name}`]" if column.optional else f"`{column.name}`"
            choices = ", ".join(f"`{choice}`" for choice in column.choices)
            meaning = f"{column.meaning}: {choices}" if choices else column.meaning
            lines.append(f"| {shown} | {'°C' if column.unit == 'c' else column.unit} | {meaning} |")
    return [*lines, *other_words()]


def other_words():
    def cells(words):
        return ", ".join(words.split()).replace("_", " ")

    return [
        *("", "## Other file names", ""),
        "In place of a table's name, a text file or workbook may have one of these names, with or",
        "without a year. If a name can mean several tables, the file's headings decide which.",
        *("", "| Name | Table |", "|---|---|"),
        *(
            f"| {', '.join(f'`{n}`' for n in names.split())} | {', '.join(f'`{t}`' for t in of)} |"
            for names, of in NATURAL_NAMES.items()
        ),
        *("", "## Other headings", ""),
        "These headings are accepted in place of a column's name. A unit may follow the heading,",
        "as in `Fangst (tonn)` or `Catch, 1000 t`.",
        *("", "| Column | Norwegian | Russian | English |", "|---|---|---|---|"),
        *(f"| `{name}` | {' | '.join(map(cells, own))} |" for name, own in TRANSLATIONS.items()),
    ]


PAGES = {"priors.md": priors_page, "tables.md": tables_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        Path(__file__).with_name(file_name).write_text("\n".join(page()) + "\n", "utf-8")
