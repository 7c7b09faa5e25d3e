"""What sections of the report are made of. Nothing here imports Polars or plotting."""
