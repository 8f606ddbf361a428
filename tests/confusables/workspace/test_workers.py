import os
from operator import attrgetter
from types import SimpleNamespace

from confusables.workspace.workers import WORTH_PROCESSES, Workers


class Call:
    """Unpickled in a worker, it becomes the result of the call. So no module of ours need be found there."""

    def __init__(self, function, *arguments):
        self.call = (function, arguments)

    def __reduce__(self):
        return self.call


def task(name, value=None):
    return SimpleNamespace(name=name, size=WORTH_PROCESSES, value=value)


def test_a_task_that_kills_its_process_loses_no_other_result():
    tasks = [task("a", 1), task("b", Call(os._exit, 1)), task("c", 3)]
    with Workers([each.size for each in tasks], cores=2) as workers:
        first, second, third = workers.map(attrgetter("value"), tasks)
    assert (first, third) == (1, 3) and str(second).startswith("b: the process that checked it died")


def test_little_work_stays_in_this_process_and_a_fault_is_one_tasks_error():
    with Workers([100, 100], cores=2) as workers:
        failed, process = workers.map(lambda each: os.getpid() // each.value, [task("a", 0), task("b", 1)])
    assert process == os.getpid() and str(failed).startswith("a: cannot be checked")
