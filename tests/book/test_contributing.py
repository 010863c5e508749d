"""The guide's skeleton chapter keeps every convention, and one refresh adopts its defaults."""

import inspect
import re

import refresh
import running
import test_chapters
import test_documented_names
import test_structure
from rerun import trials


def test_the_skeleton_passes_the_tests_after_one_refresh(tmp_path, monkeypatch):
    guide = (refresh.ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    source = tmp_path / "my_chapter.md"
    source.write_text(re.search(r"````markdown\n(.*?)````", guide, re.S)[1], encoding="utf-8")
    refresh.refresh(source.stem, tmp_path)
    monkeypatch.setattr(running, "CHAPTERS", tmp_path)

    given = {"(name)": source.stem, "(source)": source}
    checks = [
        (test, given[signature])
        for module in (test_chapters, test_documented_names, test_structure)
        for name, test in vars(module).items()
        if name.startswith("test_") and (signature := str(inspect.signature(test))) in given
    ]
    assert len(checks) > 10
    for test, argument in checks:
        test(argument)
    assert running.rerun(source.stem, stop=2)[1] == ""
    assert all(check(source.stem, *arguments) for _, check, arguments in trials(source.stem))
