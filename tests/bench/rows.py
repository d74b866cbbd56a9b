"""Reads the table that lmbench prints."""
from dataclasses import dataclass

OURS = "lmcodec"


@dataclass(frozen=True)
class Row:
    encoder: str
    format: str
    preset: str
    cpu: str
    display: float | None
    speed: float
    baselines: float
    two_threads: float | None
    hue_drift: float | None
    sampled: float | None

    @property
    def milli_error(self) -> float:
        """`sampled`, which lmbench gives when asked."""
        assert self.sampled is not None
        return 1000 * self.sampled


def optional(word: str) -> float | None:
    return None if word == "-" else float(word)


def parse_row(line: str) -> Row:
    encoder, name, preset, cpu, display, speed, baselines, two_threads, drift, *more = line.split()
    return Row(encoder, name, preset, cpu, optional(display), float(speed), float(baselines),
               optional(two_threads), optional(drift), optional(more[0]) if more else None)


def parse_rows(output: str) -> list[Row]:
    return [parse_row(line) for line in output.splitlines()[1:]]
