import os
import pickle
import shutil
import signal
import subprocess
import sys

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


def test_the_childs_answer_is_whole_after_a_suspension_with_unbuffered_output():
    code = "from pipeline.report import two_cores as t; t._drawn_here = lambda size: bytes(size); t.serve()"
    with subprocess.Popen([sys.executable, "-u", "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        with child.stdin:
            pickle.dump([3_000_000], child.stdin)
        start = child.stdout.read(100)  # the child is now within its long write
        child.send_signal(signal.SIGSTOP)
        os.waitpid(child.pid, os.WUNTRACED)
        child.send_signal(signal.SIGCONT)
        assert pickle.loads(start + child.stdout.read()) == bytes(3_000_000)
