import os

import plain_settings

plain_settings.use()
# Tests run side by side, and BLAS threads that compete for a core spin until a solve times out.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = ["nbval_sampling", "hang_guard"]
