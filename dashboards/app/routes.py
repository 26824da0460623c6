"""The app's page, and what it may ask for."""

import json
import os
import re
import subprocess
import sys
import webbrowser
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from pydantic import ValidationError, validate_call
from tornado import web

from dashboards.app.folder import TABLES, refusal
from dashboards.app.runs import Runs
from dashboards.app.studies import Studies
from dashboards.page.run import page_of
from dashboards.page.shell import render
from dashboards.server.app import Guarded, Site, listen_with, until_ctrl_c
from explorer.runs.folder import PAGE
from explorer.runs.stored import open_run
from explorer.runs.writing import newest, patiently, writing_in
from explorer.sheets.formats.files import MAX_FILE_MB
from explorer.starter.typical import CONSTRUCTIONS, USES

# What these fields of a request may be.
CHOICES: dict[str, list[Any]] = {"use": [*USES], "structure": [*CONSTRUCTIONS], "storeys": [*range(1, 61)]}
CHOICES |= {"example": [*TABLES["examples"]], "job": [*TABLES["jobs"]], "entry": [*TABLES["entries"]]}
CHOICES |= {"language": ["en", "ja"]}
OFFERED = re.compile(r"runs/([^/]+)/(?:dashboard\.html|exports/[\w-]+\.(?:html|xlsx|dxf))|(.+)/study\.xlsx")


class App:
    def __init__(self, root: Path) -> None:
        self.studies, self.runs = studies, runs = Studies(root), Runs(root)
        actions: list[Callable[..., Any]] = [self.state, self.open, self.begin, runs.start, runs.stop]
        actions += [studies.plan, studies.draft, studies.example, studies.upload]
        self.actions = {action.__name__: validate_call(action) for action in actions}

    def state(self, study: str = "") -> dict[str, Any]:
        """Everything that the page shows, so that closing it loses nothing."""
        studies, runs = self.studies.listed(), [self.runs.state(run) for run in sorted(self.runs.listed())]
        return {"studies": studies, "runs": runs, "reading": study in studies and self.studies.reading(study)}

    def begin(self, study: str, baseline: str, job: str, language: str) -> dict[str, Any]:
        return self.runs.begin(self.studies.path(study), baseline, job, language)

    def file(self, path: str) -> Path:
        """One of the files that the page links to, by its place in the folder."""
        match = OFFERED.fullmatch(path)
        known = match and (match[1] in self.runs.listed() or match[2] in self.studies.listed())
        if not known or not (found := newest(self.runs.inside(path))).is_file():
            raise refusal("missing", path)
        return found

    def open(self, path: str) -> None:
        """In the program that the system has for it. With no path, the folder itself."""
        target = self.file(path) if path else self.runs.root
        try:
            if sys.platform == "win32":
                os.startfile(target)
            else:
                opener = "open" if sys.platform == "darwin" else "xdg-open"
                subprocess.Popen([opener, target], stdout=subprocess.DEVNULL, start_new_session=True)
        except OSError:
            raise refusal("no_opener", target.name) from None


class _Handler(Guarded):
    def get(self, token: str, route: str | None) -> None:
        if not route:
            return super().get(token, route)
        with self.refusing_bad_input(), writing_in(self.site.subject.runs.root):
            path = self.site.subject.file(route)
            self.set_header("X-Frame-Options", "SAMEORIGIN")
            if path.suffix != ".html":
                self.set_header("Content-Type", "application/octet-stream")
            # The page that an earlier release stored may pass a layout that fails today.
            old = route.endswith(PAGE) and self.site.subject.runs.state(path.parent.name).get("old", True)
            self.finish(page_of(open_run(path.parent)) if old else patiently(path.read_bytes))

    def post(self, token: str, route: str | None) -> None:
        app = self.site.subject
        if route not in app.actions:
            raise web.HTTPError(HTTPStatus.NOT_FOUND)
        self.require("application/octet-stream" if route == "upload" else "application/json")
        given: dict[str, Any] = {name: self.get_argument(name) for name in self.request.query_arguments}
        try:
            given |= {"content": bytes(self.body)} if route == "upload" else json.loads(self.body)
        except (ValueError, TypeError, RecursionError):
            raise web.HTTPError(HTTPStatus.BAD_REQUEST) from None
        if any(name in given and given[name] not in choices for name, choices in CHOICES.items()):
            raise web.HTTPError(HTTPStatus.BAD_REQUEST)
        try:
            with self.refusing_bad_input(), writing_in(app.runs.root):
                self.reply(app.actions[route](**given))
        except ValidationError:
            raise web.HTTPError(HTTPStatus.BAD_REQUEST) from None


def serve(root: Path, port: int, announce: Callable[[str], None], browse: bool) -> None:
    """Until Ctrl-C. If an app is at work in this folder already, its address is given instead."""
    app = App(root)
    link, lock = app.runs.own("open.html"), FileLock(app.runs.own("lock"), timeout=0)

    def show(url: str) -> None:
        announce(url)
        if browse:
            # Except on Windows, other accounts can read a browser's command line.
            webbrowser.open(url if sys.platform == "win32" else link.as_uri())

    def started(url: str) -> None:
        link.unlink(missing_ok=True)
        link.touch(0o600)
        link.write_text(f'<meta http-equiv="refresh" content="0; url={url}">')
        app.runs.resume()
        show(url)

    data = {"study": "Menshin Explorer", "folder": str(app.runs.root), "max_mb": MAX_FILE_MB, **TABLES}
    data |= {"choices": CHOICES, "uses": {name: use._asdict() for name, use in USES.items()}}
    scripts = ["app_words", "app_requests", "app_start", "app_study", "app_run", "app"]
    page = render("app.html", "Menshin Explorer", data, scripts, served=True, style="app")
    with writing_in(root):
        link.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            return show(re.findall(r"http://127\.0\.0\.1:\d+/\w+/", link.read_text())[0])
        until_ctrl_c(listen_with(_Handler, Site(app, page, MAX_FILE_MB * 2**20, port), started))
