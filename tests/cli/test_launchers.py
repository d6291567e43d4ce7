"""When Moa starts MPI. Variables of the environment stand in for a cluster's launchers."""

import json
import sys
from pathlib import Path

import pytest
from conftest import MPI_LEAKS, MPIEXEC, ROOT
from runs import BOX, BRIEF, FIDUCIAL, assert_close, messages

RUN = ("run", FIDUCIAL, "--method", "moment")
SETTINGS = " ".join(f"--set {key}={value}" for key, value in BRIEF.items())
# Each of two tasks drops what its real launcher has set, and so cannot find the other.
AS_A_SLURM_STEP = """export SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}
unset $(compgen -e | grep -E '^(OMPI_|PMI|PRTE_|HYDI_|HYDRA_CONTROL)')
OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OMPI_MCA_oob_tcp_if_include=lo exec "$@" """


def launch(moa, tasks, *command):
    """Runs `command` under the real launcher, with the path of Moa as its last argument."""
    return moa(wrapper=[MPIEXEC, "-n", tasks, *command], environment=MPI_LEAKS)


@pytest.mark.parametrize(
    "variables",
    [
        {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"},
        {"MV2_COMM_WORLD_SIZE": "4", "MV2_COMM_WORLD_RANK": "2"},
        {"PALS_RANKID": "3"},
    ],
)
def test_tasks_that_mpi_does_not_join_are_refused(moa, variables):
    (message,) = messages(moa(*RUN, settings=BRIEF, environment=variables | MPI_LEAKS, code=2))
    name, value = next(iter(variables.items()))
    assert all(word in message for word in (f"{name} is {value}", "1 rank", "--mpi=", "MOA_MPI=0"))
    assert not Path("results").exists()
    moa(*RUN, settings=BRIEF, environment=variables | {"MOA_MPI": "0"})


def test_no_task_of_a_launcher_of_another_mpi_runs(moa):
    moa(*RUN, settings=BRIEF, wrapper=["bash", "-c", AS_A_SLURM_STEP, "bash"], ranks=2, code=2)
    assert not Path("results").exists()


def test_mpirun_within_a_slurm_step_counts_its_own_tasks(moa):
    daemons = ["env", "SLURM_STEP_NUM_TASKS=5", "SLURM_PROCID=3"]
    moa(*RUN, "--out", "run", settings=BRIEF, wrapper=daemons, ranks=2)


def test_mpi_can_be_asked_for_under_an_unknown_launcher(moa):
    # Moa sees a launcher of one task, but the ranks still find each other.
    unknown = ["env", "OMPI_COMM_WORLD_SIZE=1", "MOA_MPI=1"]
    moa(*RUN, settings=BRIEF, wrapper=unknown, ranks=2)
    assert len(list(Path("results").iterdir())) == 1


def test_a_batch_script_is_no_launcher(moa):
    script = {"SLURM_NTASKS": "4", "SLURM_PROCID": "1"}
    assert moa.json(*RUN, settings=BRIEF, environment=script)["finished"]


def test_one_task_may_call_moa_again_and_again(moa):
    run = f'"$0" run fiducial --method moment {SETTINGS} --quiet'
    outcome = launch(moa, 1, "sh", "-c", f'"$0" --version && "$0" --version && {run} && {run}')
    assert outcome.stdout.count("(commit") == 2
    assert len(list(Path("results").iterdir())) == 2


def test_commands_for_one_process_leave_mpi_to_the_run_after_them(moa):
    script = f'"$0" --version && "$0" cases vacuum && "$0" run fiducial --method moment {SETTINGS}'
    outcome = launch(moa, 2, "sh", "-c", script)
    assert (outcome.stdout.count("(commit"), outcome.stdout.count('"neutrinos"')) == (1, 1)
    assert "this task leaves `cases` to the first" in outcome.stderr
    assert len(list(Path("results").iterdir())) == 1


def test_a_mistyped_command_gives_one_message(moa):
    assert len(messages(moa("run", "--nothing", ranks=2, code=2))) == 1


def test_without_mpi_each_task_has_a_run_of_its_own(moa):
    moa(*RUN, settings=BRIEF, ranks=2, environment={"MOA_MPI": "0"})
    assert len(list(Path("results").glob("*/result.json"))) == 2


def test_python_calls_moa_twice_in_each_task(moa):
    moa.environment |= {"PYTHONPATH": str(ROOT / "python"), "MOA_EXECUTABLE": str(moa.executable)}
    run = f"moa.run('fiducial', method='moment', settings={json.dumps(BRIEF)})"
    launch(moa, 2, sys.executable, "-B", "-c", f"import moa; {run}; {run}")
    assert len(list(Path("results").glob("*/result.json"))) == 4


def test_ranks_read_a_checkpoint_together(moa, build_plugin):
    command = ("run", FIDUCIAL, "--method", "pic", "--out")
    moa(*command, "whole", settings=BOX)
    moa(*command, "run", "--max-wall", 0, settings=BOX, code=3)
    counter = build_plugin("tests/cli/mocks/counting_reads.cpp")
    preloaded = f"LD_PRELOAD={counter}"
    moa("resume", "run", "--max-wall", 0, wrapper=["env", preloaded], ranks=2, code=3)
    reads = Path("reads").read_text().split()
    # The file's own records take some dozens. Reading the state row by row would take 1500.
    assert 0 < reads.count("MPI_File_read_at") < 200
    moa("resume", "run")
    assert_close("whole", "run", ["pic"])
