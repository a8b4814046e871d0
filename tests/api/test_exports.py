import re
import subprocess
import sys

import expcalc as ec
from expcalc.api import analysis
from tests.cli.running import ROOT


def test_every_export_is_in_the_manual():
    manual = "".join(
        (ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("python.md", "analysis.md", "signals.md")
    )
    assert [name for name in ec.__all__ if not re.search(rf"(`|ec\.|= ){name}\b", manual)] == []


def test_the_exports_are_all_that_shows():
    assert set(analysis.__all__) <= set(ec.__all__) == set(dir(ec))
    assert len(set(ec.__all__)) == len(ec.__all__)


def test_the_function_evaluate_is_not_hidden_by_the_subpackage():
    code = "from expcalc.evaluation.iid import evaluate; import expcalc as ec; print(ec.evaluate('p + q'))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "1\n"
