"""Makes the README's picture."""

from playwright.sync_api import sync_playwright

from .programs import launch
from .server import Server

if __name__ == "__main__":
    with Server() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{server.url}/?step=16")
        page.wait_for_selector("#map svg")
        page.screenshot(path="docs/lab.png")
