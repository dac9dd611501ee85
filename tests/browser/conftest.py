import os

import pytest

from tests.support.servers import BROWSER_FLAGS, find_browser, hosted_app


@pytest.fixture(scope="session")
def need():
    """Skip a test that lacks a program, except in CI."""

    def need(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"No {what} was found, so this test cannot run.")
        return found

    return need


@pytest.fixture(scope="session")
def browser(need):
    path = need(find_browser(), "Chromium (install it, or set SPILLOVER_BROWSER)")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        from tests.support.visitor import window

        yield window(playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS))


@pytest.fixture(scope="session")
def address(browser):
    with hosted_app() as (address, _):
        yield address


@pytest.fixture
def visit(browser):
    """Open an address in a fresh tab. No visit may log an error or call another host."""
    from tests.support.visitor import Visitor

    visitors = []

    def visit(address):
        visitors.append(Visitor(browser, address))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.leave()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
