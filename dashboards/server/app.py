"""A page served on this computer to whoever has its address: the guards, and a run's editable page."""

import asyncio
import logging
import secrets
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from typing import Any

from tornado import httpserver, netutil, web

from dashboards.page.run import page_of
from dashboards.page.shell import compact_json
from dashboards.server.editing import check_draft, editing_data, save_draft
from explorer.errors import InputError, system_reason
from explorer.runs.stored import StoredRun
from explorer.text import Text

LOOPBACK = "127.0.0.1"
BODY_BYTES = 64_000
BODY_BYTES_PER_POSITION = 16
ACTIONS = {"check": check_draft, "save": save_draft}
NO_TOKEN = Text(
    "Open the whole address that menshin printed. It changes at each start.",
    "menshin が表示したアドレス全体を開いてください。アドレスは起動のたびに変わります。",
)


@dataclass(frozen=True)
class Site:
    """`subject` is what the handler's routes work on."""

    subject: Any
    page: bytes
    max_body: int
    port: int
    token: str = field(default_factory=lambda: secrets.token_hex(16))

    @property
    def hosts(self) -> set[str]:
        # A browser leaves out port 80.
        return {f"{name}:{self.port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}


# Streamed, so that `prepare` can refuse a request before its body is read.
@web.stream_request_body
class Guarded(web.RequestHandler):
    """Serves the page. A subclass adds routes."""

    def initialize(self, site: Site) -> None:
        self.site, self.body = site, bytearray()

    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Frame-Options", "DENY")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cross-Origin-Resource-Policy", "same-origin")

    def prepare(self) -> None:
        """Another site's page can reach loopback too, but only under its own Host or Origin."""
        headers = self.request.headers
        host, length = headers.get("Host", "").lower(), headers.get("Content-Length", "0")
        if host not in self.site.hosts or headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPError(HTTPStatus.FORBIDDEN)
        # Other accounts on this computer can send any headers, but do not know the token.
        if not secrets.compare_digest(self.path_args[0].encode(), self.site.token.encode()):
            self.set_status(HTTPStatus.FORBIDDEN)
            self.refuse([NO_TOKEN])
            raise web.Finish
        if length.isdecimal() and (len(length) > 12 or int(length) > self.site.max_body):
            raise web.HTTPError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)

    def data_received(self, chunk: bytes) -> None:
        self.body += chunk

    def reply(self, value: Any) -> None:
        self.set_header("Content-Type", "application/json; charset=utf-8")
        self.finish(compact_json(value))

    def refuse(self, reasons: list[Text]) -> None:
        self.reply({"errors": [{"message": en, "message_ja": ja} for en, ja in reasons]})

    def require(self, content_type: str) -> None:
        if self.request.headers.get("Content-Type", "").split(";")[0] != content_type:
            raise web.HTTPError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE)

    @contextmanager
    def refusing_bad_input(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.set_status(HTTPStatus.BAD_REQUEST)
            self.refuse([fault.text for fault in error.faults])

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        phrase = HTTPStatus(status_code).phrase
        self.refuse(
            [Text("{}.", "要求を処理できませんでした（{}）。").format(Text(phrase, f"HTTP {status_code}"))]
        )

    def get(self, token: str, route: str | None) -> None:
        if route:
            raise web.HTTPError(HTTPStatus.NOT_FOUND)
        if route is None:
            # The page's own requests are relative to its address.
            self.redirect(f"/{token}/")
        else:
            self.finish(self.site.page)


class _Editor(Guarded):
    def post(self, token: str, route: str | None) -> None:
        if route not in ACTIONS:
            raise web.HTTPError(HTTPStatus.NOT_FOUND)
        self.require("application/json")
        with self.refusing_bad_input():
            self.reply(ACTIONS[route](self.site.subject, bytes(self.body)))


async def listen(run: StoredRun, port: int, announce: Callable[[str], None]) -> None:
    max_body = BODY_BYTES + BODY_BYTES_PER_POSITION * max(len(plan.positions) for plan in run.study.plans)
    await listen_with(_Editor, Site(run, page_of(run, editing_data(run.study)), max_body, port), announce)


async def listen_with(handler: type[Guarded], site: Site, announce: Callable[[str], None]) -> None:
    """Serve until cancelled. `announce` gets the page's address once it answers."""
    try:
        sockets = netutil.bind_sockets(site.port, LOOPBACK)
    except OSError as error:
        taken = Text("Port {} cannot be used ({})", "ポート {} を使用できません（{}）")
        cause = taken.format(site.port, system_reason(error))
        raise InputError.of(
            cause,
            Text(
                "Give another --port, or none for any free one.",
                "別の --port を指定するか、省略して空いているポートを使ってください。",
            ),
        ) from None
    site = replace(site, port=sockets[0].getsockname()[1])
    application = web.Application([(r"/([^/]*)(?:/(.*))?", handler, {"site": site})])
    server = httpserver.HTTPServer(application, max_body_size=site.max_body)
    server.add_sockets(sockets)
    try:
        announce(f"http://{LOOPBACK}:{site.port}/{site.token}/")
        await asyncio.Event().wait()
    finally:
        server.stop()
        await server.close_all_connections()


def until_ctrl_c(listening: Coroutine[None, None, None]) -> None:
    # A refused request is answered, and needs no line in the terminal.
    for name in ("tornado.access", "tornado.general"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with suppress(KeyboardInterrupt):
        asyncio.run(listening)
