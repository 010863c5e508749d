import os
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import yaml
from hatchling.builders.sdist import SdistBuilder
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


def test_the_sdist_holds_the_library_and_little_else(tmp_path):
    (sdist,) = SdistBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with tarfile.open(sdist) as archive:
        names = [Path(name).parts for name in archive.getnames()]
    assert {name[0] for name in names} == {f"rentalbook-{rb.__version__}"}
    assert {name[1] for name in names if len(name) > 2} == {"rentalbook"}


def test_the_citation_gives_this_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"]
    assert cited == rb.__version__, "a release changes CITATION.cff's version and date too"


def test_the_manual_covers_every_exported_name():
    manual = (ROOT / "chapters" / "api.md").read_text(encoding="utf-8")
    assert [name for name in rb.__all__ if not re.search(rf"rentalbook\.{name}\b", manual)] == []
