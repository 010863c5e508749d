"""Keep the site small enough to load on a phone or to send in a message."""

import io
import shutil

from PIL import Image
from sphinx.application import Sphinx


def connect(app: Sphinx) -> None:
    app.connect("build-finished", drop_unused_files)
    app.connect("build-finished", shrink_figures)


def drop_unused_files(app: Sphinx, _: Exception | None) -> None:
    """The theme brings source maps, fonts for old browsers and translations that no page loads."""
    static = app.outdir / "_static"
    for unused in [*static.rglob("*.map"), *static.rglob("*.ttf")]:
        unused.unlink()
    shutil.rmtree(static / "locales", ignore_errors=True)


def shrink_figures(app: Sphinx, _: Exception | None) -> None:
    for figure in app.outdir.glob("_images/*.png"):
        figure.write_bytes(with_palette(figure.read_bytes()))


def with_palette(png: bytes) -> bytes:
    """A chart has few colours, so a palette of 256 keeps its look at under half the size."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    smaller = io.BytesIO()
    image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(smaller, "PNG")
    return smaller.getvalue()
