"""Parser processes, with the real readers and with one that misbehaves on request."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path

import psutil
import pytest
from structlog.testing import capture_logs

from infra.embedded_postgres.processes import is_alive
from infra.errors import OutageError
from infra.storage.scratch import scratch_file
from ingestion import readers
from ingestion.extraction import ReadError
from ingestion.parsing import Parsers
from tests.support.pdfs import make_pdf
from tests.support.server import PATIENCE_SECONDS, wait_for

MEMORY = 2**28
# Its reader runs the text as Python, and answers with `result` or else the id of its process.
SCRIPTED = (
    sys.executable,
    "-c",
    """
import importlib.util, json, os, re, signal, sys, tempfile, time

# The package without its contents, which are slow to import.
spec = importlib.util.find_spec("ingestion.readers")
sys.modules[spec.name] = importlib.util.module_from_spec(spec)

from ingestion.extraction import Extraction, ReadError
from ingestion.parsing import child
from ingestion.readers.progress import report

def read_text(text):
    names = {**globals(), "result": str(os.getpid())}
    exec(text, names)
    return Extraction(names["result"], (), (), "text/plain")

child.readers.read_text = read_text
child.main()
""",
)
HANG = "report(0.5); time.sleep(1000)"


def ignore(_):
    pass


@pytest.fixture
def scripted():
    made = []

    def make(stall=PATIENCE_SECONDS, total=PATIENCE_SECONDS, command=SCRIPTED, **options):
        made.append(Parsers(MEMORY, stall, total, command=command, **options))
        return made[-1]

    yield make
    for parsers in made:
        parsers.close()


@pytest.fixture(scope="module")
def real():
    parsers = Parsers(2**31, PATIENCE_SECONDS, PATIENCE_SECONDS)
    yield parsers
    parsers.close()


def run(parsers, script="", progress=ignore):
    return parsers.read_text(script, progress=progress).text


def pid_of(parsers, script=""):
    return int(run(parsers, script))


@pytest.mark.parametrize(
    "text",
    [
        "# Prices\n\n| sku | price |\n|---|---|\n| 保修 | 4 |\n",
        "a\x00b \ud83d\ude00 x\ud835y \u2028\r\n😀",
        "A line that fills the socket.\n\n" * 20_000,
    ],
    ids=["table", "broken", "long"],
)
def test_text_is_read_as_it_is_in_process(real, text):
    assert real.read_text(text, progress=ignore) == readers.read_text(text)


def test_a_file_with_no_name_is_read_as_it_is_in_process(real):
    about = {"filename": "报告.pdf", "content_type": None}
    with scratch_file(BytesIO(make_pdf(["One page.", "Another."], title="Title"))) as path:
        assert real.read(path, **about, progress=ignore) == readers.read(path, **about)


def test_a_missing_file_is_not_a_crash(real, tmp_path):
    with pytest.raises(FileNotFoundError):
        real.read(tmp_path / "gone", filename=None, content_type=None, progress=ignore)


def test_a_process_is_reused_after_a_refusal_and_by_other_threads(scripted):
    parsers = scripted()
    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(pid_of, parsers).result()
    with pytest.raises(ReadError) as caught:
        run(parsers, "raise ReadError('It is locked.', code='PASSWORD_REQUIRED')")
    assert caught.value.notice == {"code": "PASSWORD_REQUIRED", "message": "It is locked."}
    assert pid_of(parsers) == first


def test_a_process_is_retired_after_a_large_job_or_when_idle(scripted):
    parsers = scripted()
    large = pid_of(parsers, "sys.kept = b'x' * 2**27")
    assert not psutil.pid_exists(large)
    idle = pid_of(scripted(idle_seconds=0.1))
    wait_for(lambda: not psutil.pid_exists(idle))


@pytest.mark.parametrize(
    ("script", "limits", "code", "cause"),
    [
        ("re.match('(a+)+$', 'a' * 99 + '!')", {"stall": 1}, "TOO_LARGE", "no progress for 1 s"),
        ("while True: report(0)", {"total": 1}, "TOO_LARGE", "limit of 1 s"),
        (f"x = b'x' * {MEMORY}; {HANG}", {}, "TOO_LARGE", "256 MiB of memory"),
        ("bytes(2**60)", {}, "TOO_LARGE", "256 MiB of memory"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", {}, "PARSER_CRASHED", "Segmentation fault"),
        ("os.kill(os.getpid(), signal.SIGKILL)", {}, "PARSER_CRASHED", "killed"),
        ("os._exit(3)", {}, "PARSER_CRASHED", "exit status 3"),
        ("os.write(int(sys.argv[1]), b'[1\\n')", {}, "PARSER_CRASHED", "garbled"),
        ("os.write(int(sys.argv[1]), b'{}\\n')", {}, "PARSER_CRASHED", "garbled"),
    ],
)
def test_a_bad_file_fails_alone_with_its_cause(scripted, script, limits, code, cause):
    parsers = scripted(**limits)
    first = pid_of(parsers)
    with pytest.raises(ReadError, match=cause) as caught:
        run(parsers, script)
    assert caught.value.code == code
    assert not psutil.pid_exists(first)
    assert pid_of(parsers)


def test_a_crashed_parser_leaves_no_files_and_a_living_one_keeps_its_own(scripted):
    parsers = scripted()
    file = Path(run(parsers, "result = tempfile.mkstemp()[1]"))
    pid_of(scripted())
    assert file.exists()
    with pytest.raises(ReadError):
        run(parsers, "1 / 0")
    assert not file.parent.exists()


def test_memory_that_is_only_reserved_does_not_count(scripted):
    assert pid_of(scripted(), f"import mmap; x = mmap.mmap(-1, {4 * MEMORY}, mmap.MAP_PRIVATE)")


def test_a_reader_that_reports_is_not_stalled(scripted):
    assert pid_of(scripted(stall=2), "for _ in range(50): report(0); time.sleep(0.05)")


def test_a_bug_is_logged_without_content(scripted):
    with capture_logs() as logs, pytest.raises(ReadError) as caught:
        run(scripted(), "{}['zebra-7741']")
    assert caught.value.code == "PARSER_CRASHED"
    assert "KeyError" in str(logs)
    assert "read_text" in str(logs)
    assert "zebra" not in str(logs) + caught.value.message


def test_printing_reaches_neither_the_channel_nor_the_log(scripted, capfd):
    assert pid_of(scripted(), "for fd in 1, 2: os.write(fd, b'zebra\\n' * 100_000)")
    assert "zebra" not in str(capfd.readouterr())


def test_the_environment_holds_no_secrets(scripted, monkeypatch):
    for name in ("CITEWELL_DATABASE_URL", "AWS_SECRET_ACCESS_KEY", "ANYTHING_ELSE"):
        monkeypatch.setenv(name, "hunter2")
    assert "hunter2" not in run(scripted(), "result = json.dumps(dict(os.environ))")


def test_progress_goes_on_in_silence_and_can_cancel(scripted):
    parsers, seen = scripted(), []
    first = pid_of(parsers)

    def cancel(fraction):
        seen.append(fraction)
        if seen.count(0.5) == 2:
            raise LookupError

    with pytest.raises(LookupError):
        run(parsers, HANG, cancel)
    assert not psutil.pid_exists(first)


def test_a_process_that_died_while_idle_fails_no_document(scripted):
    parsers = scripted()
    first = pid_of(parsers)
    os.kill(first, signal.SIGKILL)
    assert pid_of(parsers) != first


def test_a_signal_to_the_whole_service_fails_no_document(scripted):
    assert pid_of(scripted(), "for n in signal.SIGTERM, signal.SIGINT: os.kill(os.getpid(), n)")


def test_a_hanging_call_holds_up_no_other_and_closing_fails_no_document(scripted):
    parsers, hanging = scripted(), threading.Event()
    with ThreadPoolExecutor(1) as thread:
        call = thread.submit(run, parsers, HANG, lambda fraction: fraction and hanging.set())
        assert hanging.wait(PATIENCE_SECONDS)
        other = pid_of(parsers)
        parsers.close()
        with pytest.raises(OutageError):
            call.result()
    assert not psutil.pid_exists(other)
    with pytest.raises(OutageError):
        run(parsers)


def test_a_parser_that_cannot_start_fails_no_document(scripted):
    with pytest.raises(OutageError, match="could not start"):
        run(scripted(command=[sys.executable, "-c", "raise SystemExit(1)"]))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can end a parser holding the GIL")
def test_a_busy_parser_does_not_outlive_a_killed_worker(scripted, tmp_path, monkeypatch):
    worker = """
import json, sys
from ingestion.parsing import Parsers
Parsers(2**30, 1000, 1000, command=json.loads(sys.argv[1])).read_text(
    "tempfile.mkstemp(); report(0.5); re.match('(a+)+$', 'a' * 99 + '!')",
    progress=lambda fraction: fraction and print(flush=True),
)
"""
    command = [sys.executable, "-c", worker, json.dumps(SCRIPTED)]
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        (parser,) = psutil.Process(process.pid).children()
        process.kill()
    wait_for(lambda: not is_alive(parser))
    assert list(tmp_path.glob("*/*"))
    scripted()
    wait_for(lambda: not list(tmp_path.iterdir()), "the next worker to remove its files")
