import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import signal, stats

import expcalc as ec
from expcalc.analysis import plots
from expcalc.analysis.noise import as_noise


@pytest.fixture
def ax():
    return Figure().add_subplot()


def curves(ax):
    return {line.get_label(): line.get_xydata().T for line in ax.lines}


def test_transfer_curves(ax):
    assert ec.plot("M(1)", ec.C(20), ax=ax) is ax
    p, phi = curves(ax)["M(1)"]
    np.testing.assert_allclose(phi, 3 * p**2 - 2 * p**3, atol=1e-14)
    assert (np.diff(curves(ax)["C(20)"][1]) > -1e-12).all()


def test_rank_selection(ax):
    ec.plot("⋁^1 ⋀^2 ⋁^3", kind="rsp", ax=ax)
    assert curves(ax)["⋁¹ ⋀² ⋁³"].tolist() == [[1, 2, 3, 4, 5], [0, 0, 0, 0.4, 0.6]]


def test_densities(ax):
    ec.plot("⋁^1", kind="density", noise="norm", ax=ax)
    x, density = curves(ax)["⋁¹"]
    np.testing.assert_allclose(density, stats.skewnorm(1).pdf(x))
    np.testing.assert_allclose(curves(ax)["input: norm"][1], stats.norm.pdf(x))


def test_discrete_noise_is_drawn_as_probabilities(ax):
    ec.plot("dilate(1)", kind="density", noise="randint(1, 7)", ax=ax)
    np.testing.assert_allclose(curves(ax)["⋁¹"], [np.arange(1, 7), np.arange(1, 12, 2) / 36])


def test_autocovariance(ax):
    ec.plot("M(1)", kind="autocovariance", ax=ax)
    np.testing.assert_allclose(curves(ax)["M(1)"], [[0, 1, 2, 3], [1 / 20, 1 / 36, 17 / 1260, 0]])


def test_the_spectrum_against_the_periodogram_of_a_simulation(ax):
    ec.plot("L(1) U(1)", kind="spectrum", noise="norm", ax=ax)
    frequencies, power = signal.welch(ec.simulate("L(1) U(1)", 400_000, "norm"), nperseg=128)
    np.testing.assert_allclose(np.interp(frequencies, *curves(ax)["L(1) U(1)"])[2:-1], power[2:-1] / 2, rtol=0.06)
    np.testing.assert_allclose(curves(ax)["input"][1], 1)


def test_layers_stand_above_their_inputs(ax, tmp_path):
    file = tmp_path / "a.exc"
    file.write_text("layer A = L(1) X  layer Z = max(A, U(1) X)  theorem t: (0)_{M(1) Z} = p")
    ec.plot_layers(file, ax=ax)
    heights = {text.get_text(): text.get_position()[1] for text in ax.texts if text.get_text()}
    assert heights == {"iid X": 0, "A = L(1) X": 1, "Z = max(A, U(1) X)": 2, "M(1) Z": 3}


def test_radii_are_superscripts():
    assert plots.label("B = ⋁^12 ⋀^(2n+1) ⋁^m ⋀^N X") == "B = ⋁¹² ⋀²ⁿ⁺¹ ⋁ᵐ ⋀^N X"


def test_a_name_is_never_read_as_mathematics():
    noise = type(stats.norm)(name=r"$\nonsense$")
    assert plots.rendered(lambda ax: ec.plot("I", kind="density", noise=noise, ax=ax), "png").startswith(b"\x89PNG")


def test_without_matplotlib(monkeypatch):
    monkeypatch.setattr(plots, "find_spec", lambda name: None)
    with pytest.raises(ec.ExpcalcError, match=r"\.\[plot\]"):
        ec.plot("I")


def test_an_unlisted_kind_of_plot_is_refused():
    with pytest.raises(ec.ExpcalcError, match="no kind of plot 'histogram'"):
        plots.filter_drawing("histogram", [], as_noise("uniform"))
