import re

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


@pytest.fixture(scope="module")
def browser():
    from tools.browser import CHROMIUM, chromium

    if not CHROMIUM:
        pytest.skip("chromium is not on the PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """A page that fails its test on a script's error or any use of the network."""
    trouble = []
    page = browser.new_page(has_touch=True)
    page.on("pageerror", trouble.append)
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.route(re.compile("^https?:"), lambda route: route.abort())
    yield page
    found = list(trouble)
    page.close()
    assert not found
