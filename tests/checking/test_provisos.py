"""A verdict carries each proviso that concerns its layout."""

import pickle
from dataclasses import replace
from pathlib import Path

import explorer
from explorer.errors import Findings
from explorer.text import Notice, Text, Weight
from explorer.wording.sweep import sweep_section
from tests.evaluation import pavilion as p


def proviso(words, devices=()):
    return Notice.of("test", Weight.PROVISO, Text(f"{words}.", f"{words}。"), devices)


def test_a_verdict_has_the_provisos_of_the_study_and_of_its_own_devices(load_files):
    used = p.LAYOUT[0][1]
    lighter = Notice.of("test", Weight.GRAVE, Text("Lighter.", "軽い。"))
    notices = (proviso("General"), proviso("Own", ["other", used]), proviso("Another's", ["other"]), lighter)
    study = replace(load_files(p.pavilion()), notices=pickle.loads(pickle.dumps(notices)))
    checked = explorer.check(study, p.LAYOUT)
    assert checked.compliant
    assert checked.provisos == checked.to_dict()["provisos"] == ["General.", "Own."]
    assert checked.to_dict()["verdict"].endswith("provided the following is checked: (1) General. (2) Own")


def test_one_sentence_said_of_two_devices_concerns_both():
    findings = Findings()
    findings.notice(proviso("Same", ["A"]))
    findings.notice(proviso("Same", ["B"]))
    assert [notice.devices for notice in findings.notices] == [("A", "B")]


def test_a_sweep_gives_the_proviso_of_its_cheapest_layout(tmp_path):
    study = explorer.load_study(Path(__file__).parents[1] / "faults" / "variation-cause-missing")
    result = explorer.sweep(study, 2, out=tmp_path / "sweep", workers=1).to_dict()
    verdict = sweep_section(study, result).blocks[1].text
    assert "provided the following is checked" in verdict.en and "temperature" in verdict.en
    assert "確認が条件" in verdict.ja
