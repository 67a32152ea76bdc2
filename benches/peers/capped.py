"""Open CASCADE's work in a process of its own, so that a crash or a hang costs one row."""

import multiprocessing
import os
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

from program import NoResult

T = TypeVar("T")

# A plain fork would copy a thread pool without its threads.
CONTEXT = multiprocessing.get_context("forkserver")
# Each child imports the main module again, and these are the slow part of that.
CONTEXT.set_forkserver_preload(["OCP", "matplotlib.figure"])


def capped(job: Callable[[], T], seconds: float) -> T:
    receiver, sender = CONTEXT.Pipe(duplex=False)
    child = CONTEXT.Process(target=_answer, args=(job, sender))
    child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise NoResult(f"Open CASCADE takes over {seconds:g} s")
        answer: T | NoResult = receiver.recv()
    except EOFError:
        raise NoResult("Open CASCADE crashes") from None
    finally:
        child.kill()
        child.join()
    if isinstance(answer, NoResult):
        raise answer
    return answer


def _answer(job: Callable[[], object], sender: Connection) -> None:
    # Open CASCADE prints its messages where the tables go.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        sender.send(job())
    except NoResult as error:
        sender.send(error)
    except Exception as error:  # noqa: BLE001 (its errors have no common base in Python)
        sender.send(NoResult(f"Open CASCADE says: {error}"))
