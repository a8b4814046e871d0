"""`response` on 200 samples, against a simulation in the same run that gives about two digits."""

from functools import partial

from benchmarks.timing import speed_row, timed

RUNS = 20_000
MARGIN = 10  # samples that the filters read on each side


def computed(text, signal, noise):
    import expcalc as ec

    found = ec.response(text, signal, noise)
    return found.mean, found.std, found.quantile([0.05, 0.95])


def simulated(text, signal, noise):
    import numpy as np

    import expcalc as ec

    noisy = np.pad(signal, MARGIN, "edge") + noise.sample((RUNS, len(signal) + 2 * MARGIN), rng=0)
    outputs = ec.filter(text).apply(noisy.ravel()).reshape(noisy.shape)[:, MARGIN:-MARGIN]
    return outputs.mean(axis=0), outputs.std(axis=0), np.quantile(outputs, [0.05, 0.95], axis=0)


def responses():
    """`response` on an edge in impulse noise, against simulation"""
    import numpy as np
    from scipy import stats

    noise = stats.Mixture([stats.Normal(), stats.Normal(mu=-15)], weights=[0.8, 0.2])
    # No two windows of the soft edge are alike, so nothing is shared between its samples.
    edges = {"a sharp edge": np.repeat([0.0, 10.0], 100), "a soft edge": 5 * np.tanh(np.linspace(-3, 3, 200))}
    computed("M(1)", [0], noise)  # loads the modules
    for text in ("L(5) U(5)", "M(5)"):
        for name, signal in edges.items():
            seconds, (mean, std, _) = timed(partial(computed, text, signal, noise))
            other_seconds, (estimate, _, _) = timed(partial(simulated, text, signal, noise))
            if (abs(estimate - mean) > 5 * std / RUNS**0.5).any():
                raise SystemExit(f"the response of {text} differs from simulation")
            speed_row(f"`response` of `{text}` on {name}", seconds, f"{RUNS:,} simulated runs", other_seconds)
