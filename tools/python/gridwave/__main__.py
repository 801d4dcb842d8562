"""`python -m gridwave` is the `gridwave` command."""

import os
import signal
import sys

from gridwave import program_path

if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the program would inherit Python's ignoring it
    program = str(program_path())
    os.execv(program, [program, *sys.argv[1:]])
