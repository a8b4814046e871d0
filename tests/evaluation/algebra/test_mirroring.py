import pytest
from flint import fmpq, fmpq_poly

from expcalc.base.errors import BudgetError
from expcalc.evaluation.algebra.mirroring import PRIME, mirrored

P, Q = fmpq_poly([0, 1]), fmpq_poly([1, -1])


@pytest.mark.parametrize(
    "poly",
    [
        1 - Q**501,
        Q**500 * fmpq(2, 3) - 7 * Q**33 + P,
        P**600 - P**77 / 5,
        (1 + P) ** 450,
        Q**500 + PRIME * (1 + P) ** 520,  # modulo the prime, this has one term in q
    ],
    ids=range(5),
)
def test_each_way_agrees_with_composition(poly):
    assert mirrored(poly) == poly(Q)


def test_a_result_that_would_not_fit_is_refused():
    with pytest.raises(BudgetError, match="memory"):
        mirrored(fmpq_poly([1]).left_shift(190_000))
