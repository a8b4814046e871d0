"""A search that leads nowhere ends within its budget, and does not hold up one that would succeed."""

import expcalc as ec
from expcalc.proving.checking import recurrences


def test_a_recurrence_of_too_high_an_order_leaves_the_event():
    assert ec.derive("(¬0..¬n)_{M(4) X}", params="n >= 1").remaining


def test_solving_for_a_recurrence_is_under_a_budget(monkeypatch):
    assert not ec.derive("(¬0..¬n)_{M(1) X}", params="n >= 1").remaining
    monkeypatch.setattr(recurrences, "SOLVING", 1)
    assert ec.derive("(¬0..¬n)_{M(1) X}", params="n >= 1").remaining
