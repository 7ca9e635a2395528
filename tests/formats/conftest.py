import pytest
from cutset import InvalidProject
from cutset.formats import read


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes, untouched, and gives the path."""

    def save(content, name="plan.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def refusal(save):
    """The message with which a project file is refused. It must begin with the file's name."""

    def refusal(content, name="plan.csv", **options):
        path = save(content, name)
        with pytest.raises(InvalidProject) as caught:
            read(path, **options)
        assert str(caught.value).startswith(str(path))
        return str(caught.value).removeprefix(str(path))

    return refusal
