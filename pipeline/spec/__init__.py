"""Sweep files: from YAML to a checked `Sweep`."""

from pipeline.spec.loading import load, restore

__all__ = ["load", "restore"]
