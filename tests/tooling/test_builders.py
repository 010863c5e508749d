"""The book's settings under the builders that do not make its site."""

import subprocess

import preview
import pytest


@pytest.mark.parametrize(("builder", "finishes"), [("latex", True), ("singlehtml", False)])
def test_another_builder_points_to_make_pdf_and_does_not_crash(tmp_path, builder, finishes):
    preview.copy_sources(tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    (tmp_path / "page.md").write_text("# A page\n\n:::{table} A table\n| a |\n|---|\n| b |\n:::\n")
    command = [*preview.JUPYTER_BOOK, "build", tmp_path, "-q", "--builder", builder]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "make pdf" in result.stderr
    assert "Traceback" not in result.stderr
    assert (result.returncode == 0) == any(tmp_path.rglob("*.tex")) == finishes
