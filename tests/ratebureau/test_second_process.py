import os
import signal
import subprocess
import sys
from contextlib import closing
from operator import truediv

import psutil
import pytest

from ratebureau.second_process import SecondProcess


@pytest.fixture
def second():
    with closing(SecondProcess()) as second:
        second.start()
        yield second


def test_it_works_elsewhere_and_a_print_does_not_garble_its_answer(second):
    assert second.call(os.write, 1, b"noise") == 5
    assert second.call(os.getppid) == os.getpid()


def test_a_shared_value_is_sent_once_as_it_was(second):
    shared = [1, 2]
    second.share(shared)
    shared.append(4)
    assert (second.call(sum, shared), second.call(sum, [1, 2, 4])) == (3, 7)


def test_an_error_is_raised_here_and_the_process_goes_on(second):
    with pytest.raises(ZeroDivisionError):
        second.call(truediv, 1, 0)
    assert second.call(os.getpid) != os.getpid()


def test_this_process_takes_over_from_one_that_is_killed(second):
    child = second.call(os.getpid)
    assert child != os.getpid()
    os.kill(child, signal.SIGKILL)
    assert second.call(os.getpid) == os.getpid()


def test_it_does_not_outlive_a_run_that_is_killed():
    script = """
import os, sys
from ratebureau.second_process import SecondProcess
second = SecondProcess()
second.start()
print(second.call(os.getpid), flush=True)
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        child = psutil.Process(int(first.stdout.readline()))
        first.kill()
    _, alive = psutil.wait_procs([child], timeout=30)
    assert not alive or child.status() == psutil.STATUS_ZOMBIE
