"""A view is a reusable section of the report, which computes its own verdict from the results."""

from dataclasses import dataclass

from corral.settings import Kind


@dataclass(frozen=True, kw_only=True)
class View(Kind):
    """The family of views. Reading a sweep file imports them all, so they import Polars and plotting only to draw."""
