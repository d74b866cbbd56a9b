"""One export, which can run beside Blender's interface."""
import threading
from typing import Any, Optional

from . import bridge


class Job(threading.Thread):
    """Once it has ended it has a result, or else a failure."""

    def __init__(self, pixels: bridge.Pixels, triangles: bridge.Triangles, flags: list[str],
                 output: str) -> None:
        super().__init__()
        self.pixels, self.triangles, self.flags, self.output = pixels, triangles, flags, output
        self.done = 0.0
        self.is_cancelled = False
        self.result: Optional[dict[str, Any]] = None
        self.failure = ""

    def note_progress(self, done: float) -> bool:
        self.done = done
        return not self.is_cancelled

    def run(self) -> None:
        try:
            self.result = bridge.export(self.pixels, self.triangles, self.flags, self.output,
                                        self.note_progress)
        except bridge.ExportError as error:
            self.failure = str(error)
