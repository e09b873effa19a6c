import json
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage

from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.deployment.rig.processes import until


@dataclass(frozen=True)
class Answer:
    status: int
    headers: HTTPMessage
    content: bytes

    def json(self):
        assert self.status < 300, self.content
        return json.loads(self.content)


class Client:
    """Talks to a server of the test's own. A path without a leading slash is the API's."""

    def __init__(self, port, headers=None):
        self.port, self.headers = port, headers or {}

    def request(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            path = path if path.startswith("/") else f"/api/v1/{path}"
            connection.request(method, path, body, self.headers | (headers or {}))
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path):
        return self.request("GET", path).json()

    def count(self, path):
        return self.get(path)["count"]

    def post(self, path, key="", **body):
        headers = {"Content-Type": "application/json", "Idempotency-Key": key}
        return self.request("POST", path, json.dumps(body), headers)

    def send_file(self, path, text, **fields):
        body = encode_multipart(BOUNDARY, {"file": ContentFile(text.encode(), "table.csv"), **fields})
        return self.request("POST", path, body, {"Content-Type": MULTIPART_CONTENT})

    def finished(self, job_id):
        until(lambda: self.get(f"jobs/{job_id}/")["status"] in ("done", "failed"))
        return self.get(f"jobs/{job_id}/")

    def is_answered(self):
        try:
            return self.request("GET", "/healthz").status == 200
        except ConnectionError:
            return False
