"""Fixtures that spare the tests a start of Ray, or the drawing of figures, where those are not what is tested."""

import pytest


@pytest.fixture(scope="session")
def shared_ray():
    """One private Ray, which every sweep run in this process then uses."""
    from pipeline.execute.private import private_ray

    with private_ray(2):
        yield


@pytest.fixture
def tables_only(monkeypatch):
    """Sweeps run in this process write their CSV files but no figures."""
    from pipeline.aggregate.export import write_csv_files

    def write(folder, sweep, tables, failures):
        write_csv_files(folder, tables)
        return folder / "index.html"

    monkeypatch.setattr("pipeline.report.write", write)
