"""Local worker processes.

They are started as plain commands. `multiprocessing` would run the user's script again in each of them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from explorer.errors import InputError
from explorer.text import Text, both
from explorer.workers.credentials import Credentials

THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# Without these, glibc hands each chunk's arrays back to the system and faults them in again.
KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(256 << 20), "MALLOC_MMAP_THRESHOLD_": str(32 << 20)}
PROGRAM = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from explorer.workers.local_worker import main; main(int(sys.argv[2]), sys.argv[3])"
)
FAILED_STARTS = 3
SCRATCH = "menshin-workers-"


def out_of_reach_of_ctrl_c() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


class WorkerProcesses:
    """They import their libraries while the scheduler starts, and then wait to be told its address."""

    def __init__(self, count: int, scratch: Path) -> None:
        self.count, self.scratch = count, scratch
        self.processes: list[subprocess.Popen[bytes]] = []
        self._invitation = ""
        # The system removes it. Open in the scratch folder, it would keep that from being removed on Windows.
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._failed_starts = 0

    def _launch(self) -> "subprocess.Popen[bytes]":
        path = json.dumps([os.path.abspath(entry) for entry in sys.path])
        return subprocess.Popen(
            [sys.executable, "-P", "-c", PROGRAM, path, str(os.getpid()), str(self.scratch)],
            stdin=subprocess.PIPE,
            stdout=self._log,
            stderr=self._log,
            env=KEEP_MEMORY | dict(os.environ) | dict.fromkeys(THREAD_LIMITS, "1"),
            **out_of_reach_of_ctrl_c(),
        )

    def _tell(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin
        with suppress(OSError), process.stdin:
            process.stdin.write(f"{self._invitation}\n".encode())

    def start(self) -> None:
        while len(self.processes) < self.count:
            self.processes.append(self._launch())

    def connect(self, address: str, credentials: Credentials) -> None:
        """The key goes down a pipe, since other accounts can read a command line."""
        self._invitation = json.dumps({"address": address, **credentials._asdict()})
        for process in self.processes:
            self._tell(process)

    def replace_dead(self, any_connected: bool) -> None:
        if any_connected:
            self._failed_starts = 0
        for index, process in enumerate(self.processes):
            if process.poll() is None:
                continue
            self._failed_starts += 1
            if self._failed_starts > FAILED_STARTS * self.count:
                self._log.seek(0)
                said = self._log.read().decode(errors="replace").strip().splitlines()
                raise cannot_start(
                    said[-1]
                    if said
                    else Text(f"exit code {process.returncode}", f"終了コード {process.returncode}")
                )
            self.processes[index] = self._launch()
            self._tell(self.processes[index])

    def stop(self) -> None:
        """Workers hold nothing worth saving, and a running task could not be asked to stop."""
        for process in self.processes:
            process.kill()
        for process in self.processes:
            process.wait()
            if process.stdin:
                process.stdin.close()
        self._log.close()


def cannot_start(reason: object) -> InputError:
    why = reason if isinstance(reason, Text) else both(str(reason))
    remedy = Text(
        "Check that memory and the temporary folder are not full, and that 127.0.0.1 is not blocked.",
        "メモリと一時フォルダに空きがあること、127.0.0.1 への通信が遮断されていないことを確認してください。",
    )
    return InputError.of(
        Text(f"The local workers cannot start ({why})", f"ローカルのワーカーを起動できません（{why.ja}）"),
        remedy,
    )


@contextmanager
def worker_processes(count: int) -> Iterator[WorkerProcesses]:
    with ExitStack() as stack:
        try:
            # A run that was killed together with its workers left its folder.
            for folder in Path(tempfile.gettempdir()).glob(f"{SCRATCH}*"):
                owner = re.match(rf"{SCRATCH}(\d{{1,9}})-", folder.name)
                if owner and not psutil.pid_exists(int(owner[1])):
                    shutil.rmtree(folder, ignore_errors=True)
            own = tempfile.TemporaryDirectory(prefix=f"{SCRATCH}{os.getpid()}-", ignore_cleanup_errors=True)
            workers = WorkerProcesses(count, Path(stack.enter_context(own)))
            stack.callback(workers.stop)
            workers.start()
        except OSError as error:
            raise cannot_start(error) from None
        yield workers
