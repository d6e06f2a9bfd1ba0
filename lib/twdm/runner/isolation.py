"""Keep one notebook from affecting the next on a shared kernel. This runs in the kernel.

twdm is imported anew for each notebook, which empties its caches and undoes any patch. Other packages are
too slow to import again, so a kernel is given up once a notebook has changed one of their settings.
"""

import os
import random
import site
import sys
import sysconfig
import warnings
from typing import Any

import matplotlib
import numpy as np
import pandas as pd


def isolate(shell: Any) -> None:
    """Prepare IPython's ``shell`` for another notebook, or raise ``RuntimeError`` if that is not safe."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "twdm"]:
        del sys.modules[name]
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__module__ != "twdm.aliases"]
    random.seed()
    np.random.seed()  # noqa: NPY002
    now = _settings(shell)
    first = vars(shell).setdefault("twdm_settings", now)
    if changed := [name for name in now if now[name] != first[name]]:
        raise RuntimeError(f"an earlier notebook changed: {', '.join(changed)}")


def _settings(shell: Any) -> dict[str, object]:
    formatters = shell.display_formatter.formatters.values()
    installed = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    files = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values()))
    return {
        "environment": dict(os.environ),
        "search path": list(sys.path),
        "local modules": {file for file in files if file and not file.startswith(installed)},
        # Packages add filters for their own categories and messages as they are imported.
        "warnings": [
            entry for entry in warnings.filters if not entry[1] and entry[2].__module__ == "builtins"
        ],
        "display": [(dict(each.type_printers), getattr(each, "float_format", None)) for each in formatters],
        "hooks": {event: list(hooks) for event, hooks in shell.events.callbacks.items()},
        "NumPy": (np.get_printoptions(), np.geterr()),
        "pandas": pd.describe_option(_print_desc=False),
        "Matplotlib": repr(matplotlib.rcParams),
        "pyplot": "matplotlib.pyplot" in sys.modules,
    }
