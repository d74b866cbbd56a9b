"""Runs the installed package's codec in Node, on images from Python."""
import json
import shutil
from pathlib import Path

from web_engines import run

HERE = Path(__file__).resolve().parent


def as_input(path, pixels):
    """Saves (height, width, channels) of halves or floats for run_jobs.mjs."""
    pixels.tofile(path)
    return {"file": str(path), "width": pixels.shape[1], "height": pixels.shape[0],
            "half": pixels.itemsize == 2}


def run_jobs(project, jobs, *node_flags):
    shutil.copy(HERE / "run_jobs.mjs", project)
    (project / "jobs.json").write_text(json.dumps(jobs))
    return json.loads(run("node", *node_flags, "run_jobs.mjs", "jobs.json", cwd=project))
