"""Module paths that a release documented, and that now lead to another module."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "bayes_barents.execution": "bayes_barents.runtime",
    "bayes_barents.execution.running": "bayes_barents.runtime.running",
    "bayes_barents.models.building": "bayes_barents.inference.building",
    "bayes_barents.simulation.strategy.manager": "bayes_barents.simulation.strategy.procedure",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        home = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({name: home[name] for name in home if not name.startswith("_")})


def keep_released_paths() -> None:
    """Let `import` find them."""
    sys.meta_path.append(_Forwarder())
