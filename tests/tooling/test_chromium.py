import sys

import chromium
import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="a real Chrome may be in such a place")
@pytest.mark.parametrize(
    ("variable", "place"),
    [
        ("HOME", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("LOCALAPPDATA", "Google/Chrome/Application/chrome.exe"),
    ],
)
def test_chrome_is_found_where_its_installer_puts_it(tmp_path, monkeypatch, variable, place):
    monkeypatch.delenv("RENTALBOOK_BROWSER", raising=False)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv(variable, str(tmp_path))
    assert chromium.find() is None
    (tmp_path / place).parent.mkdir(parents=True)
    (tmp_path / place).touch(0o755)
    assert chromium.find() == str(tmp_path / place)
