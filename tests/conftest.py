import os

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from scripts.programs import launch
from scripts.server import Server
from webapp import create_app

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1"


@pytest.fixture(scope="session")
def app():
    app = create_app()
    app.testing = True  # an exception fails the test instead of becoming a 500
    return app


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture(scope="session")
def server():
    with Server("--workers", "2") as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def new_page(browser, server):
    """Any script error, and anything that the security policy blocks, fails the test."""
    contexts, faults = [], []

    def make(**options):
        defaults = {"base_url": server.url, "viewport": {"width": 1280, "height": 720}}
        contexts.append(browser.new_context(**defaults | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
