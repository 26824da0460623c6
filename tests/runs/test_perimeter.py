"""A column 50 mm off its line, beside a long span: which supports are the perimeter, and who is told."""

import json
import shutil
from pathlib import Path

import explorer
from explorer.cli.main import main
from explorer.runs.corrections import LAYOUTS, faults_in
from explorer.wording.run import summary_sections
from tests.runs.short_run import short_run

STUDY = Path(__file__).parents[1] / "faults" / "perimeter-false-impossible"
OUTER = [f"X{x}Y{y}" for x in (1, 2, 3, 4) for y in (1, 2, 3) if x in (1, 4) or y != 2]
AS_A_WISH = ('[limits]\nperimeter_kinds = ["lead_rubber"]', '[recommend]\nwishes = ["perimeter_kinds"]')
ON_THE_LINE = ("6,0.05", "6,0")


def edited(folder, *edits):
    shutil.copytree(STUDY, folder)
    for path in folder.iterdir():
        for old, new in edits:
            path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return folder


def test_the_rule_costs_what_it_does_with_the_column_on_its_line(tmp_path, capsys):
    assert main(["run", str(STUDY), "--quick", "--workers", "1", "--out", str(tmp_path)]) == 0
    result = json.loads((tmp_path / "result.json").read_bytes())
    assert (result["status"], result["cost"]) == ("optimal", 33_000)
    assert list(result["perimeter"].values()) == [OUTER]
    assert ", ".join(OUTER) in " ".join("".join(capsys.readouterr()).split())


def test_the_wish_names_its_perimeter(tmp_path):
    result = short_run(edited(tmp_path / "study", AS_A_WISH), tmp_path / "run")
    assert [own["cost"] for own in result["wishes"]] == [33_000]
    (section,) = (own for own in summary_sections(result) if own.key == "perimeter")
    assert ", ".join(OUTER) in section.blocks[0].text.en


def test_only_results_that_used_a_wrong_perimeter_are_withdrawn(tmp_path):
    def withdrawn(name, *edits, kind="run"):
        study = explorer.load_study(edited(tmp_path / name, *edits))
        faults = faults_in(study, LAYOUTS, {"rules_revision": 2, "kind": kind})
        return any("perimeter" in fault.en for fault in faults)

    assert withdrawn("rule") and withdrawn("wish", AS_A_WISH)
    assert not withdrawn("on the line", ON_THE_LINE)
    assert not withdrawn("no wish", (AS_A_WISH[0], "[recommend]\nwishes = []"))
    assert not withdrawn("a sweep has no wishes", AS_A_WISH, kind="sweep")
