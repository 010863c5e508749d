"""The guide's skeleton chapter and its example of a policy pass the tests as they stand."""

import inspect
import re

import refresh
import running
import test_chapters
import test_documented_names
import test_policies
import test_structure
from clubs import FIXED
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


def test_the_guides_policy_passes_the_tests_that_would_find_it():
    guide = (refresh.ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    module = {"__name__": __name__, "__package__": "rentalbook.beyond"}
    exec(re.search(r'```python\n("""Keeping.*?)```', guide, re.S)[1], module)
    kind = module["Reserve"]
    test_policies.test_a_policy_does_as_itself_what_it_does_as_a_plain_function(kind, FIXED)
    test_policies.test_its_exact_delay_is_that_of_the_plain_function(kind)
