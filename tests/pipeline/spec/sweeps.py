"""Sweep files for tests, and what loading them gives."""

import json
import pickle
import textwrap

import pytest

from pipeline.spec import load, restore
from pipeline.spec.errors import BadInput

CLEAN = """\
name: mine
horizon: 50000
seeds: 3
problem:
  kind: arms
  means: [0.1, 0.2, 0.5]
  learners:
    - {kind: ucb1, means: [0.7, 0.2, 0.2]}
    - kind: tsallis_inf
masters:
  - tsallis_corral
  - kind: corral
    eta: 0.001
  - {kind: ucb_c, copies: 1, label: unboosted}
"""


def write(folder, text, name="sweep.yaml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
    return path


def loaded(folder, text, *overrides):
    """The sweep, which must also come back unchanged from its stored form and from a pickle."""
    sweep = load(write(folder, text), overrides)
    assert restore(json.loads(json.dumps(sweep.resolved, allow_nan=False)), sweep.sources) == sweep
    assert pickle.loads(pickle.dumps(sweep.cells)) == sweep.cells
    return sweep


def refusal(folder, text, *overrides):
    """The message, with paths relative to `folder`."""
    with pytest.raises(BadInput) as caught:
        load(write(folder, text), overrides)
    return str(caught.value).replace(f"{folder}/", "")


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1)


def with_grid(*axes):
    return CLEAN + "grid:\n" + "".join(f"  {axis}\n" for axis in axes)
