"""Makers' devices in OpenSeesPy, for devices.py, which starts this with OpenSeesPy's own Python.

It reads a job from the JSON file that it is given, and writes the results over it.
"""

import json
import math
import sys
from itertools import pairwise
from pathlib import Path

import openseespy.opensees as ops

STEPS_A_CYCLE = 2000


def loop(material, reach):
    """Keq and heq of the third cycle."""
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    points = []
    for step in range(3 * STEPS_A_CYCLE + 1):
        at = reach * math.sin(2 * math.pi * step / STEPS_A_CYCLE)
        ops.setStrain(at)
        points.append((at, ops.getStress()))
    points = points[-STEPS_A_CYCLE - 1 :]
    stiffness = (max(points)[1] - min(points)[1]) / (2 * reach)
    area = sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(points))
    return stiffness, area / (2 * math.pi * stiffness * reach**2)


def peaks(model, motion):
    """The displacement and base shear of a shear building, in N and kg. Node 0 is the ground."""
    masses = model["masses"]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node, mass in enumerate([0.0, *masses]):
        ops.node(node, 0.0, 0.0, "-mass", mass, 0.0, 0.0)
        ops.fix(node, int(node == 0), int(node != 1 or "slider" not in model), 1)
    for storey, stiffness in enumerate(model["stiffnesses"], 1):
        ops.uniaxialMaterial("Elastic", storey, stiffness)
        ops.element("zeroLength", storey, storey, storey + 1, "-mat", storey, "-dir", 1, "-doRayleigh", 1)
    ops.uniaxialMaterial(model["material"][0], 100, *model["material"][1:])
    ops.element("zeroLength", 100, 0, 1, "-mat", 100, "-dir", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 200)
    ops.algorithm("Newton")
    if slider := model.get("slider"):
        ops.frictionModel("VelDependent", 1, *slider["law"])
        ops.uniaxialMaterial("Elastic", 101, 1e12)
        axes = ("-orient", 0, 1, 0, -1, 0, 0)
        ops.element("flatSliderBearing", 101, 0, 1, 1, slider["k1"], "-P", 101, "-Mz", 101, *axes)
        ops.timeSeries("Constant", 2)
        ops.pattern("Plain", 2, 2)
        ops.load(1, 0.0, -slider["load"], 0.0)
    ops.rayleigh(0.0, 0.0, model["stiffness_damping"], 0.0)
    ops.timeSeries("Path", 1, "-dt", motion["step_s"], "-values", *motion["acceleration"], 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    displacement = force = 0.0
    for _ in range(model["steps"]):
        if ops.analyze(1, model["step_s"]):
            raise SystemExit("OpenSees did not converge")
        displacement = max(displacement, abs(ops.nodeDisp(1, 1)))
        force = max(force, abs(ops.eleForce(100, 1) + (ops.eleForce(101, 1) if slider else 0)))
    return displacement, force / (9.80665 * sum(masses))


if __name__ == "__main__":
    path = Path(sys.argv[1])
    job = json.loads(path.read_text())
    results = [
        loop(model["material"], model["reach"])
        if "reach" in model
        else peaks(model, job["motions"][model["motion"]])
        for model in job["models"]
    ]
    path.write_text(json.dumps({"version": ops.version(), "results": results}))
