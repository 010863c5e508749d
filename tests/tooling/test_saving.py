"""Saving an unchanged chapter, as JupyterLab's server does it. A browser test does it for real."""

import json
import os
import shutil

import pytest
import refresh
from jupytext import TextFileContentsManager
from traitlets.config.loader import PyFileConfigLoader


@pytest.mark.parametrize("name", refresh.paired_chapters())
def test_saving_under_another_python_with_every_fold_open_changes_neither_half(name, tmp_path):
    pair = [f"{name}.md", f"{name}.ipynb"]
    for half in pair:
        shutil.copy(refresh.CHAPTERS / half, tmp_path)
    # As after a refresh. Jupytext then refuses to open a pair that differs in any way.
    os.utime(tmp_path / pair[0], (1e9, 1e9))
    config = PyFileConfigLoader("jupyter_server_config.py", str(refresh.ROOT / ".jupyter"))
    server = TextFileContentsManager(root_dir=str(tmp_path), config=config.load_config())

    notebook = json.loads(json.dumps(server.get(pair[1])["content"]))
    notebook["metadata"]["language_info"]["version"] = "3.99.0"
    for cell in notebook["cells"]:
        cell["metadata"].pop("jupyter", None)
        cell["metadata"].pop("collapsed", None)
    server.save({"type": "notebook", "content": notebook}, pair[1])

    for half in pair:
        saved, stored = (
            (folder / half).read_text(encoding="utf-8") for folder in (tmp_path, refresh.CHAPTERS)
        )
        is_unchanged = saved == stored
        assert is_unchanged, f"saving changes {half}; run `make refresh`"
