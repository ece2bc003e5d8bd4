"""What sharing work costs: a round of sampling, with a projection to many ranks, and a point of a sweep."""

import csv
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import harness
from harness import Command, Settings

# What the projection assumes of a network, for each level of the tree of ranks.
BYTES_A_SECOND = 1e9
EXCHANGE_SECONDS = 100e-6  # one small exchange, with the nap of a rank that waits for it
EXCHANGES_IN_A_ROUND = 10
EXCHANGES_A_SECOND = 20  # two after each wave
CELL_BYTES = 16

ROUNDS = 10  # one for each tenth of --samples; the pilot is too small to count
PROJECTED_RANKS = (64, 1024)
PROJECTED_SAMPLES = (10**10, 10**12)
LONG_SAMPLES = 200_000_000
SWEEP_POINTS = (1_000, 10_000, 100_000)

POINT_MODEL = """const A := 0;
const B := 0;
secret int2 value;
observable int32 shown;
shown := (value + A + B) % 3;
"""


@dataclass(frozen=True)
class Workload:
    model: str
    constants: Mapping[str, int]
    cells: int  # at most: secrets times outputs

    def label(self) -> str:
        return " ".join([self.model, *(f"{name}={value}" for name, value in self.constants.items())])


WORKLOADS = (Workload("reservoir", {"N": 6}, 2**9), Workload("reservoir", {"N": 12}, 2**18))


@dataclass(frozen=True)
class Costs:
    """In seconds."""

    sample: float
    serial: float  # a round, on one rank: draining, merging and reviewing the counts
    level: float  # what a second rank adds to a round: one level of the tree of merges


def quickest(settings: Settings, commands: list[Command]) -> list[dict[str, Any]]:
    """The result of each command's quickest run by its own clock, which leaves the launch out."""
    return [
        min((run.result() for run in runs), key=lambda result: float(result["run"]["seconds"]))
        for runs in harness.alternate(settings, commands)
    ]


def measure_costs(settings: Settings, workload: Workload) -> Costs:
    """Sets a long run against one just long enough to fill the table in each round."""
    short = 40 * workload.cells
    long = 2 * short if settings.quick else LONG_SAMPLES
    path = settings.models / f"{workload.model}.hyleak"

    def command(samples: int, ranks: int) -> Command:
        options = ("--method", "statistical", "--samples", str(samples))
        return harness.on_ranks(harness.analysis(settings, path, workload.constants, *options), ranks)

    results = quickest(settings, [command(long, 1), command(short, 1), command(short, 2)])
    long_alone, short_alone, short_paired = (float(result["run"]["seconds"]) for result in results)
    sample = max(long_alone - short_alone, long_alone / 10) / (long - short)
    serial = max(short_alone - short * sample, 0) / ROUNDS
    level = max(short_paired - short * sample / 2 - serial * ROUNDS, 0) / ROUNDS
    return Costs(sample, serial, level)


def efficiency(workload: Workload, costs: Costs, samples: int, ranks: int) -> float:
    levels = math.ceil(math.log2(ranks))
    network = workload.cells * CELL_BYTES / BYTES_A_SECOND + EXCHANGES_IN_A_ROUND * EXCHANGE_SECONDS
    sampling = samples * costs.sample / ranks * (1 + EXCHANGES_A_SECOND * levels * EXCHANGE_SECONDS)
    together = sampling + ROUNDS * (costs.serial + levels * (costs.level + network))
    return (samples * costs.sample + ROUNDS * costs.serial) / (ranks * together)


def rounds_and_projection(settings: Settings) -> None:
    measured = [(workload, measure_costs(settings, workload)) for workload in WORKLOADS]
    harness.print_table(
        "The cost of a round",
        ["Model", "Cells", "Rounds", "A sample, ns", "Rank 0 alone, ms", "A level of merging, ms"],
        [
            [load.label(), f"{load.cells:,}", str(ROUNDS)]
            + [f"{figure:.3g}" for figure in (costs.sample * 1e9, costs.serial * 1e3, costs.level * 1e3)]
            for load, costs in measured
        ],
    )
    harness.print_table(
        "Efficiency on many ranks (a projection, not a measurement)",
        ["Model", "Samples", "Seconds on one rank", *(f"{ranks:,} ranks" for ranks in PROJECTED_RANKS)],
        [
            [load.label(), f"{samples:.0e}".replace("+", ""), f"{samples * costs.sample:,.0f}"]
            + [f"{efficiency(load, costs, samples, ranks):.0%}" for ranks in PROJECTED_RANKS]
            for load, costs in measured
            for samples in PROJECTED_SAMPLES
        ],
    )
    print(
        "\nThe projection takes the costs of a round above, ranks of equal speed, and for each level of the tree "
        f"a network of {BYTES_A_SECOND / 1e9:g} GB/s with {EXCHANGE_SECONDS * 1e6:g} µs an exchange."
    )


def sweep_once(settings: Settings, points: int, ranks: int) -> tuple[harness.Measurement, float]:
    """The whole job, and the seconds that its points spent in analysis."""
    model, table = settings.scratch / "point.hyleak", settings.scratch / "points.csv"
    model.write_text(POINT_MODEL, encoding="ascii")
    table.unlink(missing_ok=True)
    command = Command([settings.seep, "sweep", model, "-D", f"A=1:{points // 10}", "-D", "B=1:10", "--output", table])
    job = harness.measure(settings, harness.on_ranks(command, ranks) if ranks > 1 else command)
    with table.open(encoding="utf-8", newline="") as file:
        seconds = [float(row["seconds"]) for row in csv.DictReader(file)]
    if len(seconds) != points:
        raise harness.Failure(f"a sweep of {points} points wrote {len(seconds)} rows")
    return job, sum(seconds)


def sweep_row(settings: Settings, points: int, ranks: int) -> list[str]:
    """A sweep of ten points stands for the launch."""
    launch = min(sweep_once(settings, 10, ranks)[0].seconds for _ in range(settings.repeats))
    runs = [sweep_once(settings, points, ranks) for _ in range(settings.repeats)]
    job, analysis = min(runs, key=lambda run: run[0].seconds)
    beyond = max(ranks * (job.seconds - launch) - analysis, 0)
    memory = f"{job.peak_megabytes:.1f}" if ranks == 1 else ""
    return [f"{points:,}", str(ranks), f"{analysis / points * 1e3:.3f}", f"{beyond / points * 1e3:.3f}", memory]


def run(settings: Settings) -> None:
    sizes = SWEEP_POINTS[:1] if settings.quick else SWEEP_POINTS
    rows = [sweep_row(settings, points, 1) for points in sizes]
    if (os.cpu_count() or 1) > 1:
        rounds_and_projection(settings)
        rows.append(sweep_row(settings, sizes[len(sizes) // 2], 2))
    harness.print_table(
        "The cost of a point of a sweep",
        ["Points", "Ranks", "Analysis, ms", "Beyond it, ms of a rank", "Peak memory, MB"],
        rows,
    )
