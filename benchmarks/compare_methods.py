#!/usr/bin/python3
"""Score RELION and both fusion methods on cases with known truth, and print the table of docs/paper.md.

The cases and their scorer are in the reference material: FUSIONBRIDGE_SHARED, or "shared" beside the checkout.
A case that is not yet in --cases is made there, which needs RELION.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BENCH = Path(os.environ.get("FUSIONBRIDGE_SHARED", ROOT.parent / "shared")).resolve() / "bench"
PAGE = ROOT / "docs" / "paper.md"
METHODS = ("harmonic", "constrained")
HEADER = (
    "| Case | Measure | RELION | Harmonic, EM only | Harmonic, fused | Constrained, EM only | Constrained, fused "
    "| Harmonic, CPU seconds |"
)
CURVE_REFUSED = 3


def score(case: Path, path: Path, measure: str) -> str:
    if not path.exists():
        return "refused"
    scores = subprocess.check_output([sys.executable, "-B", BENCH / "score.py", case, path, "--json"])
    return f"{json.loads(scores)[str(path)][measure]:.3f}"


def cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def fuse(product: Path, case: Path, method: str, measure: str) -> tuple[list[str], float]:
    """The scores of the maps without and with the curve, and the CPU seconds that the run took."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(product), "fuse", "particles.star", "--saxs", "saxs.dat", "--method", method, "--out", out]
        start = cpu_seconds()
        done = subprocess.run(command, cwd=case, capture_output=True, text=True)
        seconds = cpu_seconds() - start
        if done.returncode not in (0, CURVE_REFUSED):
            sys.exit(f"{case.name}, {method}: exit code {done.returncode}\n{done.stderr}")
        return [score(case, Path(out, name), measure) for name in ("em_only.mrc", "fused.mrc")], seconds


def row(product: Path, case: Path) -> str:
    if not (case / "relion.mrc").exists():
        subprocess.run([sys.executable, "-B", BENCH / "make_case.py", case.name, case], check=True, stdout=sys.stderr)

    # The truth of real images has their own loss of low frequencies, so only correlations mean something there.
    measure = "gap" if "real" in case.name else "e20"
    (harmonic, seconds), (constrained, _) = (fuse(product, case, method, measure) for method in METHODS)
    cells = [case.name, measure, score(case, case / "relion.mrc", measure), *harmonic, *constrained, f"{seconds:.0f}"]
    return f"| {' | '.join(cells)} |"


def update_page(table: list[str]) -> None:
    lines = PAGE.read_text(encoding="utf-8").split("\n")
    start = lines.index(HEADER)
    lines[start:lines.index("", start)] = table
    PAGE.write_text("\n".join(lines), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("product", type=Path, help="the fusionbridge executable")
    parser.add_argument("names", nargs="*", metavar="CASE", help="default: all")
    parser.add_argument("--cases", type=Path, default=Path(tempfile.gettempdir()) / "fusionbridge-cases")
    parser.add_argument("--update", action="store_true", help="also replace the table in docs/paper.md")
    arguments = parser.parse_args()
    if arguments.update and arguments.names:
        parser.error("--update needs every case")
    if not BENCH.is_dir():
        parser.error(f"{BENCH} is missing; set FUSIONBRIDGE_SHARED to the reference material")

    table = [HEADER, "|---" * (HEADER.count("|") - 1) + "|"]
    print(*table, sep="\n")
    for name in arguments.names or json.loads((BENCH / "cases.json").read_text()):
        table.append(row(arguments.product.absolute(), arguments.cases.absolute() / name))
        print(table[-1], flush=True)
    if arguments.update:
        update_page(table)


if __name__ == "__main__":
    main()
