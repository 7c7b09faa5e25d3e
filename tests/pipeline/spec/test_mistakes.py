"""Each mistake gets the file, the line, the key and the cause."""

import pytest

from tests.pipeline.spec.sweeps import CLEAN, changed, loaded, refusal, with_grid

MISTAKES = [
    (changed("horizon", "horizn"), "line 2: horizn: unknown key for a sweep; did you mean 'horizon'?"),
    (changed("eta:", "etta:"), "line 13: masters.corral.etta: unknown key for corral; did you mean 'eta'?"),
    (changed("label", "lable"), "line 14: masters.ucb_c.lable: unknown key for ucb_c; did you mean 'label'?"),
    (
        changed("ucb1, means", "ucb1, mean"),
        "line 8: problem.learners.0.mean: unknown key for ucb1; did you mean 'means'",
    ),
    (changed("copies: 1", "copies:1"), "line 14: masters.unboosted.copies:1: unknown key for ucb_c; put a space"),
    (changed("kind: corral", "knd: corral"), "line 12: masters.1.knd: unknown key; did you mean 'kind'?"),
    (changed("  kind: arms\n", ""), "line 4: problem: the key `kind` is missing; choose from "),
    (
        changed("tsallis_inf", "tsalis_inf"),
        "line 9: problem.learners.1.kind: unknown learner 'tsalis_inf'; did you mean",
    ),
    (changed("tsallis_corral", "coral"), "line 11: masters.0: unknown master 'coral'; did you mean 'corral'?"),
    (changed("seeds: 3\n", ""), "line 1: seeds: missing; add a line such as `seeds: 75`"),
    (CLEAN + "seeds: 4\n", "line 15: seeds: repeated key, first given at line 3"),
    (changed("copies: 1", "copies: 1, copies: 2"), "line 14: masters.2.copies: repeated key"),
    (changed("seeds: 3", "seeds: [1, 2,\n  1e0]"), "line 4: seeds: repeated seed 1"),
    (changed("seeds: 3", "seeds: []"), "line 3: seeds: the list is empty"),
    (changed("seeds: 3", "seeds: 0"), "line 3: seeds: must be at least 1, not 0"),
    (changed("seeds: 3", "seeds: [-1]"), "line 3: seeds.0: must be at least 0, not -1"),
    (changed("seeds: 3", "seeds: [1e19]"), "line 3: seeds.0: '1e19' is beyond the limit"),
    (changed("seeds: 3", "seeds: yes"), "line 3: seeds: must be a number, not 'yes'"),
    (changed("unboosted", "corral"), "line 14: masters.corral: repeated label 'corral'"),
    (changed("unboosted", "' '"), "line 14: masters.2.label: must not be empty"),
    (changed("unboosted", '"\\e[2J"'), "line 14: 'masters.\\x1b[2J.label': holds the control character U+001B"),
    (changed("50000", "1:30"), "line 2: horizon: must be a number, not '1:30'"),
    (changed("50000", "50,000"), "line 2: horizon: must be a number, not '50,000'; write a point for decimals"),
    (changed("50000", "50.000"), "line 2: horizon: '50.000' is ambiguous"),
    (changed("50000", "2.5"), "line 2: horizon: must be a whole number, not '2.5'"),
    (changed("50000", "[1, 2]"), "line 2: horizon: must be a whole number, not a list"),
    (changed(" 50000", ""), "line 2: horizon: must be a whole number, not empty"),
    *(
        (changed("0.001", word), "line 13: masters.corral.eta: must be a finite number")
        for word in (".nan", "-inf", "1e999")
    ),
    (changed("0.001", "-1"), "line 13: masters.corral.eta: must be at least 1e-12, not -1"),
    (changed("[0.7, 0.2, 0.2]", "[0.7,\n        1.2]"), "line 9: problem.learners.0.means.1: "),
    (changed("[0.1, 0.2, 0.5]", "0.5"), "line 6: problem.means: must be a list"),
    (CLEAN.partition("masters")[0] + "masters: []", "line 10: masters: the list is empty"),
    (CLEAN + "views: [rankng]", "line 15: views.0: unknown view 'rankng'; did you mean 'ranking'?"),
    (changed("copies: 1", "restarts: true"), "restarts: unknown key for ucb_c; it is an option only of corral, "),
    (changed("copies: 1", "bonus: prof"), "masters.unboosted.bonus: unknown value 'prof'; did you mean 'proof'?"),
    (changed("- tsallis_corral", "- {kind: tsallis_corral, eta: theorm}"), "not 'theorm'; did you mean 'theorem'?"),
    ("", "line 1: the file is empty"),
    ("```yaml\n" + CLEAN, "line 1: not valid YAML: nothing can start like '```yaml'"),
    ("# only a comment\n", "line 1: the file is empty"),
    ("- a\n- b\n", "line 1: a sweep is a mapping"),
    (changed("  kind: arms", "\tkind: arms"), "line 5: a tab in the indentation"),
    (changed("    eta", "  \teta"), "line 13: a tab in the indentation"),
    (changed("0.2, 0.5]", "0.2, 0.5"), "line 7: not valid YAML"),
    (changed("mine", "why: not"), "line 1: not valid YAML: mapping values are not allowed"),
    (CLEAN + "---\nname: two\n", "line 16: a second YAML document"),
    (changed("mine", "!!python/name:os.getcwd"), "line 1: name: the YAML tag"),
    (changed("mine", "&me [*me]"), "line 1: name.0: the alias '*me' has no finished anchor"),
    (changed("unboosted", "café").encode("cp1252"), "line 14: unknown encoding"),
    (changed("seeds", "\0seeds").encode(), "line 3: control character U+0000"),
    (with_grid("problem.means.0: []"), "line 16: grid.problem.means.0: the axis is empty"),
    (with_grid("horizon: 5"), "line 16: grid.horizon: must be a list"),
    (with_grid("problem: {means: [1]}"), "line 16: grid.problem: an axis is a dotted path with a list: `problem.means"),
    (with_grid("name: [a, b]"), "line 16: grid.name: an axis is a dotted path that starts with problem"),
    (with_grid("corral.eta: [1]"), "did you mean 'masters.corral.eta'?"),
    (with_grid("masters.coral.eta: [1]"), "line 16: masters.coral.eta: masters has no single entry 'coral'; did you"),
    (
        with_grid("masters.corral.etta: [1]"),
        "line 16: masters.corral.etta: unknown key for corral; did you mean 'eta'?",
    ),
    (with_grid("problem.learners.2.means: [[1]]"), "line 16: problem.learners.2.means: problem.learners has no single"),
    (with_grid("horizon.x: [1]"), "line 16: horizon.x: horizon is the single value '50000'"),
    (with_grid("problem..means: [1]"), "line 16: problem..means: is not a dotted path"),
    (with_grid("masters.corral.eta: [1]", "masters.1.eta: [2]"), "line 17: grid.masters.1.eta: repeated axis"),
    (with_grid("masters.corral.eta:", "- 1", "- 0"), "line 18: masters.corral.eta: must be at least 1e-12, not 0"),
    (
        with_grid("masters.corral: [{label: a, eta: 1}, {label: a, eta: 2}]"),
        "line 16: grid.masters.corral: repeated label",
    ),
    (
        with_grid("problem.rewards: [gaussian, bernoulli]", "problem.means.0: [0.5, 2]"),
        "(in the cell where problem.rewards is 'bernoulli' and problem.means.0 is '2')",
    ),
]


@pytest.mark.parametrize(("text", "expected"), MISTAKES, ids=[expected for _, expected in MISTAKES])
def test_a_mistake_is_named(tmp_path, text, expected):
    message = refusal(tmp_path, text)
    assert message.startswith("sweep.yaml, line ")
    assert expected in message


def axes_of(*sizes):
    paths = ("problem.means.0", "problem.means.1", "masters.corral.eta", "horizon")
    values = [[(n + 1) / 1000 for n in range(size)] for size in sizes[:3]] + [list(range(10, 10 + sizes[3]))]
    return with_grid(*(f"{path}: {axis}" for path, axis in zip(paths, values, strict=True)))


BOMB = "a0: &a0 [x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
LIMITS = [
    (changed("50000", "1_000_000_001"), "line 2: horizon: '1_000_000_001' is over the limit of 1e9"),
    (with_grid("horizon: [10, 1e10]"), "line 16: horizon: '1e10' is over the limit of 1e9"),
    (changed("seeds: 3", "seeds: 1e15"), "line 3: seeds: '1e15' is over the limit of 1e6"),
    (axes_of(11, 10, 10, 100), "line 15: grid: has at least 110,000 cells, over the limit of 100,000"),
    (with_grid(*(f"problem.means.{n}: [0]" for n in range(2000))), "grid: has 2,000 axes, over the limit of 100"),
    (CLEAN + "#" * 1_000_000 + "\n", "larger than the limit of 1 MB"),
    (CLEAN + "a: " + "[" * 100_000, "line 15: the nesting is deeper than the limit of 32"),
    (CLEAN + BOMB, "this alias takes aliases past their limit"),
    (CLEAN + f"a: &a {'x' * 100_000}\nb: [*a, *a, *a]\n", "line 16: b.2: this alias takes aliases past their limit"),
    (CLEAN + "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99)), "alias makes the nesting"),
]


@pytest.mark.parametrize(("text", "expected"), LIMITS, ids=[expected for _, expected in LIMITS])
def test_a_limit_is_named_before_any_mistake_in_the_keys(tmp_path, text, expected):
    assert expected in refusal(tmp_path, text.replace("name: mine", "nam: {x: 1, x: 2}"))


def test_limits_hold_for_overrides_and_an_override_may_mend_the_file(tmp_path):
    assert "over the limit of 1e9" in refusal(tmp_path, CLEAN, "horizon=2e9")
    (cell,) = loaded(tmp_path, changed("50000", "1e12"), "horizon=1e9", "seeds=1e6").cells
    assert (cell.horizon, len(cell.seeds)) == (10**9, 10**6)
