#!/usr/bin/python3
"""Measures whether relion-hook improves a refinement's poses and map.

    relion_hook.py FUSIONBRIDGE PROJECT WORK

PROJECT holds truth.mrc and saxs.dat, as "fusionbridge demo --out" leaves them.
The truth is projected by RELION at known poses, and refined three times from
the same disturbed poses: by RELION alone, with the hook but no curve, and with
both. Needs RELION with MPI, numpy, scipy and mrcfile.
"""

import argparse
import os
import shlex
import subprocess
import time
from pathlib import Path

import mrcfile
import numpy as np
from scipy.spatial.transform import Rotation

BOX = 48
START_ERROR_DEGREES = 8
ARMS = ["relion", "hook", "curve"]
ANGLES = ["AngleRot", "AngleTilt", "AnglePsi"]
MPIRUN = (
    "mpirun -np 3 --oversubscribe --allow-run-as-root --bind-to none"
    " --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"
    " --mca mpi_yield_when_idle 1"
)


def run(command: str, hook: str = "") -> None:
    environment = {**os.environ, "RELION_EXTERNAL_RECONSTRUCT_EXECUTABLE": hook}
    with open("log.txt", "a") as log:
        subprocess.run(
            shlex.split(command), env=environment, stdout=log, stderr=log, check=True
        )


def write_star(name: str, poses: Rotation, defoci: "np.typing.NDArray[np.float64]", pixel: float) -> None:
    optics = "OpticsGroup OpticsGroupName Voltage SphericalAberration"
    optics += " AmplitudeContrast ImagePixelSize ImageSize ImageDimensionality"
    columns = "OriginXAngst OriginYAngst DefocusU DefocusV DefocusAngle OpticsGroup"
    columns += " RandomSubset MicrographName ImageName"
    lines = ["data_optics", "loop_", *(f"_rln{label}" for label in optics.split())]
    lines += [f"1 optics 300 2.7 0.1 {pixel} {BOX} 2", "", "data_particles", "loop_"]
    lines += [f"_rln{label}" for label in ANGLES + columns.split()]
    for i, (rot, tilt, psi) in enumerate(poses.as_euler("ZYZ", degrees=True)):
        ctf = f"{defoci[i]} {defoci[i]} 0"
        rest = f"1 {i % 2 + 1} all.mrc {i + 1}@images.mrcs"
        lines.append(f"{rot} {tilt} {psi} 0 0 {ctf} {rest}")
    Path(name).write_text("\n".join(lines) + "\n")


def read_poses(star: str) -> Rotation:
    """The poses in the order of their images, which RELION does not keep."""
    lines = Path(star).read_text().split("data_particles")[1].splitlines()
    labels = [line.split()[0][4:] for line in lines if line.startswith("_rln")]
    rows = [dict(zip(labels, line.split())) for line in lines if "@" in line]
    rows.sort(key=lambda row: int(row["ImageName"].split("@")[0]))
    angles = [[float(row[label]) for label in ANGLES] for row in rows]
    return Rotation.from_euler("ZYZ", angles, degrees=True)


def simulate(truth: Path, settings: argparse.Namespace) -> tuple[Rotation, float]:
    random, count = np.random.default_rng(settings.seed), settings.particles
    with mrcfile.open(truth) as file:
        pixel = float(file.header.cella.x) / BOX
    run(f"relion_image_handler --i {truth} --o truth.mrc --rescale_angpix {pixel}")
    heights = random.uniform(np.cos(np.radians(settings.cap)), 1, count)
    rot, psi = random.uniform(-np.pi, np.pi, (2, count))
    poses = Rotation.from_euler("ZYZ", np.stack([rot, np.arccos(heights), psi], 1))
    defoci = random.uniform(8000, 22000, count)
    write_star("true.star", poses, defoci, pixel)
    project = "relion_project --i truth.mrc --ang true.star --o images --ctf"
    run(f"{project} --angpix {pixel}")
    with mrcfile.open("images.mrcs", "r+") as stack:
        sigma = stack.data.std() / np.sqrt(settings.snr)
        stack.data[:] = stack.data / sigma + random.normal(size=stack.data.shape)
    slips = random.normal(0, np.radians(START_ERROR_DEGREES) / np.sqrt(3), (count, 3))
    write_star("start.star", poses * Rotation.from_rotvec(slips), defoci, pixel)
    run("relion_reconstruct --i start.star --o start.mrc --ctf --skip_gridding")
    return poses, pixel


def pose_error_degrees(star: str, true: Rotation) -> float:
    """The median error, once a common turn of the whole map is taken out."""
    turns = read_poses(star) * true.inv()
    return float(np.degrees(np.median((turns.mean().inv() * turns).magnitude())))


def map_error(name: str, pixel: float, resolution: float) -> float:
    """The relative error up to a resolution, with grey scale and offset fitted."""
    axis = np.fft.fftfreq(BOX, pixel)
    frequency = np.linalg.norm(np.meshgrid(axis, axis, axis), axis=0)
    band = (frequency > 0) & (frequency <= 1 / resolution)
    ours, true = (np.fft.fftn(mrcfile.read(n))[band] for n in (name, "truth.mrc"))
    cosine = np.vdot(ours, true).real / np.linalg.norm(ours) / np.linalg.norm(true)
    return float(np.sqrt(1 - cosine**2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "fusionbridge", "project", "work":
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    parser.add_argument("--cap", type=float, default=20, help="views, degrees from z")
    parser.add_argument("--snr", type=float, default=0.1)
    parser.add_argument("--particles", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--arms", nargs="+", choices=ARMS, default=ARMS)
    settings = parser.parse_args()
    settings.work.mkdir(parents=True)
    os.chdir(settings.work)
    true, pixel = simulate(settings.project / "truth.mrc", settings)
    program, curve = settings.fusionbridge, f"--saxs {settings.project}/saxs.dat"
    refine = (
        f"{MPIRUN} relion_refine_mpi --i start.star --ref start.mrc --ini_high 25"
        " --auto_refine --split_random_halves --low_resol_join_halves 40 --ctf"
        f" --ctf_corrected_ref --particle_diameter {0.85 * BOX * pixel:.0f}"
        " --flatten_solvent --zero_mask --oversampling 1 --healpix_order 3"
        " --auto_local_healpix_order 3 --offset_range 2 --offset_step 2"
        f" --skip_gridding --random_seed {settings.seed} --pool 30"
        " --dont_combine_weights_via_disc"
    )
    hook = f"{program} relion-hook --threads 1"
    print(f"start: poses {pose_error_degrees('start.star', true):.2f} degrees")
    for arm in settings.arms:
        call = {"relion": "", "hook": hook, "curve": f"{hook} {curve}"}[arm]
        Path(arm).mkdir()
        began = time.monotonic()
        run(f"{refine} --o {arm}/run {'--external_reconstruct' if call else ''}", call)
        seconds = time.monotonic() - began
        run(f"{program} fuse {arm} {curve} --force --out {arm}/fused")
        errors = ", ".join(
            f"{name} {map_error(f'{arm}/{name}.mrc', pixel, 20):.3f}"
            for name in ("run_class001", "fused/plain", "fused/fused")
        )
        poses = pose_error_degrees(f"{arm}/run_data.star", true)
        iterations = len(list(Path(arm).glob("run_it*_data.star"))) - 1
        print(
            f"{arm}: {iterations} iterations in {seconds:.0f} s;"
            f" poses {poses:.2f} degrees; error to 20 A: {errors}",
            flush=True,
        )


if __name__ == "__main__":
    main()
