"""Running cases, whole or in stretches."""

from __future__ import annotations

import threading
from collections.abc import Mapping

from gridwave import _core
from gridwave._case import Case, FilePath, as_case
from gridwave._errors import FindingError, SolveError, warn
from gridwave._interrupts import interruptible
from gridwave._result import Result
from gridwave._yaml import to_settings, to_yaml


class Simulation:
    """A run that can be paused, changed and copied.

    How it is cut into calls of `advance_to` changes none of its bits.
    """

    def __init__(self, case: Case | FilePath, *, allow_code: bool = False) -> None:
        """Finds the state at time 0. A file is read with `allow_code`, as by `load`."""
        self._native = interruptible(_core.Simulation.start, as_case(case, allow_code)._native)
        self._lock = threading.RLock()  # the engine runs without the GIL
        self._warnings_shown = 0

    @property
    def time(self) -> float:
        """In seconds."""
        with self._lock:
            return self._native.time()

    def advance_to(self, time: float) -> None:
        """Runs to the first step that is not before `time`, which is at most the case's stop.

        Other threads run meanwhile. After Ctrl-C the simulation can go on from where it is.
        """
        with self._lock:
            try:
                self._native.advance_to(float(time))
            except SolveError as error:
                error.result = Result(self._native.result())
                raise

    def value(self, name: str) -> float:
        """The present value of any signal, state or parameter, whether it is recorded or not.

        A meter needs its past, so the case must record it or expect something of it.
        """
        with self._lock:
            return self._native.value(name)

    def set(self, values: Mapping[str, object], *, over: float = 0) -> None:
        """Changes parameters from now on: at once, or in a linear ramp of `over` seconds."""
        with self._lock:
            self._native.set(to_settings(values), float(over))

    def add_event(self, event: Mapping[str, object]) -> None:
        """Adds an entry of `events:`, such as `{"at": 2, "open": "tie"}`; by default for now."""
        with self._lock:
            self._native.add_event(to_yaml(event))

    def snapshot(self) -> Simulation:
        """A copy that goes on by itself, on any thread. The samples so far are shared."""
        copy = object.__new__(type(self))
        with self._lock:
            vars(copy).update(vars(self), _native=self._native.copy(), _lock=threading.RLock())
        return copy

    def result(self) -> Result:
        """All that has been recorded so far."""
        with self._lock:
            result = Result(self._native.result())
            warnings = [f"at {e.time:.9g} s: {e.text}" for e in result.events if e.warning]
            shown, self._warnings_shown = self._warnings_shown, len(warnings)
        warn(warnings[shown:])
        return result

    def __copy__(self) -> Simulation:
        return self.snapshot()

    def __deepcopy__(self, memo: object) -> Simulation:
        return self.snapshot()

    def __repr__(self) -> str:
        return f"<gridwave.Simulation at {self.time:.9g} s>"


def run(case: Case | FilePath, *, strict: bool = False, allow_code: bool = False) -> Result:
    """Simulates a case from its start to its stop. A failed expectation is a warning.

    So is a finding, which with `strict` also raises FindingError once the run has ended. A file
    is read with `allow_code`, as by `load`.
    """
    case = as_case(case, allow_code)
    simulation = Simulation(case)
    simulation.advance_to(case.stop)
    result = simulation.result()
    warn(result.failed_expectations)
    if strict and (findings := result.findings):
        error = FindingError(f"at {findings[0].time:.9g} s: {findings[0].text}")
        error.result = result
        raise error
    return result
