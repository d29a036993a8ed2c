import pytest

import bayes_barents as bb


@pytest.fixture
def folder_of(tmp_path):
    """A new folder with these files, as text or bytes by name."""
    made = []

    def make(files):
        folder = tmp_path / f"data{len(made)}"
        made.append(folder)
        folder.mkdir()
        for name, content in files.items():
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return make


@pytest.fixture
def checked(folder_of):
    return lambda files: bb.check_data(folder_of(files))
