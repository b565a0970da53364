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
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class SecondProcess:
    """Calls functions one after another. If it was not started, has died, or meets an error, this process does.

    So a function must give its result by returning it, and must pickle, with its arguments.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turns = ThreadPoolExecutor(1)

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

    def prepare(self, imports: Callable[[], object]) -> None:
        """Has it import what it will need, while this process gets on."""
        if self.is_running:
            self._turns.submit(self._ask, imports)

    def call(
        self, function: Callable[Arguments, Result], *arguments: Arguments.args, **named: Arguments.kwargs
    ) -> Result:
        call = partial(function, *arguments, **named)
        answer = self._turns.submit(self._ask, call).result() if self.is_running else []
        return cast(Result, answer[0]) if answer else call()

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


def _serve() -> None:
    """Until the first process closes the pipe, as it does even when it is killed."""
    gc.set_threshold(200_000)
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
