"""The exact derivatives, against differences of scipy's own likelihood."""

import numpy as np
import pytest
from scipy import differentiate, stats

import survengine as se


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("shape", [0.02, 0.3, 3, 60, 140, 400])
def test_the_maximum_and_its_standard_errors(shape, late):
    rng = np.random.default_rng(4)
    life, last_seen = rng.wald(1, shape, 600), rng.wald(1.2, shape, 600)
    time, event = np.minimum(life, last_seen), life <= last_seen
    entry = time * rng.uniform(0.05, 1, 600) * (rng.random(600) < 0.5) * late
    data = se.SurvivalData(time, event, entry if late else None)
    frame = se.fit_parametric(data, "inverse-gaussian").to_frame()
    best, errors = frame["estimate"].to_numpy(), frame["std_error"].to_numpy()

    def log_likelihood(in_errors):
        mean, shape = (best[i] + errors[i] * in_errors[i][..., None] for i in (0, 1))
        law = stats.invgauss(mean / shape, scale=shape)
        terms = law.logpdf(time[event]), law.logsf(time[~event]), -law.logsf(entry[entry > 0])
        return sum(term.sum(axis=-1) for term in terms)

    steps = {"initial_step": 0.1, "maxiter": 1, "order": 6}
    slope = differentiate.jacobian(log_likelihood, np.zeros(2), **steps).df
    bend = differentiate.hessian(log_likelihood, np.zeros(2), **steps).ddf
    assert slope == pytest.approx([0, 0], abs=1e-7)
    assert np.linalg.inv(-bend).diagonal() == pytest.approx([1, 1], abs=1e-6)
