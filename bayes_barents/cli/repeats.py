"""A warning for any flag that takes one value and is given more than once."""

from collections import Counter
from typing import Any

from typer.core import TyperGroup, TyperOption

from bayes_barents.cli.output import note


class WarningOfRepeats(TyperGroup):
    """As the class of the top group, it serves every command below it."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        resolved = super().resolve_command(ctx, args)
        command, rest = resolved[1:]
        while isinstance(command, TyperGroup) and rest:
            command, rest = command.get_command(ctx, rest[0]), rest[1:]
        if command is not None:
            _warn_of_repeats(command, rest)
        return resolved


def _warn_of_repeats(command: Any, arguments: list[str]) -> None:
    """The command's own parser knows flags from values. It tells of any errors later."""
    parser = command.make_parser(command.context_class(command, resilient_parsing=True))
    values, _, order = parser.parse_args([*arguments])
    for option, count in Counter(order).items():
        if (
            count > 1
            and isinstance(option, TyperOption)
            and not (option.multiple or option.is_flag)
        ):
            note(
                f"Warning: {option.opts[0]} takes one value, and is given {count} times. Only the "
                f"last, {values[option.name]}, is used."
            )
