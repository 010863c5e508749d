"""A pytest plugin that orders the tests so that the workers of `--dist loadscope` end together."""

import pytest
from xdist.scheduler import LoadScopeScheduling

BROWSER = "tests/browser/"
LONGEST_FIRST = [BROWSER, "tests/book/", "chapters/", "tests/tooling/", "tests/", ""]


class OneBrowser(LoadScopeScheduling):
    """One worker takes all the browser tests, so that none waits for another to build the site."""

    def _split_scope(self, nodeid):
        return BROWSER if nodeid.startswith(BROWSER) else super()._split_scope(nodeid)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    if config.option.dist != "loadscope":
        return None
    # xdist would start with the files that have the most tests, which are not the longest.
    config.option.loadscopereorder = False
    return OneBrowser(config, log)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [item.nodeid.startswith(s) for s in LONGEST_FIRST].index(True))
