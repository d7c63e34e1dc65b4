"""Statements that no finite check decides, with the claims that their published proofs rest on."""

from tristable_properties.language.claim import Claim


def _noted(statement: str, note: str) -> str:
    return f"{statement} (Argued on paper: {note}.)"


_GAPS = (
    "by almost-stable the MSM half is false unless P = NP; "
    "by repaired-exact and repaired-gap the MSS half stands, granted Theorem 2.2"
)
_FACTORS = _GAPS.replace("almost-stable", "msm-ptas")

THEOREMS = [
    Claim("theorem-a.6", "Gap-3SAT-B is NP-hard (the PCP theorem).", "Theorem A.6"),
    Claim(
        "theorem-2.2",
        "Gap-3DM-3 is NP-hard.",
        "Theorem 2.2",
        rests_on=("theorem-a.6", "corollary-a.5"),
    ),
    Claim(
        "theorem-3.3",
        _noted(
            "For some c < 1 there are preferences, for all large n, with MSM ≤ cn³.",
            "false, by almost-stable",
        ),
        "Theorem 3.3",
        rests_on=("theorem-3.3-construction",),
    ),
    Claim(
        "theorem-3.1",
        _noted("Gap-3G-MSM and Gap-3G-MSS are NP-hard.", _GAPS),
        "Theorem 3.1",
        rests_on=(
            "theorem-2.2",
            "lemma-3.4-1",
            "lemma-3.4-2",
            "theorem-3.1-equivalence",
            "theorem-3.1-transfer",
        ),
    ),
    Claim(
        "theorem-3.2",
        _noted("Gap-3PSA-MSM and Gap-3PSA-MSS are NP-hard.", _GAPS),
        "Theorem 3.2",
        rests_on=(
            "theorem-2.2",
            "remark-2.1",
            "theorem-3.2-class-table",
            "theorem-3.2-gap",
            "theorem-3.2-transfer",
        ),
    ),
    Claim(
        "theorem-1.1",
        _noted(
            "3G-MSM and 3G-MSS are NP-hard to approximate within some constant factor.", _FACTORS
        ),
        "Theorem 1.1",
        rests_on=("theorem-3.1",),
    ),
    Claim(
        "corollary-1.3",
        _noted("3G-MSM is APX-complete.", "by msm-ptas, false unless P = NP"),
        "Corollary 1.3",
        rests_on=("theorem-1.1", "theorem-1.2"),
    ),
    Claim(
        "theorem-1.4",
        _noted(
            "3PSA-MSM and 3PSA-MSS are NP-hard to approximate within some constant factor.",
            _FACTORS,
        ),
        "Theorem 1.4",
        rests_on=("theorem-3.2",),
    ),
]
