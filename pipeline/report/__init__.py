"""From tables to the CSV files, the figures and the page."""

from pipeline.report.folder import write

__all__ = ["write"]
