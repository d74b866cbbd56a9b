"""A private X server, real input through xdotool, and lmedit running on it.

Nothing sleeps for a set time: each step waits for a line of lmedit's debug log, for a window, or
for pixels on the screen.
"""
import os
import re
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from hostlib import BIN

WIDTH, HEIGHT = 1440, 860
PATIENCE_SECONDS = float(os.environ.get("LMCODEC_PATIENCE", 120))


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return found


def end(process):
    process.terminate()
    process.wait()


class Desktop:
    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir",
             self.folder.name, "-nolisten", "tcp", "-noreset", "-r"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.environment = {
            **os.environ, "DISPLAY": ":" + self.server.stdout.readline().strip(),
            "GDK_BACKEND": "x11", "GDK_SCALE": "1", "GSK_RENDERER": "cairo",
            "GDK_DEBUG": "gl-disable", "GDK_DISABLE": "gl", "GTK_A11Y": "none",
            "GSETTINGS_BACKEND": "memory", "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "XDG_DATA_HOME": self.folder.name, "XDG_CONFIG_HOME": self.folder.name,
            "G_MESSAGES_DEBUG": "lmedit", "LC_ALL": "C.UTF-8"}
        self.environment.pop("GTK_THEME", None)

    def close(self):
        end(self.server)
        self.server.stdout.close()
        self.folder.cleanup()

    def run(self, *command):
        return subprocess.run(list(map(str, command)), env=self.environment, text=True,
                              capture_output=True, timeout=PATIENCE_SECONDS).stdout

    def do(self, *arguments):
        return self.run("xdotool", *arguments)

    def windows(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split()

    def focus(self, title):
        """There is no window manager to do it."""
        window = wait_until(lambda: self.windows(title), f"the window {title}")[-1]
        self.do("windowfocus", "--sync", window)

    def screen(self):
        """RGB, from the XWD file that the server draws into."""
        data = (Path(self.folder.name) / "Xvfb_screen0").read_bytes()
        start = struct.unpack_from(">I", data)[0] + 12 * struct.unpack_from(">I", data, 76)[0]
        pixels = np.frombuffer(data, np.uint8, WIDTH * HEIGHT * 4, start)
        return pixels.reshape(HEIGHT, WIDTH, 4)[..., 2::-1]

    def clipboard(self):
        return self.run(BIN / "desktop_peer")


class Editor:
    def __init__(self, desktop, *arguments):
        self.desktop = desktop
        self.log_path = Path(desktop.folder.name) / "log"
        self.read_to = 0
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen([BIN / "lmedit", *map(str, arguments)], stdout=log,
                                            stderr=log, env=desktop.environment)

    def log(self):
        return self.log_path.read_text(errors="replace")

    def expect(self, pattern):
        """Waits for it in the part of the log that has come since the last input."""
        def search():
            if self.process.poll() is not None:
                raise AssertionError(f"lmedit ended with {self.process.returncode}:\n{self.log()}")
            return re.search(pattern, self.log()[self.read_to:])
        try:
            return wait_until(search, pattern)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{self.log()}") from None

    def do(self, *arguments):
        self.read_to = len(self.log())
        self.desktop.do(*arguments)

    def press(self, *keys, window="lmedit$"):
        self.desktop.focus(window)
        self.do("key", *keys)

    def quit(self):
        self.press("ctrl+q")
        return self.process.wait(PATIENCE_SECONDS)
