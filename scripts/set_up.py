"""Make .venv, bring it up to date, or mend it. It does nothing if all is well.

It replaces only a .venv that it made. It installs with pip, so that pip's settings for a mirror
hold. This file keeps to syntax that an old Python can read, so that it can turn one away politely.
"""

import argparse
import hashlib
import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MARK = VENV / "made-by-set-up"
RECORD = VENV / "ready"
"""What the last complete installation was made from, and what it left."""

PINS = {"library": "--constraint", "book": "--requirement"}


def set_up(part: str, with_this_python: bool) -> None:
    spell_root_in_ascii()
    version = venv_version()
    if not version:
        create("its Python does not run")
    elif version < OLDEST:
        create("its Python is too old")
    elif with_this_python and version != sys.version_info[:2]:
        create("it has another Python than the one that you named")
    elif is_complete(read_record(), part):
        return
    elif not get_pip():
        create("it has no pip, and `python -m ensurepip` cannot add one")
    install(part)


def in_site_packages(pattern: str) -> list:
    libraries = [VENV / "Lib", *VENV.glob("lib/python*")]
    return [path for library in libraries for path in library.glob(f"site-packages/{pattern}")]


def spell_root_in_ascii() -> None:
    """Python reads a .pth file in the locale's encoding, and will not start if it cannot."""
    for pointer in in_site_packages("*rentalbook*.pth"):
        if not pointer.read_bytes().isascii():
            line = f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(ROOT)!r}))\n"
            pointer.write_text(line, encoding="ascii")


def venv_version() -> tuple:
    """The version of .venv's Python, or () if it does not run there."""
    probe = "import sys; assert sys.prefix != sys.base_prefix; print(*sys.version_info[:2])"
    try:
        answer = subprocess.check_output([str(PYTHON), "-c", probe], stderr=subprocess.DEVNULL)
        return tuple(map(int, answer.split()))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return ()


def read_record() -> dict:
    try:
        return json.loads(RECORD.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def is_complete(record: dict, part: str) -> bool:
    is_current = record.get("sources") == sources() and record["part"] in (part, "book")
    return is_current and not is_damaged(record)


def is_damaged(record: dict) -> bool:
    """Whether something was deleted, or the folder moved, which breaks every command."""
    is_moved = os.fsencode(record.get("root", ROOT)) != os.fsencode(ROOT)
    return is_moved or not set(record.get("contents", [])) <= set(contents())


def sources() -> str:
    listed = b"".join((ROOT / name).read_bytes() for name in ("pins.txt", "pyproject.toml"))
    return hashlib.sha256(listed + str(venv_version()).encode()).hexdigest()


def contents() -> list:
    """Packages and commands, without versions: a reader is free to add or upgrade some."""
    found = in_site_packages("*/__init__.py") + in_site_packages("*rentalbook*.pth")
    return sorted(str(path.relative_to(VENV)) for path in [*found, *PYTHON.parent.iterdir()])


def get_pip() -> bool:
    """`uv venv` leaves pip out, but Python carries a copy."""
    works = ("-m", "pip", "--version")
    return succeeds(*works) or (succeeds("-m", "ensurepip") and succeeds(*works))


def create(flaw: str) -> None:
    """Make a new .venv. One that is there already has the given flaw."""
    if sys.version_info < OLDEST:
        sys.exit(
            f"The book needs Python {OLDEST[0]}.{OLDEST[1]} or later, not "
            f"{platform.python_version()}. Name a newer one, as in: make book PYTHON=python3.13"
        )
    if MARK.exists() and not VENV.is_symlink():
        shutil.rmtree(VENV)
    elif VENV.is_symlink() or VENV.is_file() or any(VENV.glob("*")):
        sys.exit(
            f"The book cannot use .venv, because {flaw}. It was made by something else, so it is "
            "left alone. Move or delete it, and run this again."
        )
    import venv

    print(f"Making .venv with Python {platform.python_version()}", flush=True)
    VENV.mkdir(exist_ok=True)
    MARK.touch()
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")


def install(part: str) -> None:
    record = read_record()
    part = "book" if record.get("part") == "book" else part
    print(f"Installing what the {part} needs in .venv, which may take a minute or two", flush=True)
    again = ["--force-reinstall"] if is_damaged(record) else []
    # Out of date until pip has finished, in case it is interrupted.
    RECORD.write_text(json.dumps({**record, "sources": None}), encoding="utf-8")
    # Left to itself, pip would build the library with whichever hatchling is newest.
    pip_install(*again, "--constraint", "pins.txt", "hatchling")
    pip_install(*again, PINS[part], "pins.txt", "--no-build-isolation", "--editable", ".")
    spell_root_in_ascii()
    record = {"root": str(ROOT), "part": part, "sources": sources(), "contents": contents()}
    RECORD.write_text(json.dumps(record), encoding="utf-8")


def succeeds(*arguments: str) -> bool:
    quiet = subprocess.DEVNULL
    return subprocess.call([str(PYTHON), *arguments], stdout=quiet, stderr=quiet) == 0


def pip_install(*arguments: str) -> None:
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    result = subprocess.run(
        [*pip, "--no-compile", *arguments],
        cwd=str(ROOT),
        env={**os.environ, "PYTHONUTF8": "1"},
        stderr=subprocess.PIPE,
    )
    # With several mirrors, pip remarks on each package that one of them lacks.
    if result.returncode:
        sys.stderr.buffer.write(result.stderr)
        sys.exit("The installation failed, for the reason above. The next run will try again.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=list(PINS), help="the book includes the library")
    parser.add_argument(
        "--this-python", action="store_true", help="replace a .venv that has another version"
    )
    arguments = parser.parse_args()
    set_up(arguments.part, arguments.this_python)


if __name__ == "__main__":
    main()
