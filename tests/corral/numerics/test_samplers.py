"""The samplers that stand in for NumPy's own have the distributions that they claim."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from corral.learners.base import LearnerSetup
from corral.learners.thompson import BetaBatch, Thompson
from corral.numerics.beta import sampler as beta
from corral.numerics.beta.alarms import log_gamma
from corral.numerics.categorical import Sampler
from corral.numerics.random_streams import Source, Stream
from tests.corral.plain.beta import draw_of, score_of

SOURCES = [Source(seed, (1, 0, 0)) for seed in range(1000)]


@pytest.mark.parametrize("repeats", [1, 30], ids=["few arms", "too many arms to be accepted together"])
def test_beta_draws_have_the_beta_distribution(repeats):
    shapes = np.array([(1.0, 1), (1, 2), (7, 3), (1, 300), (1e4, 2), (4e5, 6e5)])
    posteriors = beta.Posteriors(SOURCES, len(shapes) * repeats, block=64)
    posteriors.shapes[...] = np.tile(shapes.T, repeats)[:, :, None]
    posteriors.refit()
    draws = draw_of(np.array([posteriors.draw() for _ in range(90 // repeats)]))
    for arm, pair in enumerate(shapes):
        assert stats.kstest(draws[:, arm :: len(shapes)].ravel(), stats.beta(*pair).cdf).pvalue > 1e-3


def test_the_table_of_scores_is_the_integral():
    log_odds = np.linspace(-36, 0, 10_001)
    assert np.abs(beta.score_of(log_odds) - score_of(special.expit(log_odds))).max() < 1e-11
    assert np.abs(beta.score_of(log_odds) + beta.score_of(-log_odds)).max() < 1e-11


def test_a_proposals_log_ratio_is_the_densitys_and_lies_between_the_squeeze_and_0():
    counts = [1.0, 1.01, 1.5, 2, 3, 5, 10, 100, 1e4]
    wins, losses, normals = (grid.ravel() for grid in np.meshgrid(counts, counts, np.linspace(-6, 6, 241)))
    centres, spreads, risks = beta.fit(shapes := np.array([wins, losses]))
    ratios = beta.log_ratios(shapes, scores := centres + spreads * normals, normals)
    assert ratios.max() < 1e-8
    squeezes = beta.squeeze(risks[None], normals[None])
    assert np.isfinite(squeezes[np.abs(normals) < 0.8]).all()
    assert (ratios > -squeezes - 1e-8).all()
    assert ratios[np.abs(scores) >= beta.TOP].max() < -40

    x, mode = draw_of(scores), draw_of(centres)
    inner = (x > 1e-6) & (x < 1 - 1e-6)
    density = stats.beta(wins + 2 / 3, losses + 2 / 3).logpdf  # of x, times dx / dscore
    assert (density(x) - density(mode) + normals**2 / 2)[inner] == pytest.approx(ratios[inner], abs=1e-6)


def test_log_gamma_is_exact_on_both_sides_of_its_table():
    counts = np.array([1.0, 2, 3, 2047, 2048, 2049, 1e4, 1e9])
    assert log_gamma(counts) == pytest.approx(special.gammaln(counts), rel=1e-14, abs=1e-14)


def win_probability(wins, losses, arm):
    def density(x):
        return stats.beta.pdf(x, wins[arm], losses[arm]) * np.prod(np.delete(stats.beta.cdf(x, wins, losses), arm))

    return integrate.quad(density, 0, 1, points=wins / (wins + losses), limit=200)[0]


@pytest.mark.parametrize(
    ("wins", "losses", "deviations", "quiet"),
    [
        ([3, 5, 1], [2, 5, 1], 4.0, False),
        ([4, 700, 1, 20], [9, 300, 4, 20], 4.0, True),
        ([3, 3, 3, 9000], [6, 6, 6, 4000], 4.0, True),  # several arms cross at once
        ([30, 13], [3, 7], 1.0, True),  # a level so near that the leader often falls below it
    ],
)
def test_thompson_plays_each_arm_with_the_probability_that_its_draw_is_largest(
    wins, losses, deviations, quiet, monkeypatch
):
    monkeypatch.setattr("corral.numerics.beta.alarms.DEVIATIONS", deviations)
    monkeypatch.setattr("corral.numerics.beta.largest_draw.QUIET", 0.2 if deviations == 4 else 0.9)
    wins, losses, rounds = np.array(wins, float), np.array(losses, float), 150
    batch = BetaBatch(LearnerSetup([Thompson()] * len(SOURCES), SOURCES, len(wins), 10**6, binary=True, block=2048))
    batch.posteriors.shapes[...] = np.array([wins, losses])[:, :, None]
    batch.posteriors.refit()
    batch.posteriors.count = lambda *_: None  # the posteriors stand still
    batch.posteriors._plan(np.arange(len(SOURCES)))
    assert batch.posteriors.quiet.all() == quiet
    counts = np.zeros(len(wins))
    for _ in range(rounds):
        counts += np.bincount(arms := batch.select(), minlength=len(wins))
        batch.update(arms, np.ones(len(SOURCES)))
    expected = rounds * len(SOURCES) * np.array([win_probability(wins, losses, arm) for arm in range(len(wins))])
    assert (np.abs(counts - expected) <= 4 * np.sqrt(expected) + 0.5).all()


@pytest.mark.parametrize("lanes", [4, 400])
def test_a_draw_picks_the_row_whose_interval_holds_the_uniform(lanes):
    probabilities = np.repeat([[0.25], [0.0], [0.5], [0.25 - 1e-12]], lanes, 1)
    uniforms = np.resize([0.0, 0.25, 0.7499, 1 - 1e-16], lanes)
    assert Sampler(4, lanes).draw(probabilities, uniforms).tolist() == [0, 2, 2, 3] * (lanes // 4)


@pytest.mark.parametrize("block", [8, 9, 100])
def test_a_stream_gives_each_lane_its_generators_draws_however_they_are_taken(block):
    stream, taken = Stream(SOURCES[:3], "test", "random", block), [[], [], []]
    for _ in range(30):
        taken[1].extend(stream.next(np.array([1])))
        part = stream.take(lanes := np.array([2, 1]))
        for lane, row, count in zip(lanes, part.peek(7), counts := np.array([7, 2]), strict=True):
            taken[lane].extend(row[:count])
        part.skip(counts)
        stream.put(lanes, part)
        for lane, value in enumerate(stream.next()):
            taken[lane].append(value)
    for source, draws in zip(SOURCES, taken, strict=False):
        assert draws == source.generator("test").random(len(draws)).tolist()
