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
        "Made by `make docs` from `models/*.toml`. "
        "[Specifications](specifications.md) shows how to change one.",
    ]
    for model in MODELS:
        lines += [
            "",
            f"## `{model}`",
            "",
            "| Prior | Distribution | 90% | Why |",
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
        "Made by `make docs` from the schemas. Columns in brackets are optional. "
        "[Your own data](data.md) shows how to supply a table.",
        "",
        "| Model | Reads |",
        "|---|---|",
        *(f"| `{m}` | {', '.join(f'`{t}`' for t in definition_of(m).tables)} |" for m in MODELS),
    ]
    for name, schema in SCHEMAS.items():
        users = [f"`{model}`" for model in MODELS if name in definition_of(model).tables]
        facts = [schema.meaning]
        facts += [f"Read by {listing(users)}"] * bool(users)
        facts += [f"It gives `{n}`" for n, d in DERIVATIONS.items() if d.source == name]
        if name in DERIVATIONS:
            facts.append(f"A year that it lacks is added up from `{DERIVATIONS[name].source}`")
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
        "A text file or workbook may have one of these names, with or without a year. Where a name "
        "may be of several tables, the headings decide.",
        *("", "| Name | Table |", "|---|---|"),
        *(
            f"| {', '.join(f'`{n}`' for n in names.split())} | {', '.join(f'`{t}`' for t in of)} |"
            for names, of in NATURAL_NAMES.items()
        ),
        *("", "## Other headings", ""),
        "A unit may follow the heading, such as `Fangst (tonn)` or `Catch, 1000 t`.",
        *("", "| Column | Norwegian | Russian | English |", "|---|---|---|---|"),
        *(f"| `{name}` | {' | '.join(map(cells, own))} |" for name, own in TRANSLATIONS.items()),
    ]


PAGES = {"priors.md": priors_page, "tables.md": tables_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        Path(__file__).with_name(file_name).write_text("\n".join(page()) + "\n", "utf-8")
