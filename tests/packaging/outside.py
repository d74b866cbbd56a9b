"""What the packaging tests share. They work outside the checkout, as a user would."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LMCODEC_BUILD", SOURCE / "build"))


def new_folder(test_class):
    folder = tempfile.TemporaryDirectory()
    test_class.addClassCleanup(folder.cleanup)
    return Path(folder.name)


def run(*command, cwd=None, **variables):
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("LMCODEC_", "GIT_"))}
    done = subprocess.run(command, cwd=cwd, env={**environment, **variables}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise AssertionError(f"{command} exited {done.returncode}:\n{done.stdout}")
    return done.stdout


def new_consumer(folder):
    shutil.copytree(Path(__file__).parent / "consumer", folder)
    shutil.copy(SOURCE / "hosts/examples/host.c", folder)
    return folder


def build(project, *options, **variables):
    run("cmake", "-S", project, "-B", project / "out", "-G", "Ninja", *options, **variables)
    return run("cmake", "--build", project / "out")


def blocks_of(plugin, folder, host=BUILD / "hosts/examples/example_host"):
    run(host, plugin, "rgbm-bc3", folder / "example.bin")
    return (folder / "example.bin").read_bytes()


def expected_blocks(folder):
    return blocks_of(BUILD / "lib/liblmcodec.so", folder)
