import subprocess
import sys

import preview
import pytest


def test_other_chapters_keep_only_what_links_point_at(tmp_path):
    preview.copy_sources(tmp_path, only=["model"])
    chapters = tmp_path / "chapters"
    with_code = [path for path in chapters.glob("*.ipynb") if b'"code"' in path.read_bytes()]
    assert [path.stem for path in with_code] == ["model"]
    page = chapters / "other.md"
    page.write_text(
        "# A\n\nSo\n\n  (eq-1)=\n  $$x$$\n```\n# no\n```\n:::{exercise}\n:label: ex\n:::"
    )
    preview.reduce_to_outline(page)
    assert page.read_text().split("\n\n")[:-1] == ["# A", "(eq-1)=", "(ex)="]


@pytest.mark.parametrize(
    ("chapter", "complaint"), [("modle", "no such chapter: modle"), ("model", "name a new folder")]
)
def test_a_mistake_deletes_nothing(tmp_path, chapter, complaint):
    (tmp_path / "thesis.tex").touch()
    command = [sys.executable, preview.__file__, chapter, "--into", tmp_path]
    assert complaint in subprocess.run(command, capture_output=True, text=True).stderr
    assert (tmp_path / "thesis.tex").exists()
