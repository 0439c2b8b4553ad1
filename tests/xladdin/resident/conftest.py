import pytest

_REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation",
    (event) => console.error(`${event.violatedDirective} refused ${event.blockedURI}`))"""


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright holds this thread's event loop while it runs."""
    from harness.browser import running_browser

    with running_browser() as running:
        yield running


@pytest.fixture
def page(browser):
    """Fails the test on a script's error, a breach of the policy, or a request to elsewhere.

    A test that ends the panel, or sends no key, sets `page.may_be_refused`.
    """
    from playwright.sync_api import expect

    context = browser.new_context(viewport={"width": 1366, "height": 900})
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    page.may_be_refused = False
    page.add_init_script(_REPORT_VIOLATIONS)

    def logged(message):
        excused = page.may_be_refused and message.text.startswith("Failed to load resource")
        if message.type == "error" and not excused:
            faults.append(message.text)

    def asked(request):
        if not request.url.removeprefix("blob:").startswith(("http://127.0.0.1:", "data:")):
            faults.append(request.url)

    page.on("console", logged)
    page.on("request", asked)
    page.on("pageerror", lambda error: faults.append(error.stack))
    yield page
    context.close()
    assert not faults
