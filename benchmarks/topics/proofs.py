"""Writing and verifying proofs. Each is verified with --plain, so one that falls back on the reductions is a miss."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from bench import CONFIGURATIONS, Bench, is_finished
from measure import Measurement, duration


@dataclass
class Proof:
    name: str
    proving: Measurement
    verifying: Measurement
    size: int
    is_sound: bool

    def seconds(self) -> float:
        return max(self.proving.seconds, self.verifying.seconds)


def veripb_accepts(refutation: Path) -> bool:
    run = subprocess.run(["veripb", refutation.with_suffix(".opb"), refutation], capture_output=True, text=True, check=False)
    return run.returncode == 0 and "s VERIFIED UNSATISFIABLE" in run.stdout


def prove(bench: Bench, command: str, file: Path, flags: str = "") -> Proof:
    folder = bench.scratch / "proof"
    shutil.rmtree(folder, ignore_errors=True)
    proving, answer = bench.run(command, file, f"{flags} --proof", folder, limit=60)
    verifying, verified = bench.run("verify", file, "--plain", folder)
    is_sound = is_finished(answer) and verified.get("verdict") == "holds"
    if shutil.which("veripb"):
        is_sound &= all(map(veripb_accepts, folder.glob("*.pbp")))
    return Proof(file.name, proving, verifying, sum(part.stat().st_size for part in folder.glob("*")), is_sound)


def report(bench: Bench, label: str, proof: Proof, seconds: float) -> None:
    size = f"{proof.size / 1e3:.0f} kB" if proof.size < 1e6 else f"{proof.size / 1e6:.1f} MB"
    label = f"{label}: {size}, verified in {duration(proof.verifying.seconds)}"
    bench.report(label, proof.proving, f"{seconds:g} s each", proof.is_sound and proof.seconds() <= seconds)


def proofs(bench: Bench) -> None:
    if bench.stellar:
        for command in ("check", "check --faults-by organization", "analyze", "analyze --faults-by organization"):
            report(bench, f"Stellar 2025, `{command}`", prove(bench, command, bench.stellar), 1)
    for family, flags, seconds in [
        ("classic --processes 1000 --max-faulty 333", "", 2),
        ("classic --processes 1000 --max-faulty 334", "", 2),
        ("tiers --organizations 100", "", 5),
        ("tiers --organizations 100", "--faults-by organization", 5),
        ("asymmetric --processes 30", "", 10),
    ]:
        report(bench, f"`{f'{family} {flags}'.strip()}`", prove(bench, "check", bench.generate(family), flags), seconds)
    files = [*sorted(CONFIGURATIONS.iterdir()), *bench.public_files("**/*.json")]
    for command in ("check", "analyze"):
        *others, last = sorted((prove(bench, command, file) for file in files), key=Proof.seconds)
        for proof in others:
            if not proof.is_sound or proof.seconds() > 5:
                report(bench, f"`{command}`, `{proof.name}`", proof, 5)
        report(bench, f"`{command}`, the slowest of {len(files)} files, `{last.name}`", last, 5)
        report(bench, f"`{command}`, the median", others[len(files) // 2], 5)
