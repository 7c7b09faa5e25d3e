import shutil

import pytest

from pipeline.report import two_cores
from pipeline.report.drawing import formats
from pipeline.report.outline import outline_of
from tests.pipeline.findings import stated


@pytest.mark.parametrize(("child_works", "drawn_here"), [(True, [2]), (False, [2, 1])])
def test_two_processes_draw_the_bytes_of_one(child_works, drawn_here, monkeypatch):
    charts = outline_of(stated({"η": [1, 2]})).charts[:3]
    draw, counts = formats.svg_and_pdf, []
    monkeypatch.setattr(formats, "svg_and_pdf", lambda some, creator: counts.append(len(some)) or draw(some, creator))
    monkeypatch.setattr(two_cores, "WORTHWHILE", 2)
    monkeypatch.setattr(two_cores, "usable_cores", lambda: 2)
    if not child_works:
        monkeypatch.setattr("sys.executable", shutil.which("false"))
    assert two_cores.drawn(charts, "us") == draw(charts, "us")
    assert counts == drawn_here
