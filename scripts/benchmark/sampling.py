"""The sampler against the same models written by hand in C, on one core and on two ranks."""

import os
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import harness
from harness import Command, Measurement, Settings

SAMPLES = 50_000_000
QUICK_SAMPLES = 2_000_000
UNTUNED_SHARE = 10  # its runs are long, so it gets this much fewer
RANK_FACTOR = 10  # two ranks get this many more, so that a run lasts long enough to time
AGREEMENT = 20  # two leakages may differ by this much over the root of the samples, bias aside


@dataclass(frozen=True)
class Model:
    name: str  # of its file and of its baseline, which has the same constants
    constants: Mapping[str, int]

    def label(self) -> str:
        return " ".join([self.name, *(f"{name}={value}" for name, value in self.constants.items())])


MODELS = (
    Model("walk", {"STEPS": 15}),
    Model("reservoir", {"N": 12}),
    Model("window", {"N": 32}),
    Model("grid", {"S": 5}),
    Model("retry", {"N": 9}),
)
UNTUNED = Model("probing", {})


def instruction_sets() -> list[str]:
    """Those that this processor has, the best first, by their names in SEEP_ISA."""
    flags = harness.processor_facts().get("flags", "").split()
    return [name for name, flag in (("avx512", "avx512bw"), ("avx2", "avx2")) if flag in flags] + ["baseline"]


def sampled(settings: Settings, folder: Path, model: Model, samples: int, *options: str) -> Command:
    path = folder / f"{model.name}.hyleak"
    return harness.analysis(
        settings, path, model.constants, "--method", "statistical", "--samples", str(samples), *options
    )


def require_one_result(model: Model, runs: list[Measurement]) -> None:
    results = [{key: value for key, value in run.result().items() if key != "run"} for run in runs]
    if any(result != results[0] for result in results):
        raise harness.Failure(f"{model.name} gave different results for one seed")


def compare(settings: Settings, folder: Path, model: Model, samples: int) -> tuple[list[str], list[float]]:
    """A table row, and how many times as fast as its baseline the model ran on each instruction set."""
    command = sampled(settings, folder, model, samples)
    commands = [replace(command, environment={"SEEP_ISA": name}) for name in instruction_sets()]
    by_hand, *runs = harness.fastest(settings, [harness.baseline(settings, model.name, samples), *commands])
    require_one_result(model, runs)
    expected, found = by_hand.result()["leakage"], runs[0].result()["leakage_uncorrected"]
    if abs(expected - found) > AGREEMENT / samples**0.5:
        raise harness.Failure(f"{model.name} leaks {found} bits, but its baseline {expected}")
    ratios = [by_hand.seconds / run.seconds for run in runs]
    rates = [f"{samples / run.seconds / 1e6:.3g}" for run in (by_hand, *runs)]
    return [model.label(), rates[0], *(f"{rate} ({ratio:.2f}×)" for rate, ratio in zip(rates[1:], ratios))], ratios


def one_core(settings: Settings, samples: int) -> None:
    rows, ratios = zip(*(compare(settings, settings.models, model, samples) for model in MODELS))
    means = ["geometric mean", "", *(f"{statistics.geometric_mean(column):.2f}×" for column in zip(*ratios))]
    untuned, _ = compare(settings, harness.FOLDER, UNTUNED, samples // UNTUNED_SHARE)
    harness.print_table(
        "Millions of runs a second on one core",
        ["Model", "C by hand", *(f"seep, {name}" for name in instruction_sets())],
        [*rows, means, untuned],
    )


def two_ranks(settings: Settings, samples: int) -> None:
    rows = []
    for model in MODELS:
        command = sampled(settings, settings.models, model, samples)
        one, two = harness.alternate(settings, [harness.on_ranks(command, ranks) for ranks in (1, 2)])
        require_one_result(model, one + two)
        alone, paired = (min(run.result()["run"]["seconds"] for run in runs) for runs in (one, two))
        rows.append([model.label(), f"{alone:.3f}", f"{paired:.3f}", f"{alone / paired:.2f}×"])
    harness.print_table(
        f"Seconds for {samples:,} samples, launch aside", ["Model", "One rank", "Two ranks", "Speed-up"], rows
    )


def run(settings: Settings) -> None:
    samples = QUICK_SAMPLES if settings.quick else SAMPLES
    one_core(settings, samples)
    if (os.cpu_count() or 1) > 1:
        two_ranks(settings, samples * RANK_FACTOR)
