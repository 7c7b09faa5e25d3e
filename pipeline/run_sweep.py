"""What `ray submit cluster.yaml pipeline/run_sweep.py [-- ARGUMENTS]` runs: `corral run`, by default on `paper`."""

from pathlib import Path

from pipeline.cli import run
from pipeline.execute.cluster import LAUNCHED

if __name__ == "__main__":
    # `ray submit` copies this file to the head's home, where `ray up` has left the cluster's description.
    if Path(__file__).with_name(LAUNCHED).exists():
        run(default_map={"sweep": "paper", "address": "auto"}, obj=Path.home() / "corral-bandits")
    else:
        run(default_map={"sweep": "paper"})
