"""Times an Emu executable (its `development` branch of October 2024) on Fiducial."""

import math
import re
import subprocess
import tempfile
from pathlib import Path

DIRECTIONS = 378
DENSITY_PER_CM3 = 4.89e32
ENERGY_ERG = 8.0109e-5
CELL_CM = 8 / 128

ZERO = """write_plot_every write_plot_particles_every do_restart max_adaptive_speedup rho_g_ccm
mass1_eV mass2_eV mass3_eV theta12_degrees theta13_degrees theta23_degrees alpha1_degrees
alpha2_degrees deltaCP_degrees perturbation_type IMFP_method read_rho_T_Ye_from_table do_blackhole
boundary_condition_type do_periodic_empty_bc"""
SETTINGS: dict[str, object] = {
    **dict.fromkeys(ZERO.split(), 0),
    **dict.fromkeys(["Ye", "T_MeV", "end_time", "attenuation_hamiltonians", "integration.type"], 1),
    **dict.fromkeys(["cfl_factor", "flavor_cfl_factor", "collision_cfl_factor"], 0.5),
    **dict.fromkeys(["maxError", "perturbation_amplitude"], 1e-6),
    "integration.rk.type": 4,
    "nppc": "(1,1,1)",
    "max_grid_size": 128,
    "restart_dir": '""',
    "particle_data_filename": "particles.dat",
}


def particle_file(flavors: int) -> str:
    """Moa's default directions, with Fiducial's linear angular shapes."""
    lines = [str(flavors)]
    rest_of_matrix = [0.0] * (flavors**2 - 1)
    for i in range(DIRECTIONS):
        z = 1 - (2 * i + 1) / DIRECTIONS
        sine, azimuth = math.sqrt(1 - z * z), 4 * math.pi * i / (1 + math.sqrt(5))
        row = [ENERGY_ERG * v for v in (sine * math.cos(azimuth), sine * math.sin(azimuth), z, 1)]
        for sign in (1, -1):
            row += [DENSITY_PER_CM3 / DIRECTIONS * (1 + sign * z), *rest_of_matrix]
        lines.append(" ".join(map(str, [*row, 0.0, 0.0])))
    return "\n".join(lines) + "\n"


def particle_steps_per_s(executable: Path, flavors: int, cells: list[int], steps: int) -> float:
    settings = SETTINGS | {"ncell": "({},{},{})".format(*cells), "nsteps": steps}
    settings |= {
        f"L{axis}": 8 if n == 1 else n * CELL_CM for axis, n in zip("xyz", cells, strict=True)
    }
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        (directory / "particles.dat").write_text(particle_file(flavors))
        (directory / "inputs").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        command = [str(executable.resolve()), "inputs"]
        output = subprocess.run(command, cwd=directory, capture_output=True, text=True).stdout
    seconds = re.search(r"Run time w/o initialization \(seconds\) = (\S+)", output)
    if seconds is None:
        raise SystemExit(f"{executable} did not finish a {flavors}-flavor run:\n{output[-2000:]}")
    return steps * math.prod(cells) * DIRECTIONS / float(seconds[1])
