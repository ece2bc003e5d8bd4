"""What the benchmark suites share: building C baselines, timing whole processes, and printing tables."""

import json
import os
import platform
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[1]


class Failure(Exception):
    """A command failed or gave a wrong answer, so its time means nothing."""


@dataclass(frozen=True)
class Settings:
    seep: Path
    models: Path
    scratch: Path  # removed at the end
    repeats: int
    quick: bool


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    environment: Mapping[str, str] = field(default_factory=dict)  # added to ours


@dataclass(frozen=True)
class Measurement:
    seconds: float  # by the clock
    processor_seconds: float
    peak_megabytes: float
    output: str

    def result(self) -> dict[str, Any]:
        """The output, read as JSON."""
        return dict(json.loads(self.output))


def execute(command: Command) -> str:
    """Runs a command that must succeed, and returns its standard output."""
    words = [str(word) for word in command.words]
    try:
        done = subprocess.run(
            words,
            env={**os.environ, **command.environment},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"{shlex.join(words)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def compile_c(settings: Settings, source: Path) -> Path:
    """Builds one C file for this very processor, once."""
    program = settings.scratch / source.stem
    if not program.exists():
        compiler = shlex.split(os.environ.get("CC", "cc"))
        flags = ["-std=c11", "-D_GNU_SOURCE", "-O3", "-march=native"]
        execute(Command([*compiler, *flags, source, "-o", program, "-lm"]))
    return program


def baseline(settings: Settings, model: str, samples: int) -> Command:
    """The model, written by hand in C. It prints its leakage as JSON."""
    return Command([compile_c(settings, FOLDER / "baselines" / f"{model}.c"), str(samples)])


def analysis(settings: Settings, model: Path, constants: Mapping[str, int], *options: str) -> Command:
    """seep on a model, with JSON output."""
    definitions = [word for name, value in constants.items() for word in ("-D", f"{name}={value}")]
    return Command([settings.seep, model, "--json", *definitions, *options])


def on_ranks(command: Command, ranks: int, *options: str) -> Command:
    """The command under mpirun. Open MPI needs the variables where the user is root, as in a container."""
    allow_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return Command(["mpirun", "-n", str(ranks), *options, *command.words], {**allow_root, **command.environment})


def measure(settings: Settings, command: Command) -> Measurement:
    """Times one whole process."""
    report = settings.scratch / "usage"
    stopwatch = compile_c(settings, FOLDER / "stopwatch.c")
    output = execute(replace(command, words=[stopwatch, report, *command.words]))
    seconds, processor_seconds, kibibytes = map(float, report.read_text(encoding="ascii").split())
    return Measurement(seconds, processor_seconds, kibibytes * 1024 / 1e6, output)


def alternate(settings: Settings, commands: Sequence[Command]) -> list[list[Measurement]]:
    """Runs the commands in turn, so that each meets the same noise. Returns the runs of each."""
    turns = [[measure(settings, command) for command in commands] for _ in range(settings.repeats)]
    return [list(runs) for runs in zip(*turns)]


def fastest(settings: Settings, commands: Sequence[Command]) -> list[Measurement]:
    """The fastest of each command's alternating runs. Noise only ever adds time."""
    return [min(runs, key=lambda run: run.seconds) for runs in alternate(settings, commands)]


def processor_facts() -> dict[str, str]:
    """What Linux tells of the processor; empty elsewhere."""
    path = Path("/proc/cpuinfo")
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {name.strip(): value.strip() for name, _, value in (line.partition(":") for line in lines)}


def describe_machine() -> str:
    return f"{processor_facts().get('model name', platform.machine())}, {os.cpu_count()} cores"


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A Markdown table under a heading, with all but the first column aligned right."""
    print(f"\n### {title}\n")
    for cells in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print(f"| {' | '.join(cells)} |", flush=True)
