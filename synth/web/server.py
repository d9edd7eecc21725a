"""Start the page's server, on the loopback address alone."""

import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from synth._util.errors import InputError

_HOST = "127.0.0.1"
# The browser keeps unsaved input for each port, so the same one is tried first each time.
_USUAL_PORT = 8765


def serve(port: int | None, open_browser: bool, load: Sequence[Path]) -> None:
    """The studies of the working folder, until Ctrl-C. `load` has the user's own problems."""
    import uvicorn

    from synth.web.guard import Guard
    from synth.web.routes import Routes
    from synth.web.workers import Worker
    from synth.web.workspace import Workspace

    with ExitStack() as stack:
        listener = stack.enter_context(_listening(port))
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        workspace, own = Workspace(Path.cwd().resolve()), [path.resolve() for path in load]
        checker, solver = (stack.enter_context(closing(Worker(workspace, own))) for _ in range(2))
        app = Guard(Routes(workspace, checker, solver, token).app(), token, port)
        link = f"http://{_HOST}:{port}/?token={token}"
        print(link, flush=True)
        print(f"Serving {workspace.root}. Press Ctrl-C to stop.", file=sys.stderr)
        if open_browser:  # a browser in the terminal would not return
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        config = uvicorn.Config(
            app,
            log_level="critical",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        reason = (error.strerror or "").partition(" (")[0]
        message = f"{port} cannot be used ({reason}). Choose another, or leave the flag out."
        raise InputError(message, "--port") from None
