import re
from pathlib import Path

import bayes_barents as bb


def test_no_model_imports_anothers_internals():
    folder = Path(bb.__file__).parent / "models"
    for path in folder.rglob("*.py"):
        reached = re.findall(r"from bayes_barents\.models\.(\w+)\.", path.read_text("utf-8"))
        assert {*reached} <= {"common", path.relative_to(folder).parts[0]}, path
