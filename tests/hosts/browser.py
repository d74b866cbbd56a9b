"""Runs a page in headless Chromium, from a server on this machine."""
import functools
import http.server
import json
import os
import queue
import signal
import subprocess
import threading

FLAGS = ["--headless", "--use-angle=swiftshader", "--enable-unsafe-swiftshader",
         "--disable-dev-shm-usage", "--no-proxy-server", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--enable-logging=stderr", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_POST(self):
        self.server.results.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *arguments):
        pass


def run_page(folder, page, flags=(), timeout=300, handler=Handler):
    """Serves `folder`, opens `page`, and returns the first JSON that the page posts."""
    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(handler, directory=folder))
    server.results = queue.Queue()
    threading.Thread(target=server.serve_forever, daemon=True).start()
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with open(folder / "browser.log", "w") as log:
        browser = subprocess.Popen(
            ["chromium", *FLAGS, *as_root, *flags, f"--user-data-dir={folder / 'profile'}",
             f"http://127.0.0.1:{server.server_port}/{page}"],
            stdout=log, stderr=log, start_new_session=True,
            env={**os.environ, "HOME": str(folder), "TMPDIR": str(folder)})
    try:
        return server.results.get(timeout=timeout)
    except queue.Empty:
        raise AssertionError((folder / "browser.log").read_text()[-4000:]) from None
    finally:
        os.killpg(browser.pid, signal.SIGKILL)
        browser.wait()
        server.shutdown()
        server.server_close()
