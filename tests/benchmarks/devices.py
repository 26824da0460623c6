"""Makers' devices: the figures of docs/reference/validation.md, and their speed. Run from the project's root:

    python -m tests.benchmarks.devices opensees PYTHON
    python -m tests.benchmarks.devices speed CHECKOUT [--quick]

PYTHON has OpenSeesPy, in an environment of its own. `speed` times `evaluate` beside that of another
checkout of this project, and then runs hospital with its own catalogue and with one of 300 devices.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
from scipy.linalg import eigh

import explorer
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.starter import devices as generic
from explorer.study.behaviour import properties_at
from tests.benchmarks.time_history import loaded, opensees, table
from tests.dynamics.buildings import CORNERS, MIDDLES, sines, worked
from tests.maker_devices import LEAD, LEAD_FACTORS, RUBBERS, SIZED, SLIDER, law, with_device
from tests.study_files import EXAMPLES, StudyFiles

STRAINS = (0.5, 1.0, 1.5, 2.0, 2.5)
STEP_S = 0.002
VELOCITY_LAW = {"slow": 0.04, "fast": 0.1, "rate": 10}
ON_SLIDERS = [*((name, "NR", 1) for name in CORNERS), *((name, "X", 1) for name in MIDDLES)]


def rubber_files(name):
    return with_device(SIZED | {"kind": "high_damping", "material": name}, materials=RUBBERS[name])


def slider_files():
    return with_device(
        SLIDER | {"material": "SL"}, materials=[law("SL", "friction_by_velocity_m_s", **VELOCITY_LAW)]
    )


def _frame(files, motion):
    """In x, from the study's own rows, with 2 % damping in the first mode on a fixed base."""
    weights = [files.settings["building"]["base_weight_kn"], *(s["weight_kn"] for s in files.storeys)]
    masses, springs = (
        1000 * np.array(weights) / 9.80665,
        [1000.0 * s["stiffness_x_kn_m"] for s in files.storeys],
    )
    drifts = np.eye(len(springs)) - np.eye(len(springs), k=-1)
    first = math.sqrt(eigh(drifts.T @ np.diag(springs) @ drifts, np.diag(masses[1:]))[0][0])
    model = {"masses": masses.tolist(), "stiffnesses": springs, "stiffness_damping": 0.04 / first}
    return model | {"motion": motion.name, "step_s": STEP_S, "steps": round((motion.duration_s + 5) / STEP_S)}


def against_opensees(python):
    def theirs(models, motions=()):
        return np.array(opensees(python, models, motions, "opensees_devices.py")["results"])

    area, layers = math.pi * 0.4**2, {}
    for name in RUBBERS:
        files = rubber_files(name)
        loops = theirs(
            [{"material": ["KikuchiAikenHDR", name, area, 0.2], "reach": 0.2 * at} for at in STRAINS]
        )
        loops[:, 0] /= 1000
        ours = np.transpose(properties_at(loaded(files).catalogue[-1], 0.2 * np.array(STRAINS))[:2])
        print(name, "Keq and heq, in per cent:", np.round(100 * (ours / loops - 1), 2).T.tolist())
        print("OpenSees:", [[float(f"{x:.5g}") for x in row] for row in loops])
        layout = [(place, "X", 1) for place in CORNERS + MIDDLES]
        layers[name] = files, layout, {"material": ["KikuchiAikenHDR", name, 6 * area, 0.2]}
    slider = {"law": list(VELOCITY_LAW.values()), "k1": 2 * 15e6, "load": 8e6}
    layers["VelDependent"] = slider_files(), ON_SLIDERS, {"material": ["Elastic", 4 * 8e5], "slider": slider}

    rows = []
    for name, (files, layout, layer) in layers.items():
        study = loaded(files)
        motions = [*motions_of(study, Suite(fitted=3)), sines()]
        histories = list(worked(study, [layout], motions).values())[: len(motions)]
        expected = theirs([_frame(files, motion) | layer for motion in motions], motions)
        for motion, history, (displacement, shear) in zip(motions, histories, expected, strict=True):
            apart = history.displacement_m / displacement - 1, history.base_shear / shear - 1
            rows.append(
                [
                    name,
                    motion.name,
                    f"{displacement:.4f}",
                    f"{shear:.4f}",
                    *(f"{100 * x:+.1f} %" for x in apart),
                ]
            )
    table(
        [
            "Material",
            "Motion",
            "Its displacement (m)",
            "Its base shear",
            "Our displacement",
            "Our base shear",
        ],
        rows,
    )


def large_catalogue():
    """Hospital with 300 devices: its own, and series of rubber bearings and sliders in the makers' forms."""
    files = StudyFiles.read(EXAMPLES / "hospital")
    files.materials = [*RUBBERS["X0.6"], *RUBBERS["X0.4"], *LEAD, *LEAD_FACTORS]
    files.materials += [law(f"G{modulus}", "g_mpa", modulus) for modulus in (0.29, 0.34, 0.39, 0.44)]
    series = [("rubber", f"G{modulus}", 0, 0.9 + modulus / 2) for modulus in (0.29, 0.34, 0.39, 0.44)]
    series += [("lead_rubber", "LR", plug, 1.2) for plug in (0.18, 0.21, 0.24)]
    series += [("high_damping", name, 0, 1.35) for name in RUBBERS]
    rows = []
    for (kind, material, plug, mark_up), thickness, size in product(
        series, (0.16, 0.2), range(600, 1201, 50)
    ):
        name, diameter = f"{material}-{size}-{plug}-{thickness}", size / 1000
        price = (
            mark_up * (900 + 17_000 * math.pi / 4 * diameter**2 * thickness) + 8000 * (plug * diameter) ** 2
        )
        row = {"id": name, "kind": kind, "material": material, "price": round(price), "diameter_m": diameter}
        row |= {"rubber_thickness_m": thickness, "ultimate_strain": min(4, 0.8 * diameter / thickness)}
        rows.append(row | {"max_pressure_mpa": 15} | ({"plug_diameter_m": plug * diameter} if plug else {}))
        limit = min(11 * diameter / thickness, 60)
        for share, left in ((0, 1), (0.3, 1), (1, 0.4)):
            files.strengths.append(
                {"id": name, "strain": share * row["ultimate_strain"], "compressive_limit_mpa": limit * left}
            )
    for pad, (grade, friction) in product(range(300, 1001, 50), {"L": 0.012, "H": 0.09}.items()):
        rows.append(generic.slider(pad, grade, 1.15) | {"id": f"S{pad}{grade}"})
        del rows[-1]["material"]
        for pressure, factor in ((2, 1.8), (10, 1.2), (25, 0.9)):
            files.friction.append(
                {"id": rows[-1]["id"], "pressure_mpa": pressure, "friction": friction * factor}
            )
    spread = {"stiffness_low": 0.87, "stiffness_high": 1.25, "strength_low": 0.8, "strength_high": 1.1}
    files.devices += [row | spread for row in rows[: 300 - len(files.devices)]]
    ids = {row["id"] for row in files.devices}
    files.friction = [row for row in files.friction if row["id"] in ids]
    return files


def with_tables():
    """Hospital's own devices, each strength a polyline and each friction a table."""
    files = StudyFiles.read(EXAMPLES / "hospital")
    for device in files.devices:
        name = {"id": device["id"]}
        if "fc_ultimate_mpa" in device:
            first, last = device.pop("fc_mpa"), device.pop("fc_ultimate_mpa")
            for share, fc in ((0, first), (0.3, first), (1, last)):
                files.strengths.append(name | {"displacement_m": share * device["ultimate_m"], "fc_mpa": fc})
        if friction := device.pop("friction", None):
            files.friction += [
                name | {"pressure_mpa": at, "friction": friction * factor}
                for at, factor in ((0, 1.5), (20, 1), (500, 0.8))
            ]
    return files


TIMING = """
import sys, time, timeit, explorer
study = explorer.load_study(sys.argv[1])
layouts = explorer.sample(study, 100_000)
print(min(timeit.repeat(lambda: explorer.evaluate(study, layouts), timer=time.process_time, number=1)))
"""


def evaluating(other, scratch):
    """The least CPU time of fifteen, in three processes each, which take turns."""
    here, hospital = Path.cwd(), EXAMPLES.resolve() / "hospital"
    cases = {
        "hospital, the other checkout": (Path(other).resolve(), hospital),
        "hospital": (here, hospital),
        "hospital with strength and friction tables": (here, with_tables().write(scratch / "tables")),
    }

    def seconds(checkout, study):
        settings = os.environ | {"PYTHONPATH": str(checkout), "OMP_NUM_THREADS": "1"}
        command = [sys.executable, "-c", TIMING, str(study)]
        return float(subprocess.check_output(command, cwd=checkout, env=settings))

    least = np.min([[seconds(*case) for case in cases.values()] for _ in range(3)], axis=0)
    rows = [
        [name, f"{10 * own:.2f}", f"{own / least[0]:.2f}"] for name, own in zip(cases, least, strict=True)
    ]
    table(["Study", "A layout (µs)", "Ratio"], rows)


def searching(scratch, quick):
    rows = []
    for path in (EXAMPLES / "hospital", large_catalogue().write(scratch / "large")):
        start, study = time.perf_counter(), explorer.load_study(path)
        result = explorer.optimise(study, out=scratch / f"{path.name}-run", quick=quick).to_dict()
        figures = result["cost"], result["lower_bound"], time.perf_counter() - start
        rows.append([f"{len(study.catalogue)}", *(f"{own:,.0f}" for own in figures), f"{result['gap']:.2%}"])
    table(["Devices", "Cost", "Lower bound", "Seconds", "Gap"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", choices=["opensees", "speed"])
    parser.add_argument("path")
    parser.add_argument("--quick", action="store_true")
    given = parser.parse_args()
    if given.table == "opensees":
        against_opensees(given.path)
    else:
        with tempfile.TemporaryDirectory() as folder:
            evaluating(given.path, Path(folder))
            searching(Path(folder), given.quick)
