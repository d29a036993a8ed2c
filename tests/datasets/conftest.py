from pathlib import Path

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
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return make


@pytest.fixture
def checked(folder_of):
    return lambda files: bb.check_data(folder_of(files))


@pytest.fixture
def others_files():
    """Files that other people's programs wrote. They are not ours to distribute."""
    folder = Path(__file__).parents[3] / "shared" / "public-files"
    if not folder.is_dir():
        pytest.skip("needs real files of StoX and of the Lowestoft format")
    return folder
