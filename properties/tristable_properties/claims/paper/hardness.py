"""Statements that no finite check decides, with the claims that their published proofs rest on."""

from collections.abc import Sequence

from tristable_properties.language.claim import Claim


def _theorem(id: str, statement: str, rests_on: Sequence[str] = (), note: str = "") -> Claim:
    """The id spells its source: corollary-1.3 is the paper's Corollary 1.3."""
    if note:
        statement += f" (Argued on paper: {note}.)"
    return Claim(id, statement, id.replace("-", " ").title(), rests_on=tuple(rests_on))


_GAPS = (
    "by almost-stable the MSM half is false unless P = NP; "
    "by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2"
)
_FACTORS = _GAPS.replace("almost-stable", "msm-ptas")
_STEPS_OF_3_1 = "lemma-3.4-1", "lemma-3.4-2", "theorem-3.1-equivalence", "theorem-3.1-transfer"
_STEPS_OF_3_2 = "remark-2.1", "theorem-3.2-class-table", "theorem-3.2-gap", "theorem-3.2-transfer"

THEOREMS = [
    _theorem("theorem-a.6", "Gap-3SAT-B is NP-hard (the PCP theorem)."),
    _theorem("theorem-2.2", "Gap-3DM-3 is NP-hard.", rests_on=["theorem-a.6", "corollary-a.5"]),
    _theorem(
        "theorem-3.3",
        "For some c < 1 there are preferences, for all large n, with MSM ≤ cn³.",
        rests_on=["theorem-3.3-construction"],
        note="false, by almost-stable",
    ),
    _theorem(
        "theorem-3.1",
        "Gap-3G-MSM and Gap-3G-MSS are NP-hard.",
        rests_on=["theorem-2.2", *_STEPS_OF_3_1],
        note=_GAPS,
    ),
    _theorem(
        "theorem-3.2",
        "Gap-3PSA-MSM and Gap-3PSA-MSS are NP-hard.",
        rests_on=["theorem-2.2", *_STEPS_OF_3_2],
        note=_GAPS,
    ),
    _theorem(
        "theorem-1.1",
        "3G-MSM and 3G-MSS are NP-hard to approximate within some constant factor.",
        rests_on=["theorem-3.1"],
        note=_FACTORS,
    ),
    _theorem(
        "corollary-1.3",
        "3G-MSM is APX-complete.",
        rests_on=["theorem-1.1", "theorem-1.2"],
        note="by msm-ptas, false unless P = NP",
    ),
    _theorem(
        "theorem-1.4",
        "3PSA-MSM and 3PSA-MSS are NP-hard to approximate within some constant factor.",
        rests_on=["theorem-3.2"],
        note=_FACTORS,
    ),
]
