"""`menshin catalogue`, and the causes of variation in `sensitivity`."""

import json

import pytest

from explorer.cli.main import main
from explorer.layouts.files import layout_from_rows
from explorer.sensitivities.implied import implied_factors
from tests.dynamics.buildings import CORNERS, MIDDLES
from tests.maker_devices import LEAD, with_device
from tests.study.catalogue.test_forms import HEATED, K2, LEAD_RUBBER, PLUG, varied

CAUSES = varied(("manufacture", None, "±10", "±10"), ("ageing", None, 9, 0), *HEATED)


@pytest.mark.parametrize(("flags", "at"), [([], 0.2), (["--displacement", "0.3"], 0.3)])
def test_each_device_is_shown(tmp_path, capsys, flags, at):
    files = with_device(LEAD_RUBBER | {"sheet_damping": 0.1}, materials=LEAD, variations=CAUSES)
    command = ["catalogue", str(files.write(tmp_path)), "--out", str(tmp_path / "page.html"), *flags]
    assert main([*command, "--json"]) == 0
    shown = {own["id"]: own for own in json.loads(capsys.readouterr().out)["devices"]}
    assert shown["X"]["force_kn"] == pytest.approx(8000 * PLUG + K2 * at)
    assert [own["agrees"] for own in shown["X"]["sheet"]] == [False]
    assert shown["OD"]["force_kn"] == pytest.approx(1200 * 0.32 + 90 * 1.18)
    assert main(command) == 0
    assert "Variation by cause" in capsys.readouterr().out
    assert "lead_rubber-strength" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_displacement_in_millimetres_is_refused(tiny, capsys):
    assert main(["catalogue", str(tiny.folder), "--displacement", "300"]) == 2
    assert "in metres" in capsys.readouterr().err


def test_a_cause_implies_what_it_would_as_the_only_one(load_files):
    def implied(rows):
        study = load_files(with_device(LEAD_RUBBER, materials=LEAD, variations=rows))
        return implied_factors(study, layout_from_rows(study, [(name, "X", 1) for name in CORNERS + MIDDLES]))

    (made, aged, _), alone = implied(CAUSES)["causes"], implied(CAUSES[:1])
    assert (made["alpha"], made["gamma"]) == pytest.approx((alone["alpha"], alone["gamma"]))
    assert made["alpha_share"] == pytest.approx((alone["alpha"] - 1) / 0.2)
    assert aged["gamma"] == pytest.approx(implied(CAUSES[1:2])["gamma"])
    # Ageing only stiffens it, which adds shear and hardly any displacement.
    assert 0 < aged["gamma_share"] < 1
    assert aged["alpha_share"] < made["alpha_share"] / 5
