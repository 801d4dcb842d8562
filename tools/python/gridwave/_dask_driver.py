"""Drives a sweep on a Dask cluster.

One `gridwave` process here holds the folder and collects the rows. Workers run chunks of scenarios
through their own `gridwave` program, and share no files with it.

The program carries a copy of this file for `sweep --scheduler`, so it imports nothing of gridwave,
and also runs under Python 3.10.
"""

from __future__ import annotations

import asyncio
import contextlib
import hashlib
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from distributed import Client

_CHUNK_SECONDS = 2.0
_MOST_IN_CHUNK = 4096
_MOST_WAVEFORM_BYTES = 100e6
_CHUNKS_PER_THREAD = 4
_HEADING = b"done, scenarios, libraries: "

_Chunk = tuple[bytes, dict[str, bytes], float]
"""Rows of the table, waveform files by name, and the seconds that they took."""


class ClusterError(OSError):
    """A worker or the scheduler has failed for good."""


def _chunk_runner(program: str, version: bytes) -> Callable[[list[bytes], int, int], _Chunk]:
    """The task. Dask sends a nested function by value, so the cluster need not import gridwave."""

    def run_chunk(packed_files: list[bytes], first: int, end: int) -> _Chunk:
        started = time.monotonic()
        beside_python = os.path.join(os.path.dirname(sys.executable), "gridwave")
        for candidate in (program, beside_python, "gridwave"):
            found = shutil.which(candidate)
            if found and subprocess.check_output([found, "--version"]) == version:
                break
        else:
            raise RuntimeError(f"{version.decode().strip()} is not on its PATH")
        with tempfile.TemporaryDirectory(prefix="gridwave-") as scratch:
            study = Path(scratch, "study.yaml")
            text, *libraries = map(zlib.decompress, packed_files)
            study.write_bytes(text)
            for library in libraries:
                Path(scratch, hashlib.sha256(library).hexdigest() + ".so").write_bytes(library)
            command = [found, "sweep", str(study), "-o", scratch, "--part", str(first), str(end)]
            command += ["--allow-code"] * bool(libraries)
            done = subprocess.run(command, capture_output=True, check=False)
            if done.returncode != 0 or done.stdout.count(b"\n") != end - first:
                said = done.stderr.decode(errors="replace").strip()
                raise RuntimeError(said or f"gridwave ended with status {done.returncode}")
            waveforms = {path.name: path.read_bytes() for path in Path(scratch).glob("*.h5")}
        return done.stdout, waveforms, time.monotonic() - started

    return run_chunk


def _chunks_in_order(
    client: Client, program: str, files: list[bytes], first: int, scenarios: int
) -> Iterator[_Chunk]:
    """Keeps a few chunks for each thread under way, and sizes them by the pace of the last.

    `files` are the study and its compiled controllers.
    """
    dask: Any = client  # its methods have no annotations
    task = _chunk_runner(program, subprocess.check_output([program, "--version"]))
    # The result of a task is made again if its worker is lost. Scattered data would not be.
    packed_files = dask.submit(list, list(map(zlib.compress, files)), pure=False)
    pending: deque[tuple[Any, int]] = deque()
    size = 1
    try:
        while first < scenarios or pending:
            threads = max(1, sum(dask.nthreads().values()))
            while first < scenarios and len(pending) < _CHUNKS_PER_THREAD * threads:
                count = max(1, min(size, (scenarios - first) // (2 * threads)))
                future = dask.submit(
                    task, packed_files, first, first + count, pure=False, retries=2, priority=-first
                )
                pending.append((future, count))
                first += count
            future, count = pending[0]
            # A timeout on `result` would also cut short the transfer of a large chunk.
            with contextlib.suppress(TimeoutError, asyncio.TimeoutError):  # two before Python 3.11
                future.exception(timeout=1)
            if not future.done():
                continue  # more workers may have come
            chunk: _Chunk = future.result()
            pending.popleft()
            _, waveforms, seconds = chunk
            stored = sum(map(len, waveforms.values()))
            growth = min(_CHUNK_SECONDS / seconds, _MOST_WAVEFORM_BYTES / (stored + 1))
            size = max(1, min(int(count * growth), _MOST_IN_CHUNK))
            yield chunk
    except Exception as error:
        raise ClusterError(f"a worker or the scheduler failed: {error}") from error
    finally:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            dask.cancel([future for future, _ in pending])


def drive(
    connect: Callable[[], contextlib.AbstractContextManager[Client]],
    program: str,
    study: str,
    folder: Path,
    options: Iterable[str],
    messages: IO[str] | None,
) -> tuple[int, str]:
    """Returns the collector's exit status and its summary. Its errors go to `messages`."""
    command = [program, "sweep", "--collect", "-o", str(folder), *options]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [*command, "--", study], stdin=pipe, stdout=pipe, stderr=messages
    ) as collector:
        assert collector.stdin and collector.stdout
        # A library may have printed something first.
        headings = (line.partition(_HEADING)[2] for line in collector.stdout)
        *counts, libraries = json.loads(next(filter(None, headings), b"[0, 0, []]"))
        try:
            if counts[0] < counts[1]:
                paths = [folder / "resolved.study.yaml", *libraries]
                resolved = [Path(path).read_bytes() for path in paths]
                with connect() as client:
                    for rows, waveforms, _ in _chunks_in_order(client, program, resolved, *counts):
                        for name, content in waveforms.items():
                            collector.stdin.write(f"file {name} {len(content)}\n".encode())
                            collector.stdin.write(content)
                        collector.stdin.write(rows)
                        collector.stdin.flush()
        except BrokenPipeError:
            pass  # the collector has failed, and says why
        finally:
            summary = collector.communicate()[0].decode(errors="replace")
    return collector.returncode, summary


def _main(program: str, scheduler: str, study: str, folder: str, *options: str) -> int:
    """`gridwave sweep --scheduler`."""
    try:
        import distributed
    except ImportError:
        print(
            f"error: --scheduler needs Dask, which {sys.executable} lacks; "
            "run 'pip install distributed', or name another Python in GRIDWAVE_PYTHON",
            file=sys.stderr,
        )
        return 2

    # It would log a traceback for each failure that is reported below.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)

    def connect() -> Client:
        new_client: Any = distributed.Client
        client = new_client(
            **{"scheduler_file" if os.path.isfile(scheduler) else "address": scheduler}
        )
        if not client.nthreads():
            print("warning: the cluster has no worker yet; waiting for one", file=sys.stderr)
        return client  # type: ignore[no-any-return]

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        status, summary = drive(connect, program or "gridwave", study, Path(folder), options, None)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 4
    print(summary, end="")
    return status


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
