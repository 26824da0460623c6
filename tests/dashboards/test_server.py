"""`menshin serve`, through HTTP on loopback."""

import http.client
import json
import signal
import subprocess
import sys
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest

import explorer
from dashboards.server.editing import check_draft, editing_data
from explorer.cli.main import main
from explorer.runs.stored import open_run
from tests.dashboards.folders import has_ratio, page_data, sweep_folder
from tests.study_files import EXAMPLES, StudyFiles


def ask(address, route, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    headers = {"Content-Type": "application/json"} | {key.replace("_", "-"): v for key, v in headers.items()}
    body = json.dumps(body) if isinstance(body, dict) else body
    connection.request("GET" if body is None else "POST", urlsplit(address).path[:-1] + route, body, headers)
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response.status, content if content.startswith(b"<") else json.loads(content)


@pytest.fixture(scope="module")
def draft(served):
    data = page_data(ask(served, "/")[1])
    best = data["details"][0]
    return {
        "plan": 0,
        "devices": best["devices"],
        "counts": best["counts"],
        "inputs": data["editing"]["inputs"],
    }


def test_changed_inputs_give_the_verdict_of_a_study_written_so(served, draft, tiny_run, load_files):
    changes = {"alpha": 1.45, "gamma": 1.5, "clearance_m": 0.5, "clearance_use": "people"}
    status, reply = ask(served, "/check", draft | {"inputs": changes})
    files = StudyFiles.read(EXAMPLES / "tiny")
    files.settings["isolation"] |= changes
    expected = explorer.check(load_files(files), tiny_run / "best.csv")
    assert (status, reply["compliant"], expected.compliant) == (200, False, False)
    assert [row[4] for row in reply["checks"]["rows"]] == [
        f"{own['utilisation']:.3f}" if has_ratio(name, own) else "" for name, own in expected.criteria.items()
    ]
    assert "α = 1.45" in reply["changed"][0]


def test_saving_never_overwrites(served, draft, tiny_run):
    names = [ask(served, "/save", draft)[1]["file"] for _ in range(2)]
    assert names[0] != names[1]
    assert {(tiny_run / name).read_bytes() for name in names} == {(tiny_run / "best.csv").read_bytes()}


@pytest.mark.parametrize(
    "change",
    [
        {"file": "other.csv"},
        {"plan": 3},
        {"plan": -1},
        {"devices": [0]},
        {"devices": [-1] * 8},
        {"devices": [99] * 8},
        {"counts": [0] * 8},
        {"alpha": 1.19},
        {"alpha": None},
        {"gamma": float("nan")},
        {"gamma": "1.4"},
        {"clearance_m": 600, "clearance_use": "none"},
        {"clearance_m": 0.6},
        {"clearance_use": "cars"},
    ],
    ids=str,
)
def test_a_bad_edit_is_refused_with_a_reason(served, draft, change):
    body = draft | ({"inputs": draft["inputs"] | change} if set(change) <= set(draft["inputs"]) else change)
    status, reply = ask(served, "/check", body)
    assert status == 400
    assert reply["errors"][0]["message"]


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Host": "example.invalid"}, 403),
        ({"Host": "127.0.0.1:1"}, 403),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content_Type": "text/plain"}, 415),
    ],
    ids=str,
)
def test_other_sites_are_refused(served, draft, tiny_run, headers, expected):
    before = set(tiny_run.rglob("*"))
    assert ask(served, "/save", draft, **headers)[0] == expected
    assert set(tiny_run.rglob("*")) == before
    assert ask(served, "/", **headers)[0] == (403 if expected == 403 else 200)


@pytest.mark.parametrize("token", ["", "0" * 32 + "/", "%E9%8D%B5/", "{short}/"])
def test_a_client_without_the_token_is_refused(served, draft, tiny_run, token):
    parts, before = urlsplit(served), set(tiny_run.rglob("*"))
    address = f"http://{parts.netloc}/{token.format(short=parts.path[1:-2])}"
    for route, body in (("/", None), ("/check", draft), ("/save", draft)):
        status, reply = ask(address, route, body)
        assert (status, list(reply)) == (403, ["errors"])
        assert "whole address" in reply["errors"][0]["message"]
    assert set(tiny_run.rglob("*")) == before


def test_the_address_works_without_its_last_slash(served):
    with build_opener(ProxyHandler({})).open(served.removesuffix("/")) as reply:
        assert (reply.status, reply.url) == (200, served)


def test_an_oversized_body_is_refused_before_it_is_read(served):
    assert ask(served, "/check", "", Content_Length="10000000")[0] == 413


@pytest.mark.parametrize("route", ["/result.json", "/inputs/study.toml", "/../run/best.csv"])
def test_no_file_is_served(served, route):
    assert ask(served, route)[0] == 404


def test_a_port_in_use_is_bad_input(served, tiny_run, capsys):
    assert main(["serve", str(tiny_run), "--port", str(urlsplit(served).port)]) == 2
    assert "cannot be used" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_the_command_prints_its_address_and_stops_on_ctrl_c(awkward_sweep):
    # A test run in the background inherits an ignored SIGINT.
    start = "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)"
    program = f"{start}; from explorer.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "serve", str(awkward_sweep), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = json.loads("".join(server.stdout.readline() for _ in range(3)))["url"]
            assert urlsplit(address).hostname == "127.0.0.1"
            assert ask(address, "/")[0] == 200
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.communicate()[1], server.returncode) == ("Press Ctrl-C to stop.\n", 0)


@pytest.mark.parametrize(("clearance", "compliant"), [(0.5, True), (0.49, False), (None, None)])
def test_the_prescriptive_route_needs_its_clearance(clearance, compliant, tmp_path):
    """No. 2009 第4第2号ヘ: 0.5 m where people go."""
    run = open_run(sweep_folder(EXAMPLES / "cottage", tmp_path / "out", 2))
    plan = run.study.plan()
    devices = [0] * len(plan.supports) + [-1] * len(plan.slots)
    inputs = editing_data(run.study)["inputs"] | {"clearance_m": clearance, "clearance_use": "people"}
    body = json.dumps(
        {"plan": 0, "devices": devices, "counts": [1] * len(devices), "inputs": inputs}
    ).encode()
    if clearance is None:
        with pytest.raises(explorer.InputError, match="clearance"):
            check_draft(run, body)
    else:
        assert (check_draft(run, body)["usage"]["prescribed_clearance"] <= 1) == compliant
