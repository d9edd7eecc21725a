"""Start the real server on a folder, and talk to it as its page does."""

import http.client
import json
import time
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit

from tests.commands import start


class Server:
    def __init__(self, folder, process):
        self.folder, self.process, self.link = folder, process, process.stdout.readline().strip()
        parts = urlsplit(self.link)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=200)
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def api(self, name, body=None, /, **query):
        """The status and the answer. With a body, it is a POST."""
        content = body if body is None or isinstance(body, bytes) else json.dumps(body)
        path = f"/{self.token}/api/{name}?{urlencode(query)}"
        response = self.send("GET" if body is None else "POST", path, content)
        return response.status, json.loads(response.content)

    def finish(self, task, path, **more):
        assert self.api("start", {"task": task, "path": path, **more})[0] == 200
        return self.wait()

    def wait(self):
        while (job := self.api("job")[1])["state"] == "running":
            time.sleep(0.03)
        return job


@contextmanager
def served(folder, *flags):
    process = start(folder, "serve", "--no-browser", "--port", "0", *flags)
    try:
        yield Server(folder, process)
    finally:
        process.terminate()
        out, errors = process.communicate(timeout=60)  # which ends only when its workers have
    assert out == ""
    assert "Traceback" not in errors
