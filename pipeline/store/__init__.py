"""The stored runs of one output folder: Parquet shards, and the sweep that was last run there."""

from pipeline.store.keys import run_key
from pipeline.store.runs import Store

__all__ = ["Store", "run_key"]
