import gc
import os
from pathlib import Path

import plain_settings

plain_settings.use()
# Tests run side by side, and BLAS threads that compete for a core spin until a solve times out.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With so many modules loaded, each search for garbage is slow.
gc.set_threshold(50_000)

# Processes that the tests start find the plugins here, and the file that makes them start sooner.
TESTS = Path(__file__).parent / "tests"
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(TESTS), os.getenv("PYTHONPATH")]))
collect_ignore = ["tests/rfc3987_syntax.py"]

pytest_plugins = ["nbval_sampling", "hang_guard", "scheduling"]
