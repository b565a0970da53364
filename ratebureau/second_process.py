"""A second Python process, for work that would otherwise wait its turn on one core."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, TypeVarTuple, cast

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class SecondProcess:
    """Calls functions one after another. If it was not started, has died, or meets an error, this process does.

    So a function must give its result by returning it, and must pickle, with its arguments.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turns = ThreadPoolExecutor(1)
        self._shared: object = object()

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        command = [sys.executable, "-P", "-m", __name__]
        same_code = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        with suppress(OSError):
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=same_code
            )

    def prepare(self, work: Callable[[], object]) -> None:
        """Has it do what a later call will need, while this process gets on."""
        if self.is_running:
            self._turns.submit(self._ask, work)

    def share(self, value: object) -> None:
        """Sends a large argument once, as it is now, for the calls that follow."""
        if self.is_running:
            self._shared = value
            self._turns.submit(self._ask, partial(_keep, pickle.dumps(value)))

    def call(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        if self.is_running:
            sent: Any = [_Shared() if argument is self._shared else argument for argument in arguments]
            if answer := self._turns.submit(self._ask, partial(function, *sent)).result():
                return cast(Result, answer[0])
        return function(*arguments)

    def close(self) -> None:
        if self._process:
            self._process.kill()
        self._turns.shutdown(cancel_futures=True)
        if self._process:
            with suppress(OSError), self._process:  # Closes its pipes, and waits for it.
                pass

    def _ask(self, call: Callable[[], object]) -> list[object]:
        """The result, or nothing."""
        if self.is_running and self._process and self._process.stdin and self._process.stdout:
            try:
                self._process.stdin.write(pickle.dumps(call))
                self._process.stdin.flush()
                return list(pickle.load(self._process.stdout))
            except (OSError, EOFError, pickle.UnpicklingError):
                self._process.kill()
                self._process.wait()
        return []


_kept: list[object] = []  # In the second process.


def _keep(pickled: bytes) -> None:
    _kept[:] = [pickle.loads(pickled)]


def _shared() -> object:
    return _kept[0]


class _Shared:
    def __reduce__(self) -> tuple[Callable[[], object], tuple[()]]:
        return _shared, ()


def _serve() -> None:
    """Until the first process closes the pipe, as it does even when it is killed."""
    if sys.platform != "win32":
        os.nice(10)  # Its imports then fill the moments when the first process leaves a core idle.
    gc.disable()  # It lives for one run, and makes little garbage.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A library may print.
        while True:
            call = pickle.load(sys.stdin.buffer)
            try:
                answer = pickle.dumps([call()])
            except Exception:  # The first process will meet it too, and report it.
                answer = pickle.dumps([])
            answers.write(answer)
            answers.flush()


if __name__ == "__main__":
    with suppress(EOFError):
        _serve()
