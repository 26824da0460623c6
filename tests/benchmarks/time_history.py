"""The tables of docs/reference/validation.md. Run from the project's root:

    python -m tests.benchmarks.time_history ratios RUN... [--record FILE]
    python -m tests.benchmarks.time_history agreement PYTHON [--record FILE]
    python -m tests.benchmarks.time_history speed PYTHON

PYTHON has OpenSeesPy, in an environment of its own. FILE is El Centro, or any other record.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import explorer
from explorer.dynamics.integrator import integrate
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.layouts.frames import row_layout
from explorer.runs.stored import open_run
from tests.dynamics.buildings import LAYOUTS, building, peaks, planned, sines, worked
from tests.study_files import EXAMPLES, StudyFiles

FINE_STEP_S = 0.0005
# OpenSees has neither rigid friction nor a bare dashpot with relief: each needs a stiff spring in series.
RIGID_YIELD_M, OIL_LAG_S = 1e-6, 0.0005
NEWMARK = {"algorithm": ["Newton"], "integrator": ["Newmark", 0.5, 0.25]}


def table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")


def loaded(files):
    with tempfile.TemporaryDirectory() as folder:
        return explorer.load_study(files.write(folder))


def opensees(python, models, motions, script="opensees_model.py"):
    records = {m.name: {"step_s": m.step_s, "acceleration": m.acceleration.tolist()} for m in motions}
    libraries = Path(python).parent.parent.glob("lib/*/site-packages/openseespylinux/lib")
    environment = os.environ | {"LD_LIBRARY_PATH": os.pathsep.join(map(str, libraries))}
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job.json"
        job.write_text(json.dumps({"models": models, "motions": records}))
        command = [python, str(Path(__file__).with_name(script)), str(job)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr[-2000:])
        return json.loads(job.read_text())


def catalogue_model(files, rows, direction, motion):
    """From the study's own rows, device by device, so that it shares nothing with explorer.dynamics."""
    devices = {device["id"]: device for device in files.devices}
    places = {place["name"]: place for place in files.supports + files.slots}
    materials = []
    for position, name, count in rows:
        device, place = devices[name], places[position]
        load = place.get("load_kn", 0)
        k2 = count * device.get("k2_kn_m", 0) + load / device.get("radius_m", np.inf)
        qd = count * device.get("qd_kn", 0) + load * device.get("friction", 0)
        if device["kind"] == "oil_damper":
            c1, relief = count * device["c1_kns_m"], device["relief_velocity_m_s"]
            ratio = device["c2_kns_m"] / device["c1_kns_m"]
            materials += [["BilinearOilDamper", c1 / OIL_LAG_S, c1, c1 * relief, ratio]] * (
                place["axis"] == direction
            )
        elif qd:
            k1 = count * device.get("k1_kn_m", 0) or qd / RIGID_YIELD_M
            materials.append(["Steel01", qd * k1 / (k1 - k2), k1, k2 / k1])
        else:
            materials.append(["Elastic", k2])
    weights = [files.settings["building"]["base_weight_kn"], *(s["weight_kn"] for s in files.storeys)]
    return NEWMARK | {
        "masses": [weight / 9.80665 for weight in weights],
        "stiffnesses": [storey[f"stiffness_{direction}_kn_m"] for storey in files.storeys],
        "heights": [storey["height_m"] for storey in files.storeys],
        "damping": 0.02,
        "materials": materials,
        "motion": motion.name,
        "step_s": FINE_STEP_S,
        "steps": round((motion.duration_s + 5) / FINE_STEP_S),
    }


def agreement(python, records):
    files = building()
    study = loaded(files)
    motions = [*motions_of(study, Suite(records, fitted=1)), sines()]
    histories = worked(study, LAYOUTS.values(), motions)
    models = [
        catalogue_model(files, rows, way, m) for rows in LAYOUTS.values() for way in "xy" for m in motions
    ]
    theirs = opensees(python, models, motions)
    shape = len(LAYOUTS), 2, len(motions), -1
    ours, expected = np.reshape([*map(peaks, histories.values())], shape), np.reshape(theirs["peaks"], shape)
    errors = np.abs(ours / expected - 1).max(axis=1)
    table(
        ["Layer", "Motion", "Displacement", "Base shear", "Drift", "Floor acceleration", "Velocity"],
        [
            [layer, motion.name, *(f"{100 * error:.2f} %" for error in row)]
            for layer, own in zip(LAYOUTS, errors, strict=True)
            for motion, row in zip(motions, own, strict=True)
        ],
    )
    moved = [
        abs(integrate([replace(case.analysis, refinement=2)])[0].displacement_m / history.displacement_m - 1)
        for case, history in histories.items()
    ]
    print(f"\nHalving the step moves a peak displacement by {100 * max(moved):.3f} % at most.")
    print(f"Energy balances within {100 * max(h.energy_error for h in histories.values()):.3f} %.")
    print(f"\nOpenSees {theirs['version']} on sines, in x and y, for tests/dynamics/test_integrator.py:")
    print(
        dict(
            zip(
                LAYOUTS,
                [[[float(f"{x:.5g}") for x in row] for row in by] for by in expected[:, :, -1]],
                strict=True,
            )
        )
    )


def merged_model(analysis):
    """The very springs and step that we use, so that OpenSees does no more work than it must."""
    layer, frame = analysis.isolators, analysis.frame
    springs = [["ElasticPP", qd / dy, dy] for qd, dy in zip(layer.spring_qd, layer.spring_dy, strict=True)]
    return NEWMARK | {
        **{name: getattr(frame, name) for name in ("masses", "stiffnesses", "heights", "damping")},
        "materials": [["Elastic", layer.k2], *springs],
        "motion": analysis.motion.name,
        "step_s": analysis.step_s,
        "steps": analysis.steps,
    }


def speed(python):
    """Oil dampers and rigid friction are left out: OpenSees would need a shorter step for them."""
    files = StudyFiles.read(EXAMPLES / "apartment")
    kinds = ("rubber", "lead_rubber", "slider", "steel_damper")
    files.devices, files.curves = [device for device in files.devices if device["kind"] in kinds], []
    for place in files.supports + files.slots:
        place.pop("allowed", None)
    study = loaded(files)
    layouts = [row_layout(study, row).rows(study) for _, row in explorer.sample(study, 20).iterrows()]
    motions = motions_of(study, Suite(fitted=6))
    start = time.process_time()
    histories = worked(study, layouts, motions)
    ours = time.process_time() - start
    theirs = opensees(
        python, [merged_model(case.analysis) for case in planned(study, layouts, motions)], motions
    )
    apart = max(
        abs(h.displacement_m / p[0] - 1) for h, p in zip(histories.values(), theirs["peaks"], strict=True)
    )
    table(
        [
            "Analyses",
            "Menshin Explorer",
            f"OpenSeesPy {theirs['version']}",
            "Ratio",
            "Displacements differ by",
        ],
        [
            [
                f"{len(histories)}",
                f"{ours:.1f} s",
                f"{theirs['cpu_s']:.1f} s",
                f"{theirs['cpu_s'] / ours:.0f}",
                f"{100 * apart:.2f} %",
            ]
        ],
    )


def ratios(folders, records):
    rows = []
    for run in map(open_run, folders):
        if not run.result["layout"]:
            continue
        layout, row = run.layout(run.result), []
        for options in [{"fitted": 6}, *({"motions": file, "pgv_cm_s": 50} for file in records)]:
            with tempfile.TemporaryDirectory() as out:
                (entry,) = explorer.verify(run.study, layout, out=out, **options).layouts
            delta_r, by_motion = entry["notification"]["displacement_m"], {}
            for case in entry["cases"]:
                by_motion.setdefault(case["motion"], []).append(case["peaks"]["displacement_m"])
            own = np.array([max(values) for values in by_motion.values()])
            if row:
                row.append(f"{own.max() / delta_r:.2f}")
            else:
                row = [f"{delta_r:.3f}", f"{entry['delta_max_m']:.3f}"]
                row += [f"{value / delta_r:.2f}" for value in (own.min(), own.mean(), own.max())]
                row.append(f"{(own > entry['delta_max_m']).sum()} of {len(own)}")
        rows.append([run.study.name, *row])
    header = ["Study", "δr (m)", "δmax (m)", "Least", "Mean", "Largest", "Past δmax"]
    table([*header, *(f"{Path(file).name}, 50 cm/s" for file in records)], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", choices=["ratios", "agreement", "speed"])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--record", action="append", default=[])
    given = parser.parse_args()
    if given.table == "ratios":
        ratios(given.paths, given.record)
    elif given.table == "agreement":
        agreement(given.paths[0], given.record)
    else:
        speed(given.paths[0])
