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

    def display(bundle, **options):
        bundles.append(bundle)

    monkeypatch.setattr("fisherylib.display.output.in_notebook", lambda: True)
    monkeypatch.setattr("fisherylib.display.output.display", display)
    return bundles


@pytest.fixture
def paper_with(tmp_path):
    """Makes a Paper from the text of its claims."""

    def make(*parts, version=1):
        write_published(tmp_path, "paper", *parts, version=version)
        return Paper("paper", tmp_path)

    return make
