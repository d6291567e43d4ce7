"""The `moa` fixture, which runs the executable as a user does, in a directory of the test's own.

MOA_EXECUTABLE names the executable and MOA_MPIEXEC the MPI launcher.
"""

import json
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXECUTABLE = Path(os.environ.get("MOA_EXECUTABLE") or ROOT / "build/bin/moa").resolve()
MPIEXEC = os.environ.get("MOA_MPIEXEC") or "mpiexec"

# Only a hang takes this long.
PATIENCE_S = 60

# More ranks than cores, and no traffic that leaves the machine.
OPEN_MPI = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
MPICH = {
    "HYDRA_LAUNCHER": "fork",
    "HYDRA_IFACE": "lo",
    "UCX_TLS": "self,sm",
    "FI_PROVIDER": "tcp",
    "FI_TCP_IFACE": "lo",
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "16",
}
# For a build with the sanitizers. Only the slow unwinder finds the names in MPI's stacks.
MPI_LEAKS = {
    "ASAN_OPTIONS": "fast_unwind_on_malloc=0:verify_asan_link_order=0",
    "LSAN_OPTIONS": f"suppressions='{ROOT}/tests/cli/mpi_leaks.supp':print_suppressions=0",
}
OPEN_MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


# The SKIP_RETURN_CODE of tests/CMakeLists.txt.
EXIT_SKIPPED = 77


def pytest_sessionfinish(session, exitstatus):
    """ctest sees only the exit code of a whole file, in which a skip would count as a pass."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        session.exitstatus = EXIT_SKIPPED


def refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")


def children_of(process_id):
    found = subprocess.run(["pgrep", "-P", str(process_id)], capture_output=True, check=False)
    return sorted(int(word) for word in found.stdout.split())


class Moa:
    """Runs commands in `directory`. Each key of `settings` becomes a `--set`."""

    executable = EXECUTABLE
    root = ROOT

    def __init__(self, directory):
        self.directory = directory
        self.started = []
        self.environment = os.environ | OPEN_MPI | MPICH | {"OMP_NUM_THREADS": "1"}
        if os.geteuid() == 0:
            self.environment |= OPEN_MPI_AS_ROOT

    @staticmethod
    def case(name):
        """The path of a shipped case."""
        return ROOT / "cases" / f"{name}.json"

    def start(self, *arguments, settings=None, ranks=1, wrapper=(), environment=None):
        """Starts a command. `wrapper` is a command that each rank is started through."""
        command = [*wrapper, self.executable, *arguments]
        for key, value in (settings or {}).items():
            command += ["--set", f"{key}={json.dumps(value)}"]
        if ranks > 1:
            assert shutil.which(MPIEXEC), f"{MPIEXEC} is missing: set MOA_MPIEXEC"
            command = [MPIEXEC, "-n", ranks, *command]
        process = subprocess.Popen(
            [str(word) for word in command],
            cwd=self.directory,
            env=self.environment | (MPI_LEAKS if ranks > 1 else {}) | (environment or {}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        self.started.append(process)
        return process

    @staticmethod
    def finish(process, code=0):
        """Waits for a started command, and asserts its exit code unless `code` is None."""
        stdout, stderr = process.communicate(timeout=PATIENCE_S)
        assert code in (None, process.returncode), f"exit code {process.returncode}: {stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def __call__(self, *arguments, code=0, **options):
        """Runs a command to its end, and asserts its exit code."""
        return self.finish(self.start(*arguments, **options), code)

    def json(self, *arguments, **options):
        """Runs a command with --json, and returns its document."""
        stdout = self(*arguments, "--json", **options).stdout
        return json.loads(stdout, parse_constant=refuse_constant)

    @staticmethod
    def rank_ids(process):
        """The process ids of the ranks under a started launcher."""
        children = children_of(process.pid)
        # MPICH starts them through a proxy.
        return children_of(children[0]) or children if len(children) == 1 else children

    def end_started(self):
        for process in self.started:
            if process.poll() is None:
                for process_id in [*self.rank_ids(process), process.pid]:
                    with suppress(ProcessLookupError):
                        os.kill(process_id, signal.SIGKILL)
                process.communicate()


@pytest.fixture
def moa(tmp_path, monkeypatch):
    """The test and its commands both work in `tmp_path`, so relative paths mean the same."""
    assert EXECUTABLE.is_file(), f"{EXECUTABLE} is missing: build it, or set MOA_EXECUTABLE"
    monkeypatch.chdir(tmp_path)
    runner = Moa(tmp_path)
    yield runner
    runner.end_started()


@pytest.fixture(scope="session")
def build_plugin(tmp_path_factory):
    """Compiles a source of the project in a folder that has only the installed headers."""

    def build(source):
        folder = tmp_path_factory.mktemp("plugin")
        shutil.copytree(ROOT / "include/moa", folder / "moa")
        shutil.copy(ROOT / source, folder / "closure.cpp")
        flags = ["-std=c++17", "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I."]
        compiler = os.environ.get("CXX") or "c++"
        subprocess.run(
            [compiler, *flags, "closure.cpp", "-o", "closure.so"], cwd=folder, check=True
        )
        return folder / "closure.so"

    return build


@pytest.fixture(scope="session")
def trial_plugin(build_plugin):
    """A copy of flavor_traced named "trial". The environment's MOA_TRIAL gives it a fault."""
    return build_plugin("tests/cli/plugins/trial.cpp")
