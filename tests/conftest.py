import pytest
from hypothesis import settings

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
