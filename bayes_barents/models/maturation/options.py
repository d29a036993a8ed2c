"""The options of `maturation`."""

from bayes_barents.specification.definition import Settings


class Options(Settings):
    use_otoliths: bool
