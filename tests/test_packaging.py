import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

import rentalbook as rb

ROOT = Path(__file__).parent.parent


def test_the_wheel_runs_the_readme_example_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example, shown = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", readme, re.S).groups()
    check = (
        "from rentalbook import shakespeare\n"
        "assert len(shakespeare.classes(4)) == 4\n"
        f"assert shakespeare.__file__.startswith({str(tmp_path)!r})\n"
    )
    result = subprocess.run(
        [sys.executable, "-c", example + check],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
    )
    assert result.stderr == ""
    assert result.stdout.split() == shown.split()


def test_the_manual_covers_every_exported_name():
    manual = (ROOT / "chapters" / "api.md").read_text(encoding="utf-8")
    assert [name for name in rb.__all__ if not re.search(rf"rentalbook\.{name}\b", manual)] == []
