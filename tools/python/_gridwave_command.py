"""The `gridwave` command of a wheel. It becomes the program in the package.

It stands outside the package, because importing that loads NumPy and takes longer than many runs.
"""

import os
import signal
import sys
from importlib.util import find_spec


def main() -> None:
    package = find_spec("gridwave")
    if package is None or package.origin is None:
        sys.exit(f"error: {sys.executable} does not find the package gridwave; install it again")
    program = os.path.join(os.path.dirname(package.origin), "bin", "gridwave")
    os.environ.setdefault("GRIDWAVE_PYTHON", sys.executable)  # for `sweep --scheduler`
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the program would inherit Python's ignoring it
    os.execv(program, [program, *sys.argv[1:]])
