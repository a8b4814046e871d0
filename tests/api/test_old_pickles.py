"""`format_1.pickle` was made at commit 52980f1. It holds one object of each public kind, with its text at that time."""

import pickle
from pathlib import Path

import pytest

import expcalc as ec

STORED = pickle.loads(Path(__file__).with_name("format_1.pickle").read_bytes())


@pytest.mark.parametrize("name", STORED)
def test_an_old_object_shows_as_it_did(name):
    stored, text = STORED[name]
    assert str(stored) == text
    assert str(pickle.loads(pickle.dumps(stored))) == text


def test_old_objects_work_with_new_ones():
    old = {name: stored for name, (stored, _) in STORED.items()}
    assert old["polynomial"] == ec.evaluate("phi(C(2))")
    assert old["filter"] == ec.filter("open(square(2)) median(diamond(1))")
    assert ec.check(old["derivation"]) and ec.check(old["document"])
    assert [theorem.verdict for theorem in old["report"].theorems] == ["proved", "refuted", "refuted"]
    assert old["report"].unchecked == old["report"].warnings == []
    assert "\\begin" in old["report"].latex()
    assert isinstance(old["limit_error"], ec.LimitError)
