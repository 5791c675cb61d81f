"""An npm registry on loopback that has one package, "other". It prints its URL, and logs each request on stderr."""

import io
import json
import tarfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def tarball() -> bytes:
    out, manifest = io.BytesIO(), b'{"name": "other", "version": "1.0.0"}'
    with tarfile.open(fileobj=out, mode="w:gz") as archive:
        entry = tarfile.TarInfo("package/package.json")
        entry.size = len(manifest)
        archive.addfile(entry, io.BytesIO(manifest))
    return out.getvalue()


class Registry(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        body = FILES.get(self.path)
        self.send_response(200 if body else 404)
        self.end_headers()
        self.wfile.write(body or b"{}")


server = ThreadingHTTPServer(("127.0.0.1", 0), Registry)
url = f"http://127.0.0.1:{server.server_port}"
versions = {"1.0.0": {"name": "other", "version": "1.0.0", "dist": {"tarball": f"{url}/other/-/other-1.0.0.tgz"}}}
FILES = {
    "/other": json.dumps({"name": "other", "dist-tags": {"latest": "1.0.0"}, "versions": versions}).encode(),
    "/other/-/other-1.0.0.tgz": tarball(),
}
print(url, flush=True)
server.serve_forever()
