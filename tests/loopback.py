"""A stand-in for the OEIS on a loopback port, and small dumps."""

import gzip
import json
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def record(number, terms, offset=0, name="A sequence.", **more):
    return {"number": number, "data": ",".join(map(str, terms)), "offset": f"{offset},2", "name": name, **more}


def write_dump(folder, entries, names=None):
    folder.mkdir(exist_ok=True)
    stripped = "".join(f"A{number:06d} ,{','.join(map(str, terms))},\n" for number, terms in sorted(entries.items()))
    named = "".join(f"A{number:06d} {name}\n" for number, name in sorted((names or {}).items()))
    (folder / "stripped.gz").write_bytes(gzip.compress(f"# header\n{stripped}".encode()))
    (folder / "names.gz").write_bytes(gzip.compress(f"# header\n{named}".encode()))
    return folder


class Server(ThreadingHTTPServer):
    """Serves `pages`, by path without the query, and records each request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.pages, self.requests, self.missing_bytes = {}, [], 0
        self.seconds_per_byte, self.sent = 0, 0
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def add(self, entry):
        self.pages[f"/A{entry['number']:06d}"] = json.dumps(entry).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        body = self.server.pages.get(self.path.partition("?")[0])
        self.send_response(404 if body is None else 200)
        body = b"<html>Not found</html>" if body is None else body
        self.send_header("Content-Length", str(len(body) + self.server.missing_bytes))
        self.end_headers()
        with suppress(ConnectionError):
            for piece in [bytes([byte]) for byte in body] if self.server.seconds_per_byte else [body]:
                time.sleep(self.server.seconds_per_byte)
                self.server.sent += len(piece)
                self.wfile.write(piece)

    def log_message(self, *_):
        pass
