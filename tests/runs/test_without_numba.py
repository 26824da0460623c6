"""A PC that cannot load Numba gets the same cheapest layout, and is told why it was slow."""

import json
import subprocess
import sys

import explorer
from tests.study_files import EXAMPLES

PROGRAM = "import sys; sys.modules['numba'] = None; from explorer.cli.main import main; sys.exit(main())"


def test_a_run_says_so_and_records_its_solver(tmp_path):
    arguments = ["run", str(EXAMPLES / "tiny"), "--quick", "--json", "--out", str(tmp_path / "without")]
    done = subprocess.run([sys.executable, "-c", PROGRAM, *arguments], capture_output=True)
    assert done.returncode == 0, done.stderr
    without = json.loads(done.stdout)
    usual = explorer.optimise(EXAMPLES / "tiny", out=tmp_path / "with", quick=True).to_dict()
    assert (without["solver"], usual["solver"]) == ("highs", "numba")
    assert (without["cost"], without["status"]) == (usual["cost"], "optimal")
    assert b"MSVCP140.dll" in done.stderr
    assert ["MSVCP140.dll" in " ".join(each["notices"]) for each in (without, usual)] == [True, False]
    assert b"MSVCP140.dll" in (tmp_path / "without" / "dashboard.html").read_bytes()
