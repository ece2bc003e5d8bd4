"""How fast `seep estimate` reads traces, and how its memory grows with the file."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import harness
from harness import Command, Settings

LINES = 20_000_000
QUICK_LINES = 1_000_000
BLOCK_LINES = 100_000  # a file repeats one block of random lines


@dataclass(frozen=True)
class Form:
    name: str
    header: str
    line: Callable[[random.Random], str]
    options: tuple[str, ...] = ()
    encoding: str = "utf-8"


def labels(template: str) -> Callable[[random.Random], str]:
    """256 secrets, each with 16 of 256 outputs."""

    def line(source: random.Random) -> str:
        secret = source.randrange(256)
        return template.format(secret, (secret + source.randrange(16)) % 256)

    return line


def timing(source: random.Random) -> str:
    secret = source.randrange(16)
    return f"{secret},{source.gauss(1000 + 10 * secret, 40):.4f}\n"


FORMS = (
    Form("CSV", "secret,output\n", labels("key{},out{}\n")),
    Form("CSV, quoted, with CRLF", '"secret","output"\r\n', labels('"key{}","out{}"\r\n')),
    Form("TSV in UTF-16", "\ufeffsecret\toutput\r\n", labels("key{}\tout{}\r\n"), encoding="utf-16-le"),
    Form("leakiEst pairs", "", labels("(key{},out{})\n")),
    Form("timings, `--bins 32`", "key,time\n", timing, ("--bins", "32")),
)


def write(path: Path, form: Form, lines: int) -> None:
    source = random.Random(1)
    block = "".join(form.line(source) for _ in range(BLOCK_LINES)).encode(form.encoding)
    with path.open("wb") as file:
        file.write(form.header.encode(form.encoding))
        for _ in range(lines // BLOCK_LINES):
            file.write(block)


def measure(settings: Settings, form: Form, lines: int) -> list[str]:
    short, long = settings.scratch / "short-traces", settings.scratch / "long-traces"
    write(short, form, lines // 10)
    write(long, form, lines)
    estimates = [Command([settings.seep, "estimate", path, "--json", *form.options]) for path in (short, long)]
    tenth, whole, counted = harness.fastest(settings, [*estimates, Command(["wc", "-l", long])])
    if whole.result()["samples"] != lines:
        raise harness.Failure(f"{form.name}: {whole.result()['samples']} traces were read, not {lines}")
    megabytes = long.stat().st_size / 1e6
    short.unlink()
    long.unlink()
    return [
        form.name,
        f"{megabytes:.0f}",
        f"{lines / whole.seconds / 1e6:.1f}",
        f"{whole.seconds / counted.seconds:.0f}",
        f"{whole.peak_megabytes:.1f}",
        f"{tenth.peak_megabytes:.1f}",
    ]


def run(settings: Settings) -> None:
    lines = QUICK_LINES if settings.quick else LINES
    harness.print_table(
        f"Reading {lines:,} traces",
        ["File", "MB", "Million lines a second", "Time over `wc -l`", "Peak MB", "Peak MB at a tenth of the lines"],
        [measure(settings, form, lines) for form in FORMS],
    )
