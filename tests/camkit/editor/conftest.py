import shutil

import pytest

from browsing import Server, Tab


@pytest.fixture
def folder(examples, tmp_path):
    """The user's, with a copy of every example."""
    return shutil.copytree(examples, tmp_path / "папка")


@pytest.fixture
def started():
    servers = []

    def start(folder, *arguments):
        servers.append(Server(folder, *arguments))
        return servers[-1]

    yield start
    for server in servers:
        assert "Traceback" not in server.stop()


@pytest.fixture
def tab_of(browser):
    """The test fails on any error in a tab's console, or any request that leaves the editor or lacks the token."""
    tabs = []

    def open_tab(server, **options):
        tabs.append(Tab(browser, server, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def editing(folder, started, tab_of):
    return lambda name: tab_of(started(folder, f"{name}.toml")).settled()
