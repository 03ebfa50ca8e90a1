import pytest
from hypothesis import settings

from fisherylib import Paper

from .helpers import write_published

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def shown(monkeypatch):
    """The Markdown outputs that a notebook would show."""
    bundles = []
    monkeypatch.setattr(
        "fisherylib.display.typeset.display", lambda bundle, raw: bundles.append(bundle)
    )
    return bundles


@pytest.fixture
def paper_with(tmp_path):
    """Makes a Paper from the text of its claims."""

    def make(*parts, version=1):
        write_published(tmp_path, "paper", *parts, version=version)
        return Paper("paper", tmp_path)

    return make
