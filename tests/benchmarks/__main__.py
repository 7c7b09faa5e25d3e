"""`make bench`: one table from one run. Run it with nothing else running, and compare ratios, not seconds.

`python -m tests.benchmarks SECTION...` runs some sections only.
"""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in Ray's workers

from rich import box
from rich.console import Console
from rich.table import Table

from tests.benchmarks import algorithms, commands, labelled, merging, patient, rivals, router, scaling, sizes, tables

SECTIONS = {
    "paper": commands.paper_rows,
    "cores": commands.core_rows,
    "field": commands.field_rows,
    "merging": merging.rows,
    "algorithms": algorithms.rows,
    "patient": patient.time_rows,
    "patient_regret": patient.regret_rows,
    "rivals": rivals.rows,
    "router": router.rows,
    "router_regret": router.regret_rows,
    "labelled": labelled.rows,
    "ridge": labelled.agreement_rows,
    "scaling": scaling.rows,
    "tables": tables.rows,
    "sizes": sizes.rows,
    "commands": commands.small_rows,
    "estimates": commands.estimate_rows,
}


def main(names):
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"No section {', '.join(sorted(unknown))}. There are: {', '.join(SECTIONS)}.")
    table = Table("Measurement", "Result", "Target", "Met", box=box.MARKDOWN)
    for name in names or SECTIONS:
        for row in SECTIONS[name]():
            print(f"{row.name}: {row.result}", file=sys.stderr, flush=True)
            table.add_row(row.name, row.result, row.target, {None: "", True: "yes", False: "NO"}[row.met])
    Console(width=160).print(table)


if __name__ == "__main__":
    main(sys.argv[1:])
