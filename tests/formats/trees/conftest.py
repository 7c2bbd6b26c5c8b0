import pytest

from riskapp.formats.importing import read_model


@pytest.fixture
def read(tmp_path):
    """Import a text as a file of the given name."""

    def read_text(text, name="tree.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_model([tmp_path / name])

    return read_text
