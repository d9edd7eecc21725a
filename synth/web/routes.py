"""The page's routes. All but the first page lie under the token."""

import io
import logging
import mimetypes
import threading
import zipfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import pydantic
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from synth._util.errors import InputError
from synth._util.size_limits import MOST_NESTING, MOST_STUDY_BYTES, MOST_TABLE_BYTES
from synth._util.tracebacks import explain
from synth.execution.result_folder import RESULT_JSON
from synth.web import catalogue
from synth.web.editing import Kind
from synth.web.jobs import Jobs, error_records
from synth.web.workers import Crashed, Worker
from synth.web.workspace import ChangedOnDisk, Workspace

Body = TypeVar("Body", bound=pydantic.BaseModel)

_ASSETS = Path(__file__).parent / "assets"
_MOST_JSON_BYTES = 3 * MOST_STUDY_BYTES  # a study with its escapes, and some changes
# Windows takes these from its registry, where other programs may have changed them.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; form-action 'none'; "
    "base-uri 'none'"
)
# A stored page may have come from anyone. It gets an origin of its own, and no network.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; form-action 'none'"
)


class _Change(pydantic.BaseModel):
    path: Annotated[
        list[str | pydantic.PositiveInt], pydantic.Field(min_length=1, max_length=MOST_NESTING)
    ]
    typed: str
    kind: Kind


class _Draft(pydantic.BaseModel):
    path: str
    text: str
    changes: list[_Change] = []
    version: str | None = None


class _Job(pydantic.BaseModel):
    task: Literal["solve", "view", "step"]
    path: str
    design: int | None = None
    case: int | None = None


class Routes:
    def __init__(self, workspace: Workspace, checker: Worker, solver: Worker, token: str) -> None:
        self._workspace, self._checker, self._solver = workspace, checker, solver
        self._token, self._jobs = token, Jobs(solver)
        self._warmed = ""  # the problem that the solver has last imported

    def app(self) -> Starlette:
        for suffix, kind in _MEDIA_TYPES.items():
            mimetypes.add_type(kind, suffix)
        posts: dict[str, Callable[[Request], Awaitable[Response]]] = {
            "check": self.check,
            "save": self.save,
            "table": self.add_table,
            "start": self.start,
            "cancel": self.cancel,
            "open": self.open_study,
        }
        gets = {"home": self.home, "job": self.job, "result": self.result}
        inner = [
            *(Route(f"/api/{name}", each, methods=["POST"]) for name, each in posts.items()),
            *(Route(f"/api/{name}", each) for name, each in gets.items()),
            Route("/files/{path:path}", self.file),
            Route("/archive/{path:path}", self.archive),
            Route("/compare", self.compare),
            Mount("/assets", StaticFiles(directory=_ASSETS)),
            Mount("/charts", StaticFiles(packages=[("synth.report", "assets")])),
            Mount("/pictures", StaticFiles(directory=catalogue.PICTURES)),
        ]
        routes = [Route("/", self.page), Mount(f"/{self._token}", routes=inner)]
        kinds = (InputError, Crashed, HTTPException, Exception)
        return Starlette(routes=routes, exception_handlers=dict.fromkeys(kinds, _as_errors))

    def page(self, _: Request) -> Response:
        text = (_ASSETS / "index.html").read_text("utf-8").replace("{token}", self._token)
        text = text.replace("{folder}", escape(str(self._workspace.root)))
        return HTMLResponse(text, headers={"Content-Security-Policy": _PAGE_POLICY})

    def home(self, _: Request) -> Response:
        problems = [
            {
                "name": name,
                "about": about,
                "hasPicture": (catalogue.PICTURES / f"{name}.svg").is_file(),
            }
            for name, about in self._checker.call("problems").items()
        ]
        found = self._workspace.contents()
        return JSONResponse(found | {"problems": problems, "examples": catalogue.examples()})

    async def open_study(self, request: Request) -> Response:
        """A study of the folder by its `path`, an `example`, or a new one of a `problem`."""
        query = request.query_params
        if "problem" in query:
            return await self._ask("new_study", query["problem"])
        if "example" in query:
            return JSONResponse(catalogue.open_example(self._workspace, query["example"]))
        return JSONResponse(self._workspace.read(query.get("path", "")))

    async def check(self, request: Request) -> Response:
        draft = await _parsed(request, _Draft)
        changes = [change.model_dump() for change in draft.changes]
        found = await run_in_threadpool(
            self._checker.call, "check", draft.path, draft.text, changes
        )
        if found["form"]:
            self._warm_up(found["form"]["problem"])
        return JSONResponse(found)

    def _warm_up(self, problem: str) -> None:
        """The solver imports the problem while its form is being filled in."""

        def call() -> None:
            with suppress(InputError, Crashed):
                self._solver.call("warm_up", problem)

        if problem != self._warmed and not self._jobs.is_running:
            self._warmed = problem
            threading.Thread(target=call, daemon=True).start()

    async def save(self, request: Request) -> Response:
        draft = await _parsed(request, _Draft)
        return JSONResponse(self._workspace.save(draft.path, draft.text, draft.version))

    async def add_table(self, request: Request) -> Response:
        content, query = await _body(request, MOST_TABLE_BYTES), request.query_params
        name = self._workspace.add_table(query.get("study", ""), query.get("name", ""), content)
        return JSONResponse({"name": name})

    async def start(self, request: Request) -> Response:
        job = await _parsed(request, _Job)
        self._workspace.path(job.path)
        self._jobs.start(job.task, job.path, *([job.design, job.case] * (job.task == "view")))
        return JSONResponse(self._jobs.status())

    async def cancel(self, _: Request) -> Response:
        self._jobs.cancel()
        self._warmed = ""
        return JSONResponse(self._jobs.status())

    def job(self, _: Request) -> Response:
        return JSONResponse(self._jobs.status())

    def result(self, request: Request) -> Response:
        found = self._checker.call("result", request.query_params.get("path", ""))
        return JSONResponse(found | {"results": self._workspace.contents()["results"]})

    def file(self, request: Request) -> Response:
        path = self._workspace.result_file(request.path_params["path"])
        if path.suffix == ".html" and "download" not in request.query_params:
            return FileResponse(path, headers={"Content-Security-Policy": _REPORT_POLICY})
        return FileResponse(path, media_type="application/octet-stream", filename=path.name)

    def archive(self, request: Request) -> Response:
        name, stream = request.path_params["path"], io.BytesIO()
        self._workspace.result_file(f"{name}/{RESULT_JSON}")
        folder = self._workspace.result_path(name)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(folder.rglob("*")):
                inner = path.relative_to(folder)
                if path.is_file() and not any(part.startswith(".") for part in inner.parts):
                    archive.write(path, inner)
        return Response(stream.getvalue(), media_type="application/zip")

    def compare(self, request: Request) -> Response:
        page = self._checker.call("compare", *(request.query_params.get(k, "") for k in "ab"))
        return HTMLResponse(page, headers={"Content-Security-Policy": _REPORT_POLICY})

    async def _ask(self, task: str, *arguments: Any) -> Response:
        return JSONResponse(await run_in_threadpool(self._checker.call, task, *arguments))


async def _body(request: Request, most: int) -> bytes:
    """One that is too large is refused by its stated length, or else as soon as it shows."""
    too_large = HTTPException(413, f"That is larger than {most // 10**6} MB, which is the limit.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise too_large
    return bytes(body)


async def _parsed(request: Request, model: type[Body]) -> Body:
    try:
        return model.model_validate_json(await _body(request, _MOST_JSON_BYTES))
    except pydantic.ValidationError:
        raise HTTPException(400, "The request is not one that the page sends.") from None


def _as_errors(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status, error = error.status_code, InputError(error.detail)
    elif isinstance(error, InputError | Crashed):
        status = 409 if isinstance(error, ChangedOnDisk) else 400
    else:
        error, status = InputError(f"The server failed. {explain(error)}"), 500
        logging.getLogger("synth").error(f"error: {error}")
    return JSONResponse({"errors": error_records(error)}, status)
