"""Folders to build pages from, made without a search."""

import base64
import gzip
import json
import re

import explorer
from explorer.layouts.frames import explored_frame, row_layout
from explorer.runs import folder as files
from tests.study_files import EXAMPLES, StudyFiles, write_table

AWKWARD_STUDY = '</script><img src=x onerror="alert(1)"> 免震棟'
AWKWARD_SUPPORTS = ["</script>", "<b>柱</b>", 'a,"b"', "=1+1", "%{x}&amp;", "cost"]
AWKWARD_DEVICE = "=<i>$x$</i>"
AWKWARD_PLAN = "<u>広い</u>"


def has_ratio(name, criterion):
    """A check sheet gives none for a yes or no, for no limit, or for the rule that the examples waive."""
    return name not in ("scope", "area_per_bearing") and criterion["limit"] != float("inf")


def sweep_folder(study, folder, count=600, parts=2, **result):
    """As a sweep leaves it. `result` overrides keys of result.json."""
    study = explorer.load_study(study)
    held = {"status": "none_found", "cost": None, "plan": None, "layout": None, "lower_bound": None}
    with files.claim(folder, study, "sweep", {}):
        (folder / files.EXPLORED).mkdir()
        for part in range(parts):
            layouts = explorer.sample(study, count // parts, seed=part)
            results = explorer.evaluate(study, layouts)
            explored_frame(layouts, results).to_parquet(folder / files.EXPLORED / f"part-{part:05}.parquet")
            costs = results["cost"][results["compliant"]]
            if len(costs) and (held["cost"] is None or costs.min() < held["cost"]):
                best = row_layout(study, layouts.loc[costs.idxmin()])
                held |= {
                    "status": "compliant",
                    "cost": costs.min(),
                    "plan": best.plan,
                    "layout": best.rows(study),
                }
        common = {"format": 1, "kind": "sweep", "currency": study.currency, "layouts_evaluated": count}
        files.write_json(folder / files.RESULT, common | held | result)
    return folder


def awkward_study(folder):
    """`tiny` on two plans, with names that a page or a spreadsheet could mistake for its own syntax."""
    study = StudyFiles.read(EXAMPLES / "tiny")
    study.settings |= {"name": AWKWARD_STUDY, "currency": "<s>円</s>"}
    for support, name in zip(study.supports, AWKWARD_SUPPORTS, strict=True):
        support["name"] = name
    study.storeys[0]["name"] = "<a href='x'>1階</a>"
    next(device for device in study.devices if device["kind"] == "lead_rubber")["id"] = AWKWARD_DEVICE
    study.settings["plans"] = [{"name": AWKWARD_PLAN, "supports": "wide.csv", "extra_cost": 10}]
    study.write(folder)
    write_table(folder / "wide.csv", [row | {"x_m": row["x_m"] * 1.05} for row in study.supports])
    return folder


def page_data(html):
    """The page's data, with its packed parts opened as `summaries`, `details` and `supports`."""
    data = json.loads(re.search(r'id="page-data">(.*?)</script>', html.decode(), re.DOTALL)[1])
    parts = (gzip.decompress(base64.b64decode(part)).splitlines() for part in data["packed"])
    (summaries,), details, supports = ([json.loads(line) for line in part] for part in parts)
    return data | {"summaries": summaries, "details": details, "supports": supports}
