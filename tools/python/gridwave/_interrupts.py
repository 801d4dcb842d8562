"""Lets Ctrl-C end the wait for work that cannot stop at once, such as LAPACK's."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class _Worker(threading.Thread):
    abandoned = False


def interruptible(
    work: Callable[Arguments, Answer], /, *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Answer:
    """Calls `work` on another thread. After Ctrl-C that goes on alone, until it next looks up."""
    if threading.current_thread() is not threading.main_thread():
        return work(*args, **kwargs)  # only the main thread gets signals
    answer: Future[Answer] = Future()

    def call() -> None:
        try:
            answer.set_result(work(*args, **kwargs))
        except BaseException as error:
            answer.set_exception(error)

    worker = _Worker(target=call, name="gridwave", daemon=True)
    try:
        try:
            worker.start()
        except RuntimeError:  # there is no room for a thread
            call()
        while not answer.done():
            wait([answer], 0.1)  # a signal that reaches another thread does not end the wait
    finally:
        worker.abandoned = True
        wait([answer], 0.5)  # time for a sweep to put its folder in order
    return answer.result()


def raise_if_abandoned() -> None:
    """Long work in the extension module calls this now and then."""
    thread = threading.current_thread()
    if isinstance(thread, _Worker) and thread.abandoned:
        raise KeyboardInterrupt
