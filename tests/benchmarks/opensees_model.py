"""Shear buildings in OpenSeesPy, for time_history.py, which starts this with OpenSeesPy's own Python.

It reads the models from the JSON file that it is given, and writes their peaks over it.
"""

import json
import math
import sys
import tempfile
import time
from pathlib import Path

import openseespy.opensees as ops

GROUND, BASE = 1, 2


def build(model, motion):
    masses, stiffnesses = model["masses"], model["stiffnesses"]
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(GROUND, 0.0)
    ops.fix(GROUND, 1)
    for floor, mass in enumerate(masses):
        ops.node(BASE + floor, 0.0, "-mass", mass)
    for storey, stiffness in enumerate(stiffnesses, 1):
        ops.uniaxialMaterial("Elastic", storey, stiffness)
        nodes = BASE + storey - 1, BASE + storey
        ops.element("zeroLength", storey, *nodes, "-mat", storey, "-dir", 1, "-doRayleigh", 1)
    ops.fix(BASE, 1)
    first_mode = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.remove("sp", BASE, 1)
    ops.wipeAnalysis()

    layer, tags = len(masses), range(1000, 1000 + len(model["materials"]))
    for tag, (kind, *values) in zip(tags, model["materials"], strict=True):
        ops.uniaxialMaterial(kind, tag, *values)
    ops.uniaxialMaterial("Parallel", layer, *tags)
    # A zeroLength element has no Rayleigh damping unless it asks for it.
    ops.element("zeroLength", layer, GROUND, BASE, "-mat", layer, "-dir", 1)
    ops.rayleigh(0.0, 0.0, 2 * model["damping"] / first_mode, 0.0)
    ops.timeSeries("Path", 1, "-dt", motion["step_s"], "-values", *motion["acceleration"], 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandSPD")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm(*model["algorithm"])
    ops.integrator(*model["integrator"])
    ops.analysis("Transient")


def peaks(model, motion, folder):
    build(model, motion)
    layer = len(model["masses"])
    floors = range(BASE, BASE + layer)
    recorders = {
        "deformation": ("EnvelopeElement", "-ele", *range(1, layer + 1), "deformation"),
        "force": ("EnvelopeElement", "-ele", layer, "force"),
        "acceleration": ("EnvelopeNode", "-timeSeries", 1, "-node", *floors, "-dof", 1, "accel"),
        "velocity": ("EnvelopeNode", "-node", BASE, "-dof", 1, "vel"),
    }
    for name, (kind, *what) in recorders.items():
        ops.recorder(kind, "-file", str(folder / name), *what)
    if ops.analyze(model["steps"], model["step_s"]):
        raise SystemExit("OpenSees did not converge")
    ops.wipe()
    found = {
        name: [float(x) for x in (folder / name).read_text().splitlines()[2].split()] for name in recorders
    }
    *drifts, displacement = found["deformation"]
    return [
        displacement,
        found["force"][0] / (9.80665 * sum(model["masses"])),
        max(drift / height for drift, height in zip(drifts, model["heights"], strict=True)),
        max(found["acceleration"]),
        found["velocity"][0],
    ]


if __name__ == "__main__":
    path = Path(sys.argv[1])
    job, start = json.loads(path.read_text()), time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        results = [peaks(model, job["motions"][model["motion"]], Path(scratch)) for model in job["models"]]
    path.write_text(
        json.dumps({"version": ops.version(), "peaks": results, "cpu_s": time.process_time() - start})
    )
