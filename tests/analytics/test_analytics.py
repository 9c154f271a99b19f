"""Formulas against their limits, and against quadrature and ODE solvers that share no code with them."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from rpsfix.analytics import absorption, laws, mean_field, pdmp, switching, times
from rpsfix.model.switching import Switching

R1, R2 = (1 / 11, 5 / 11, 5 / 11), (0.6, 0.2, 0.2)
PAPER = Switching(250, 0.8)


@pytest.mark.parametrize("z", [1e-12, 1e-6, 0.0199, 0.0201, 1, 30, 1e4])
def test_eq15_against_fifty_digits(z):
    with localcontext(prec=50):
        exact = Decimal(z)
        printed = ((-exact).exp() + exact - 1) / (exact * (1 - (-exact).exp()))
    assert absorption.absorption_from_uniform(z) == pytest.approx(float(printed), rel=1e-13)


@pytest.mark.parametrize("z", [0, 0.5, 40])
def test_eq15_is_the_mean_of_eq13(z):
    assert absorption.absorption_from_uniform(z) == pytest.approx(
        integrate.quad(absorption.absorption_from, 0, 1, (z,))[0]
    )


def test_eq18_is_the_start_of_eq17_and_eq32_is_a_ratio_of_eq29():
    eq17 = absorption.total_fixation(1 / 3, absorption.absorption_from_uniform(0.01 * np.array(R2)))
    assert absorption.quasi_neutral_fixation(0.01, R2) == pytest.approx(eq17, abs=1e-9)
    ratio = absorption.quasi_neutral_fixation(1e-5 * 90, R2) / absorption.quasi_neutral_fixation(
        1e-5 * 250, R2
    )
    assert absorption.quasi_neutral_ratio(1e-5, 250, 90, R2) - 1 == pytest.approx(ratio - 1, rel=1e-3)


def test_eq16():
    assert absorption.total_fixation([0.5, 0.3, 0.2], [0.9, 0.6, 0.5]) == pytest.approx([0.55, 0.23, 0.22])


def by_quadrature(x, alpha, K, epsilon):
    """The solution for the generator of Appendix C with any epsilon."""

    def log_slope(y):
        # Minus the integral from 0 to y of the drift K alpha (1 + epsilon u) over the diffusion a - b u.
        a, b = 1 + alpha / 2, alpha * (1 + epsilon / 2)
        return float(K * (epsilon * y + (1 + epsilon * a / b) * np.log1p(-b * y / a)) / (1 + epsilon / 2))

    def integral(end):
        layers = [width / (K * alpha) for width in (1, 10, 100) if width / (K * alpha) < end]
        return float(
            integrate.quad(
                lambda y: np.exp(log_slope(y)), 0, end, points=layers or None, epsabs=0, epsrel=1e-10
            )[0]
        )

    return integral(x) / integral(1.0) if alpha > 0 else x


@pytest.mark.parametrize(
    ("alpha", "K", "x"), [(0.01, 250, 0.5), (0.6, 20, 0.1), (1, 1000, 0.002), (0.3, 50_000, 1e-4)]
)
def test_finite_alpha_form_solves_its_generator(alpha, K, x):
    expected = by_quadrature(x, alpha, K, 0.0)
    assert absorption.absorption_at_finite_gain(x, alpha, K) == pytest.approx(expected, rel=1e-8)
    assert absorption.absorption_with_epsilon_as_printed(x, alpha, K, 0.0) == pytest.approx(
        expected, rel=1e-8
    )


def test_the_three_forms_with_epsilon():
    assert by_quadrature(0.5, 0.01, 250, 0.2) == pytest.approx(0.796, abs=5e-4)
    assert absorption.absorption_with_small_epsilon(0.5, 2.5, 0.2) == pytest.approx(0.798, abs=5e-4)
    assert absorption.absorption_with_epsilon_as_printed(0.5, 0.01, 250, 0.2) == pytest.approx(1, abs=5e-4)
    assert 0 <= absorption.absorption_with_epsilon_as_printed(0.5, 0.01, 5000, -0.2) < 1e-6


@pytest.mark.parametrize("nu", [0.5, 2, 10])
def test_density_is_the_printed_one(nu):
    def printed(N):
        return ((450 - N) * (N - 50) / N**2) ** (nu - 1) / N**2

    sizes = np.array([51.0, 90, 300])
    assert pdmp.density(PAPER.at_rate(nu), sizes) == pytest.approx(
        printed(sizes) / integrate.quad(printed, 50, 450, epsabs=0)[0]
    )
    assert pdmp.density(PAPER.at_rate(nu), [49, 451]).tolist() == [0, 0]


@pytest.mark.parametrize(
    "environment", [PAPER, Switching(100, 0.99), Switching(250, 0.8, delta=0.5)], ids=str
)
@pytest.mark.parametrize("nu", [1e-3, 0.1, 1, 30, 1e6])
def test_average_against_quantiles(environment, nu):
    law = stats.beta(nu * (1 - environment.delta), nu * (1 + environment.delta))
    y = law.ppf((np.arange(40_000) + 0.5) / 40_000)
    sizes = 1 / (y / environment.scarce + (1 - y) / environment.abundant)
    assert pdmp.mean_size(environment.at_rate(nu)) == pytest.approx(sizes.mean(), rel=1e-4)
    assert switching.switching_absorption(environment.at_rate(0.05 * nu), 0.05) == pytest.approx(
        absorption.absorption_from_uniform(0.05 * sizes).mean(), rel=1e-4
    )


def test_asymmetric_density_against_the_process_itself():
    environment, generator = Switching(250, 0.8, delta=0.5), np.random.default_rng(0)
    # 1/N relaxes to 1/K at rate 1, so looking back from now it is a weighted mean of the past 1/K.
    abundant, weight, inverse = generator.random(100_000) < 0.75, 1.0, 0.0
    for _ in range(80):
        remaining = weight * np.exp(-generator.exponential(1 / np.where(abundant, 1.0, 3.0)))
        inverse, weight, abundant = (
            inverse + (weight - remaining) / np.where(abundant, 450, 50),
            remaining,
            ~abundant,
        )
    sizes = 1 / inverse
    mean = integrate.quad(lambda N: N * pdmp.density(environment.at_rate(2), N), 50, 450)[0]
    assert (
        abs(sizes.mean() - mean)
        < 4 * sizes.std() / math.sqrt(len(sizes))
        < abs(sizes.mean() - pdmp.mean_size(PAPER.at_rate(2)))
    )


def test_limits_of_eq26_and_of_the_mean_size():
    ends = absorption.absorption_from_uniform([1, 9]).mean(), float(absorption.absorption_from_uniform(1.8))
    assert switching.slow_absorption(PAPER, 0.02) == pytest.approx(ends[0])
    assert switching.fast_absorption(PAPER, 0.02) == pytest.approx(ends[1])
    for nu, end, size in ((0, ends[0], 250), (1e-10, ends[0], 250), (1e9, ends[1], 90)):
        assert switching.switching_absorption(PAPER.at_rate(nu), 0.02) == pytest.approx(end)
        assert pdmp.mean_size(PAPER.at_rate(nu)) == pytest.approx(size)


@pytest.mark.parametrize("environment", [PAPER, Switching(250, 0.8, delta=0.4)], ids=str)
def test_the_mode_is_the_peak_of_the_density(environment):
    peak = optimize.minimize_scalar(lambda N: -pdmp.density(environment.at_rate(4), N), bounds=(50, 450)).x
    assert pdmp.modal_size(environment.at_rate(4)) == pytest.approx(peak, rel=1e-5)


def test_neutral_absorption_time():
    x = np.array([1e-4, 0.3, 0.5, 0.999])
    assert times.absorption_time_from(x, 0, 100) == pytest.approx(
        -100 * (x * np.log(x) + (1 - x) * np.log1p(-x))
    )
    assert times.uniform_absorption_time(0, R1, 100) == pytest.approx(50)


@pytest.mark.parametrize("z", [1e-5, 0.3, 20, 1000])
def test_absorption_time_solves_the_backward_equation(z):
    x, step, K = np.array([0.2, 0.5, 0.9]), 1e-4, 1000
    below, here, above = (times.absorption_time_from(x + shift, z / K, K) for shift in (-step, 0, step))
    generator = x * (1 - x) / K * (z * (above - below) / (2 * step) + (above - 2 * here + below) / step**2)
    assert generator == pytest.approx(-np.ones(3), rel=1e-3)
    assert times.absorption_time_from([0, 1], z / K, K).tolist() == [0, 0]
    mean = integrate.quad(times.absorption_time_from, 0, 1, (z / K, K), points=[1e-3, 1e-2])[0]
    assert times.absorption_time_from_uniform(z / K, K) == pytest.approx(mean, rel=1e-6)


def test_limits_of_the_switching_absorption_time():
    constant = {K: times.uniform_absorption_time(0.1, R2, K) for K in (50, 90, 450)}
    assert times.switching_absorption_time(0.1, R2, PAPER.at_rate(1e7)) == pytest.approx(constant[90])
    assert times.switching_absorption_time(0.1, R2, PAPER.at_rate(1e-10)) == pytest.approx(
        (constant[50] + constant[450]) / 2
    )
    assert pytest.approx((0.31, 0.62), abs=0.005) == (times.T1_PER_K, times.CHEMICAL_T1_PER_N)


@pytest.mark.parametrize(("r", "K"), [(R1, 200), (R2, 10_000)])
def test_the_outermost_orbit_comes_within_one_individual(r, K):
    orbit = mean_field.outermost_orbit(r, K)
    assert orbit.min() == pytest.approx(1 / K, rel=1e-3)
    assert np.ptp(mean_field.conserved_quantity(orbit, r)) < 1e-9
    first, second, _ = np.roll(
        orbit[orbit.min(axis=1).argmin()], -(edge := (orbit.min(axis=0).argmin() + 1) % 3)
    )
    assert first / (first + second) == pytest.approx(mean_field.limiting_composition(r)[edge], abs=0.01)


def test_the_two_laws():
    assert (laws.law_of_the_weakest(R1), laws.law_of_the_weakest(R2)) == ({1}, {2, 3})
    assert (laws.law_of_stay_out(R1), laws.law_of_stay_out(R2)) == ({1, 2}, {3})
    assert laws.fast_threshold(100) == pytest.approx(math.sqrt(0.5))
    assert (laws.slow_threshold(100), laws.slow_threshold(10)) == (0.5, 0)
