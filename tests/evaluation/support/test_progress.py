import pytest

from expcalc.evaluation.support.progress import reporting
from tests.evaluation.examples import value


@pytest.mark.parametrize("method", ["runs", "diagram"])
def test_progress_is_reported_and_can_be_interrupted(method):
    seen = []
    with reporting(lambda fraction, label: seen.append(fraction)):
        expected = value("phi(C(5))", method=method)
    assert min(seen) == 0 < max(seen) <= 1

    def interrupt(fraction, label):
        raise KeyboardInterrupt

    with reporting(interrupt), pytest.raises(KeyboardInterrupt):
        value("phi(C(5))", method=method)
    assert value("phi(C(5))", method=method) == expected
