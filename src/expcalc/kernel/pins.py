"""The lemmas in `rules` whose proofs the tests have checked, so that no run needs to check them again.

Each entry is the digest of one claim together with the text of its file. `python -m tests.proving.test_rules` prints
the entries for the files as they are, once it has proved them.
"""

from __future__ import annotations

from hashlib import sha256

from expcalc.kernel.claims import Claim
from expcalc.model.node import Node

PINS = {
    "7d85cabd6e57eeeffbcafbbb6f3263278c31915692fe89aa4fc66073fe728a45": "collapse",
    "20821d4dc5ec7b0700dce05ab20fdf09c1e2ce7e51474199c5ddb5aabff3fd0e": "lowers",
    "99aa76af30721d6c80cfd9c19094e58773e2f332ba64511aac5ac727ccfd56da": "runs",
    "dc6101b33f3e97e94c5a1a8c8a2748723b277271ca90fd98663cc1c1b9f8c3f5": "sandwich",
    "b2ec17dc4a1c57d48ce5e90ea6800428bc415b3095e77b725b8cd1e645bbdaa7": "smoothed",
    "437d3b8064252a92b6b1bd072896b6d9a36b5ff3461f5f44d72338acc24981e6": "vanish",
    "71b68efcfec0b60b8cbaae0fa932cf6699fefe5f7b169ffd3810258dd8c6c93c": "widening",
    "2f0aab9ebb48f55ee61105809c8bdb93ad18a0097811d5b6f6bc751abca171c5": "widest",
    "63484b61cc8ef889c5dfe0f72da2f53bc096b1f42d7d9e112690440fabc336bc": "widest",
}


def digest(claim: Claim, text: str) -> str:
    written = _written((claim.left, claim.relation, claim.right, claim.conditions.inequalities, text))
    return sha256(written.encode()).hexdigest()


def _written(value: object) -> str:
    if isinstance(value, Node):
        return type(value).__name__ + _written(value.fields)
    return f"({', '.join(map(_written, value))})" if isinstance(value, tuple) else repr(value)
