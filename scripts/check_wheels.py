"""Check, by uv's dry run, that every pinned package has a wheel wherever the book should run."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

PINS = Path(__file__).resolve().parent.parent / "pins.txt"
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
# uv takes macOS to mean version 13.
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_34",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]


def complaint(python: str, platform: str) -> str | None:
    """Why the pins would not install from wheels alone, or None if they would."""
    dry_run = [sys.executable, "-m", "uv", "pip", "install", "--dry-run", "--quiet"]
    where = ["--python-version", python, "--python-platform", platform]
    with tempfile.TemporaryDirectory() as empty:
        what = ["--target", empty, "--only-binary", ":all:", "--requirement", str(PINS)]
        result = subprocess.run([*dry_run, *where, *what], capture_output=True, text=True)
    return result.stderr.strip() if result.returncode else None


def main() -> None:
    failures = 0
    for python, platform in itertools.product(PYTHONS, PLATFORMS):
        problem = complaint(python, platform)
        failures += problem is not None
        print(f"Python {python} on {platform}: {'ok' if problem is None else problem}", flush=True)
    sys.exit(f"{failures} of these cannot install from wheels" if failures else 0)


if __name__ == "__main__":
    main()
