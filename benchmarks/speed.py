"""Run pfetool, PARI/GP and a python-flint one-liner side by side, and confirm that their terms agree.

    python benchmarks/speed.py [--only TEXT] [--repeat 3] [--tenfold]

Every run is a fresh process, timed inside it around the computation alone. The best of the repeats counts.
"""

import argparse
import multiprocessing
import platform
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import flint
from jobs import GP_ROGERS_RAMANUJAN, JOBS, Job

PRIME, POINT = 2**61 - 1, 1_000_003


class Run(NamedTuple):
    seconds: float
    #: The terms as a polynomial, at POINT modulo PRIME.
    digest: int
    peak_bytes: int
    result_bytes: int = 0


def peak_bytes() -> int:
    """Return this process's peak memory where Linux reports it, else 0."""
    status = Path("/proc/self/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 if status.exists() else 0


def in_python(number: int, n: int, ours: bool) -> Run:
    import pfetool

    job = JOBS[number]
    given = pfetool.Series.from_terms(pfetool.series(job.series).terms(n if job.product else 1))
    start = time.perf_counter()
    if job.product:
        terms: Any = pfetool.product(given).exponents
    else:
        terms = pfetool.series(job.series).terms(n, mod=job.mod) if ours or not job.flint else job.flint(n)
    seconds, peak, digest = time.perf_counter() - start, peak_bytes(), 0
    if job.product:
        terms = [k * b for k, b in enumerate(terms, 1)]
    for term in reversed(terms):
        residue = term if type(term) is int else int(term.numerator) * pow(int(term.denominator), -1, PRIME)
        digest = (digest * POINT + residue) % PRIME
    parts = (part for term in terms for part in {int(term.numerator), int(term.denominator)} if abs(part) > 256)
    return Run(seconds, digest, peak, 8 * len(terms) + sum(map(sys.getsizeof, parts)))


def in_fresh_python(number: int, n: int, ours: bool) -> Run:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(in_python, number, n, ours).result()


def in_gp(job: Job) -> Run:
    script = f"""n = {job.n}; given = {GP_ROGERS_RAMANUJAN if job.product else 0}; job() = {job.gp};
        start = getwalltime(); result = job(); took = getwalltime() - start;
        peak = iferr([l | l <- readstr("/proc/self/status"), strsplit(l, ":")[1] == "VmHWM"][1], e, "0 kB");
        v = Vec(liftall(result)); d = Mod(0, {PRIME}); forstep(k = #v, 1, -1, d = d * {POINT} + v[k]);
        print(took, " ", lift(d), " ", peak);\n"""
    command = ["gp", "-q", "-f", "-s", "6G"]
    words = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout.split()
    return Run(int(words[0]) / 1000, int(words[1]), int(words[-2]) * 1024)


def label(job: Job, n: int) -> str:
    return f"{'product of ' if job.product else ''}`{job.series}`{f' mod {job.mod}' if job.mod else ''} | {n:,}"


def compare(number: int, repeat: int) -> bool:
    job = JOBS[number]
    # The three take turns, so that a slow spell of the machine falls on all of them.
    rounds = [
        (in_fresh_python(number, job.n, True), in_gp(job), job.flint and in_fresh_python(number, job.n, False))
        for _ in range(repeat)
    ]
    ours, gp, plain = (min(runs) if runs[0] else None for runs in zip(*rounds, strict=True))
    agree = ours.digest == gp.digest == (plain or ours).digest
    ratio = gp.seconds / ours.seconds
    missed = " missed" if ratio < (job.target or 0) else ""
    versus = f"{plain.seconds / ours.seconds:.1f}{' missed' * (ours.seconds > 1.2 * plain.seconds)}" if plain else ""
    peaks = " / ".join(str(run.peak_bytes >> 20) for run in (ours, gp, plain) if run)
    print(
        f"| {label(job, job.n)} | {ours.seconds:.3f} | {ratio:.2f}{missed} | {job.target or ''} | {versus} | {peaks} |"
        + ("" if agree else " THE TERMS DISAGREE"),
        flush=True,
    )
    return agree


def tenfold(number: int) -> None:
    import pfetool

    job = JOBS[number]
    try:
        small, large = (in_fresh_python(number, n, True) for n in (job.n, 10 * job.n))
    except pfetool.TooLarge as error:
        print(f"| {label(job, 10 * job.n)} | refused: {error} | | | |", flush=True)
        return
    growth = f"{large.seconds / small.seconds:.0f} | {large.result_bytes / small.result_bytes:.0f}"
    memory = f"{large.peak_bytes >> 20} / {large.result_bytes >> 20} = {large.peak_bytes / large.result_bytes:.1f}"
    print(f"| {label(job, 10 * job.n)} | {large.seconds:.1f} | {growth} | {memory} |", flush=True)


def start_up() -> None:
    commands = (["-c", "import typer, pluggy, flint"], ["-m", "pfetool", "terms", "partitions", "-n", "20"])
    best = [float("inf")] * 2
    for _ in range(20):
        for k, arguments in enumerate(commands):
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
            best[k] = min(best[k], time.perf_counter() - start)
    print(f"\nStart-up: {best[1]:.3f} s, {best[1] / best[0]:.2f} times importing typer, pluggy and flint (target 1.6)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default="", help="run the jobs whose line has this text")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="run pfetool alone, at ten times each size")
    options = parser.parse_args()
    chosen = [number for number, job in enumerate(JOBS) if options.only in label(job, job.n)]
    print(f"{platform.machine()}, Python {platform.python_version()}, python-flint {flint.__version__}\n")
    if options.tenfold:
        print("| Series | Terms | Seconds | Time grew by | Output grew by | Peak / result, MB |\n" + "| --- " * 6 + "|")
        for number in chosen:
            tenfold(number)
        return
    if not shutil.which("gp"):
        sys.exit("the benchmark needs PARI/GP: install Debian's pari-gp")
    print("| Series | Terms | Seconds | GP / ours | Target | FLINT / ours | Peak MB: ours / GP / FLINT |")
    print("| --- " * 7 + "|")
    agreements = [compare(number, options.repeat) for number in chosen]
    start_up()
    sys.exit(0 if all(agreements) else "the terms disagree")


if __name__ == "__main__":
    main()
