"""Time and peak memory of precise analysis and of sampled rows on one core, and how they grow with a model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import harness
from harness import Command, Measurement, Settings

BASELINE_SAMPLES = 50_000_000
QUICK_BASELINE_SAMPLES = 1_000_000
LONG_SECONDS = 10  # a case whose target is above this runs once


@dataclass(frozen=True)
class Case:
    model: str
    constants: Mapping[str, int]
    precision: float | None = None  # of sampled rows; None for precise analysis

    def label(self) -> str:
        sizes = [f"{name}={value}" for name, value in self.constants.items() if name not in ("LOW", "HIGH")]
        return " ".join([self.model, *sizes]) + (f", rows, ±{self.precision}" if self.precision else "")

    def command(self, settings: Settings) -> Command:
        method = ("rows", "--precision", str(self.precision)) if self.precision else ("precise",)
        return harness.analysis(settings, settings.models / f"{self.model}.hyleak", self.constants, "--method", *method)


@dataclass(frozen=True)
class Target:
    case: Case
    seconds: float
    megabytes: float | None = None


def grid(homes: int, watched: int, slack: int) -> Case:
    return Case("grid", {"N": homes, "S": watched, "LOW": homes - slack, "HIGH": homes + slack})


PAPER_SIZES = (
    *(Case("walk", {"STEPS": steps}) for steps in range(3, 16)),
    *(Case("reservoir", {"N": size}) for size in (4, 6, 8, 10)),
    Case("cryptographers", {}),
    *(Case("window", {"N": size}) for size in (20, 24, 28, 32)),
    *(Case("retry", {"N": size}) for size in (5, 7, 9)),
    *(Case("grid", {"S": watched}) for watched in range(1, 6)),
)
PAPER_SECONDS = 0.02

TARGETS = (
    Target(Case("reservoir", {"N": 12}), 0.06, 20),
    Target(grid(200, 50, 10), 1),
    Target(Case("reservoir", {"N": 16}), 10, 100),
    Target(grid(1000, 100, 20), 20),
    Target(Case("reservoir", {"N": 24}, 0.02), 15),
    Target(Case("reservoir", {"N": 32}, 0.05), 60),
)

# What grows tenfold, with the case before and after.
GROWTH = (
    ("secret range", Case("walk", {"SCALE": 10**8}), Case("walk", {"SCALE": 10**9})),
    ("steps", Case("walk", {"STEPS": 1000}), Case("walk", {"STEPS": 10_000})),
    ("homes", grid(200, 10, 10), grid(2000, 10, 10)),
    ("homes and watched homes", grid(100, 10, 10), grid(1000, 100, 10)),
)


def measure(settings: Settings, cases: list[Case]) -> list[Measurement]:
    runs = harness.fastest(settings, [case.command(settings) for case in cases])
    for case, run in zip(cases, runs):
        result = run.result()
        low, high = result["interval"]
        if not result["reliable"] or (high - low) / 2 > (case.precision or 0):
            raise harness.Failure(f"{case.label()} did not reach its precision")
    return runs


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def target_row(label: str, target: Target, run: Measurement) -> list[str]:
    wanted = duration(target.seconds) + (f", {target.megabytes:g} MB" if target.megabytes else "")
    met = run.seconds <= target.seconds and run.peak_megabytes <= (target.megabytes or run.peak_megabytes)
    figures = [f"{run.result()['leakage']:.4f}", duration(run.seconds), f"{run.peak_megabytes:.1f}"]
    return [label, *figures, wanted if met else f"{wanted} (missed)"]


def targets(settings: Settings) -> None:
    case, slowest = max(zip(PAPER_SIZES, measure(settings, list(PAPER_SIZES))), key=lambda pair: pair[1].seconds)
    label = f"slowest of {len(PAPER_SIZES)} small sizes: {case.label()}"
    rows = [target_row(label, Target(case, PAPER_SECONDS), slowest)]
    for target in TARGETS[:2] if settings.quick else TARGETS:
        repeats = 1 if target.seconds > LONG_SECONDS else settings.repeats
        (run,) = measure(replace(settings, repeats=repeats), [target.case])
        rows.append(target_row(target.case.label(), target, run))
    harness.print_table("Exact results and sampled rows", ["Model", "Leakage", "Time", "Peak MB", "Target"], rows)


def growth(settings: Settings) -> None:
    rows = []
    for name, small, large in GROWTH[:1] if settings.quick else GROWTH:
        before, after = measure(settings, [small, large])
        times = f"{duration(before.seconds)} → {duration(after.seconds)} ({after.seconds / before.seconds:.1f}×)"
        rows.append([name, small.label(), times, f"{before.peak_megabytes:.1f} → {after.peak_megabytes:.1f}"])
    harness.print_table("At ten times the size", ["What grows", "From", "Time", "Peak MB"], rows)


def run(settings: Settings) -> None:
    targets(settings)
    samples = QUICK_BASELINE_SAMPLES if settings.quick else BASELINE_SAMPLES
    (by_hand,) = harness.fastest(settings, [harness.baseline(settings, "walk", samples)])
    rate = samples / by_hand.seconds / 1e6
    print(f"\nIn the same run, the walk written by hand in C made {rate:.3g} million runs a second.")
    growth(settings)
