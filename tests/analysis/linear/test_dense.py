"""The fast sums against the textbook formulas, written out on the whole covariance matrix with
numerical derivatives (Kenward and Roger, 1997)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.linear import mmrm

CORRELATIONS = {
    "ar1h": lambda rho, lag: rho[0] ** lag,
    "csh": lambda rho, lag: np.where(lag > 0, rho[0], 1),
    "toeph": lambda rho, lag: np.append(1, rho)[lag],
}


def differentiate(function, theta, step=2e-4):
    shifts = step * np.eye(len(theta))
    return np.array([function(theta + h) - function(theta - h) for h in shifts]) / (2 * step)


@pytest.mark.parametrize(
    ("covariance", "random"),
    [("toeph", None), ("csh", "SITE"), ("ar1h", "SITE"), ("ar1h", "USUBJID")],
)
def test_kenward_roger(data, covariance, random):
    data = data[data["USUBJID"] < "P36"]
    fit = mmrm(
        data,
        "Y ~ BASE + ARM*C(WEEK)",
        subject="USUBJID",
        visit="WEEK",
        covariance=covariance,
        random=random,
        df="kenward-roger",
    )
    data = fit._design.records.assign(SITE=data["SITE"])  # in the order of the design matrix
    x, y, week = fit._design.x, data["Y"].to_numpy(), data["WEEK"].to_numpy() - 1
    same = {n: np.equal.outer(*[data[n].to_numpy()] * 2) for n in ("USUBJID", "SITE")}

    def v(theta):
        sd = np.sqrt(theta[week])
        within = CORRELATIONS[covariance](theta[4:], np.abs(week[:, None] - week))
        between = theta[-1] * same[random] if random else 0
        return np.outer(sd, sd) * within * same["USUBJID"] + between

    def phi(theta):
        return np.linalg.inv(x.T @ np.linalg.solve(v(theta), x))

    def neg2_loglik(theta):
        w = np.linalg.inv(v(theta))
        information = x.T @ w @ x
        r = y - x @ np.linalg.solve(information, x.T @ w @ y)
        determinants = np.linalg.slogdet(information)[1] - np.linalg.slogdet(w)[1]
        return determinants + r @ w @ r + (len(y) - x.shape[1]) * np.log(2 * np.pi)

    theta = fit.covariance_parameters["estimate"].to_numpy()
    assert fit.neg2_loglik == pytest.approx(neg2_loglik(theta), abs=1e-8)
    assert_allclose(differentiate(neg2_loglik, theta), 0, atol=1e-3)
    weights = 2 * np.linalg.inv(differentiate(lambda t: differentiate(neg2_loglik, t), theta))
    assert_allclose(fit.covariance_parameters["se"], np.sqrt(np.diag(weights)), rtol=1e-3)

    w, c = np.linalg.inv(v(theta)), phi(theta)
    first, second = differentiate(v, theta), differentiate(lambda t: differentiate(v, t), theta)
    projection = w - w @ x @ c @ x.T @ w
    middle = (first @ projection @ np.tensordot(weights, first, 1)).sum(axis=0)
    middle -= np.tensordot(weights, second, 2) / 4
    adjusted = c + 2 * c @ x.T @ w @ middle @ w @ x @ c
    slopes = np.diagonal(differentiate(phi, theta), axis1=1, axis2=2)
    df = 2 * np.diag(c) ** 2 / (slopes * (weights @ slopes)).sum(axis=0)
    assert_allclose(fit.coefficients()["se"], np.sqrt(np.diag(adjusted)), rtol=1e-5)
    assert_allclose(fit.coefficients()["df"], df, rtol=1e-3)
