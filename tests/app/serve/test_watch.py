import signal

import pytest

from app.serve.watch import Watch
from infra.errors import StartupError


class Subject:
    """A process and the clock that it is watched by."""

    def __init__(self):
        self.now = 0.0
        self.status = None
        self.refusals = 0
        self.watch = Watch("The worker", self, lambda: self.now)

    def exit_status(self):
        return self.status

    def restart(self):
        if self.refusals:
            self.refusals -= 1
            raise OSError("no memory")
        self.status = None

    def run(self, seconds):
        self.now += seconds
        self.watch.check(service_is_ready=True)

    def die(self, status):
        """Return how long it stayed dead."""
        self.status, died_at = status, self.now
        self.run(0)
        while self.status is not None:
            self.run(0.25)
        return self.now - died_at


def test_delays_double_up_to_a_limit_and_reset_after_a_stable_run():
    subject = Subject()

    assert [subject.die(-signal.SIGKILL) for _ in range(8)] == [0.25, 0.5, 1, 2, 4, 8, 15, 15]
    subject.run(60)
    assert subject.die(-signal.SIGKILL) == 0.25


def test_a_failure_before_the_service_is_ready_is_final():
    subject = Subject()
    subject.status = 3

    with pytest.raises(StartupError, match="The worker exited with status 3"):
        subject.watch.check(service_is_ready=False)


def test_a_process_that_has_never_stayed_up_is_given_up_on():
    subject = Subject()
    subject.die(1)
    subject.die(1)

    with pytest.raises(StartupError):
        subject.die(1)


def test_a_process_that_once_worked_is_never_given_up_on():
    subject = Subject()
    subject.run(60)

    assert [subject.die(1) for _ in range(10)][-1] == 15


def test_a_restart_that_fails_is_tried_again():
    subject = Subject()
    subject.refusals = 2

    assert subject.die(-signal.SIGKILL) == 0.25 + 0.5 + 1
