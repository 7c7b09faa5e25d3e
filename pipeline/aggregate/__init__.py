"""From stored runs to tables."""

from pipeline.aggregate.tables import Missing, Tables, aggregate

__all__ = ["Missing", "Tables", "aggregate"]
