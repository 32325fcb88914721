"""Run a program, and measure its time, its peak memory, and the time of each stage that it announces."""

import os
import re
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

STAGE_START = re.compile(r"(.+): 0%$")


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float  # of the largest process
    stages: dict[str, float]  # each lasts until the next one starts, so together they are the whole run


def run(command: list[str], folder: Path) -> Cost:
    start = since = time.perf_counter()
    stage, log = "Starting", []
    stages: dict[str, float] = defaultdict(float)
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        for line in process.stdout:
            log.append(line.decode(errors="replace"))
            if found := STAGE_START.match(log[-1]):
                now = time.perf_counter()
                stages[stage] += now - since
                stage, since = found[1], now
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    end = time.perf_counter()
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{''.join(log)[-2000:]}")
    stages[stage] += end - since
    return Cost(end - start, usage.ru_maxrss * 1024 / 1e9, stages)


def best(costs: list[Cost]) -> Cost:
    """The least time, of the whole and of each stage, with the most memory."""
    return Cost(
        min(cost.seconds for cost in costs),
        max(cost.gigabytes for cost in costs),
        {stage: min(cost.stages[stage] for cost in costs) for stage in costs[0].stages},
    )
