"""Tests of the built site, as a reader meets it."""

from pathlib import Path

import pdf

ROOT = Path(__file__).resolve().parents[2]
PAGES = [name for names in pdf.parts().values() for name in names]
NOTEBOOKS = [name for name in PAGES if (ROOT / "chapters" / f"{name}.ipynb").exists()]
PHONE, DESKTOP = 390, 1280
