"""An npm registry on loopback that has one package, "other". It prints its URL, and logs each request on stderr."""

import hashlib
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
archive = tarball()
# Yarn 1 needs the checksum, and Yarn 4 takes no release without a time that is some days past.
download = {"tarball": f"{url}/other/-/other-1.0.0.tgz", "shasum": hashlib.sha1(archive).hexdigest()}
document = {
    "name": "other", "dist-tags": {"latest": "1.0.0"}, "time": {"1.0.0": "2020-01-01T00:00:00.000Z"},
    "versions": {"1.0.0": {"name": "other", "version": "1.0.0", "dist": download}},
}
FILES = {"/other": json.dumps(document).encode(), "/other/-/other-1.0.0.tgz": archive}
print(url, flush=True)
server.serve_forever()
