"""Assumptions written into a study's own files, as a user would who had no sensitivity command."""

import copy
import json

from explorer.cli.main import main
from explorer.layouts.files import layout_from_rows
from explorer.sensitivities.bench import Bench
from tests.study_files import EXAMPLES, StudyFiles

SCALED = {
    "stiffness": (("k1_kn_m", "k2_kn_m"), ("stiffness_kn_m",)),
    "strength": (("qd_kn", "friction", "c1_kns_m", "c2_kns_m"), ("damping", "qd_ratio")),
}
FACTORS = ("stiffness_low", "stiffness_high", "strength_low", "strength_high")


def example(name):
    return StudyFiles.read(EXAMPLES / name)


def small():
    """`tiny` with its supports in pairs across the plan, so that every layout can be counted through."""
    files = example("tiny")
    files.settings["site"]["gs"] = 1.4
    for number, row in enumerate(files.supports):
        row["group"] = f"pair-{min(number, len(files.supports) - 1 - number)}"
    for row in files.slots:
        row["group"] = "dampers"
    return files


def scale(rows, columns, factor):
    for row in rows:
        row |= {column: row[column] * factor for column in columns if column in row}


def scale_devices(files, ids, name, factor):
    scale([row for row in files.devices if row["id"] in ids], SCALED[name][0], factor)
    kinds = {row["id"]: row["kind"] for row in files.devices}
    for row in (row for row in files.curves if row["id"] in ids):
        if kinds[row["id"]] == "high_damping":
            scale([row], SCALED[name][1], factor)
            continue
        # Exact at the rows, and between them too if u is the same in each.
        elastic, looped = (factor, 1) if name == "stiffness" else (1, factor)
        force = elastic * (1 - row["qd_ratio"]) + looped * row["qd_ratio"]
        scale([row], ["stiffness_kn_m"], force)
        scale([row], ["damping", "qd_ratio"], looped / force)


def with_level_qd_ratios(files):
    """So that a factor on one part of a curve can be written into its rows exactly."""
    by_parts = {row["id"] for row in files.devices if row["kind"] != "high_damping"}
    for row in files.curves:
        if row["id"] in by_parts:
            row["qd_ratio"] = 0.4
    return files


def edited(files, point):
    """A factor on Gs needs a study that gives `gs`."""
    files = copy.deepcopy(files)
    settings = files.settings
    for name, value in point.items():
        value = float(value)
        if name in ("alpha", "gamma"):
            settings["isolation"][name] = value
        elif name == "width":
            for row in files.devices:
                row |= {column: 1 + value * (row[column] - 1) for column in FACTORS}
        elif name == "weight":
            columns = ("base_weight_kn", "weight_kn", "load_kn", "seismic_load_kn", "snow_kn")
            scale([settings["building"], *files.storeys, *files.supports], columns, value)
        elif name == "gs":
            settings["site"]["gs"] *= value
        elif name == "storey_stiffness":
            scale(files.storeys, ("stiffness_x_kn_m", "stiffness_y_kn_m"), value)
        else:
            kind, own = name.split(".")
            scale_devices(files, {row["id"] for row in files.devices if row["kind"] == kind}, own, value)
    return files


def bench_of(study, rows):
    return Bench(study, layout_from_rows(study, rows))


def command(capsys, *arguments):
    """The exit code, the JSON and stderr."""
    code = main(["sensitivity", *map(str, arguments), "--json"])
    out, err = capsys.readouterr()
    return code, json.loads(out), err
