"""The figures in lesson 15."""

import numpy as np
import pytest
from lessons.working import model_with, set_up
from scipy import integrate

from demolab_widgets import examples
from demolab_widgets.compute import CountModel, Probability, simulate


def ending(widget, **settings):
    model = model_with(widget, **settings)
    return model.extinction_curve(widget.read("low"), widget.read("steps")).iloc[-1]


def test_lesson_15_fit_and_risk(lesson):
    fit, risk = lesson.widget(0), lesson.widget(1)
    bears = fit.model
    count = dict(zip(bears.years, bears.counts, strict=True))
    lesson.claims("bears stood at {},", count[1975])
    lesson.claims("from {} in 1959. By 1997 it was {}.", count[1959], count[1997])
    lesson.claims("mean is {}, or about {}% a", bears.mean_log_growth, bears.growth_rate - 1)
    lesson.claims("interval runs from {} to {},", *bears.mean_log_growth_interval)
    growth = np.diff(np.log(bears.counts))
    lesson.claims("log growth of {}, and the worst {}.", growth.max(), growth.min())
    early, late = model_with(fit, last="1975"), model_with(fit, first="1983")
    lesson.claims("is {}. From 1983 it is {}.", early.mean_log_growth, late.mean_log_growth)

    assert ending(risk, steps=10).risk < 1e-4
    lesson.claims("| 10 | under 0.01% | {}% |", ending(risk, steps=10).high)
    for years in (50, 100):
        lesson.claims(f"| {years} | {{}}% | {{}}% |", *ending(risk, steps=years)[["risk", "high"]])
    lesson.claims("within 50 years is {}%. Suppose", ending(risk).risk)
    lesson.claims("size of 50, the risk is {}%", ending(risk, low=50).risk)
    then = ending(risk, last="1975")
    lesson.claims("was {}%, with an interval from {}% to almost {}%", *then[:3])


def test_lesson_15_simulation_and_checks(lesson):
    both, checked = lesson.widget(2), lesson.widget(3)

    def simulated(**settings):
        model = model_with(both, **settings)
        result = simulate(model, 99, steps=50, replicates=10_000, seed=1, extinct_below=50)
        return result.extinction_probability

    lesson.claims("simulation finds about {}%,", simulated())
    lesson.claims("against the formula's {}%", ending(both).risk)
    lesson.claims("risk rises to about {}%", simulated(uncertain=True))

    bears, typed = checked.model, checked.controls["counts"].box.value
    assert not any(check.is_doubtful for check in bears.checks)
    slip = {"counts": typed.replace("1979, 38", "1979, 380")}
    wrong = set_up(checked, **slip).model
    assert all(check.is_doubtful for check in wrong.checks)
    assert "380 in 1979" in wrong.checks[0].finding
    lesson.claims(
        "from {} to {}, and the risk from {}% to {}%",
        bears.variance,
        wrong.variance,
        ending(checked).risk,
        ending(checked, **slip).risk,
    )
    without = ending(checked, counts=typed.replace("1979, 38\n", ""))
    lesson.claims("the risk is {}% again", without.risk)


def test_lesson_15_running_sums(lesson):
    """Random walks with variance σ², counted with log errors of variance τ², then summed.

    To first order, the log growth of a three-year sum is the mean of three log growths, plus a
    third of the error that enters less a third of the one that leaves. Its variance is therefore
    σ²/3 + 2τ²/9, and its covariances are 2σ²/9 at lag 1 and −τ²/9 at lag 3.
    """
    variance, error, series = 0.013, 0.25, 2_000
    lesson.claims("for {} years, each with a true $\\sigma^2$ of {},", 39, variance)
    rng = np.random.default_rng(15)
    exact = np.exp(rng.normal(0.021, np.sqrt(variance), (series, 41)).cumsum(axis=1))
    rough = exact * rng.lognormal(0, error, exact.shape)

    def summed(counts):
        return counts[:, :-2] + counts[:, 1:-1] + counts[:, 2:]

    rows = [
        ("Exact yearly counts", exact[:, :39], variance),
        ("by chance |\n| Their three-year sums", summed(exact), variance / 3),
        ("errors of about 25%", rough[:, :39], variance + 2 * error**2),
        ("of the time |\n| Their three-year sums", summed(rough), variance / 3 + 2 * error**2 / 9),
    ]
    for label, counts, theory in rows:
        fits = [CountModel.fit(range(39), each) for each in counts[:150]]
        growth = np.diff(np.log(counts))
        found = growth.var(axis=1, ddof=1).mean()
        assert found == pytest.approx(theory, rel=0.1)
        assert growth.mean() == pytest.approx(0.021, abs=0.002)
        objects = Probability.of(np.array([fit.checks[1].is_doubtful for fit in fits]))
        lesson.claims(label + " | {} | {}%", found, objects)

    growth = np.diff(np.log(summed(rough))) - 0.021
    assert np.mean(growth[:, 1:] * growth[:, :-1]) == pytest.approx(2 * variance / 9, rel=0.15)
    assert np.mean(growth[:, 3:] * growth[:, :-3]) == pytest.approx(-(error**2) / 9, rel=0.15)


def test_lesson_15_what_the_running_sum_means_for_the_bears(lesson):
    growth = np.diff(np.log(lesson.widget(0).model.counts))
    mean, residuals, distance = growth.mean(), growth - growth.mean(), np.log(99 / 20)
    lesson.claims("correlation of {}.", residuals[3:] @ residuals[:-3] / (residuals @ residuals))

    def risk(variance):
        def first_passage(t):
            spread = 2 * variance * t
            return (
                distance
                / t
                * np.exp(-((distance + mean * t) ** 2) / spread)
                / np.sqrt(np.pi * spread)
            )

        return integrate.quad(first_passage, 0, 50)[0]

    fitted = growth.var(ddof=1)
    lesson.claims("would be {}%, not {}%.", risk(3 * fitted), risk(fitted))
    assert risk(fitted / 2) < risk(fitted) / 100


def test_lesson_15_shows_its_figures(lesson):
    assert [lesson.figures_not_on_show(n) for n in (1, 2, 3, 4)] == [set(), set(), set(), set()]
    bears = examples.grizzly()
    for seed in (1, 2, 3):  # The draws that the steps make.
        runs = simulate(bears, 99, steps=50, replicates=2_000, seed=seed, extinct_below=1)
        assert runs.probability_below(50) < bears.extinction_curve(50, 50)["risk"].iloc[-1]
