"""A run as one HTML page that needs no script and no network."""

from collections import Counter

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from tristable.pictures.exhibit import Exhibit, exhibit_of
from tristable.pictures.picture import Extent
from tristable.reports import words
from tristable.reports.data import Run
from tristable.reports.figures import charts_of, lay_out_graph
from tristable_model.errors import InputError
from tristable_properties.language.cases import size_of
from tristable_properties.running.outcome import Outcome, Verdict
from tristable_properties.witnesses.folder import file_stem

_MOST_CHARTS = 36
"""Nine rows of four on a wide screen."""
_SMALL = 4
"""Up to this n, a counterexample is open from the start, with its lists whole."""

_MEANINGS: dict[Verdict, str] = {
    "refuted": "a counterexample was found",
    "proved": "true for every case in the scope, or shown by an example",
    "held": "no counterexample among the samples, which is no proof",
    "vacuous": "no case met the hypothesis",
    "unknown": "not decided",
    "error": "the claim's own code failed, or asked for too much",
    "not-checkable": "no finite check decides it, or it was skipped",
}


def as_page(run: Run) -> str:
    counts = Counter(outcome.verdict for outcome in run.outcomes)
    charts = list(charts_of(run.outcomes))
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=_without_control_characters,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {"words": words, "exhibit_in": _exhibit_in, "is_small": _is_small}
    environment.filters["anchor"] = lambda claim: f"claim-{file_stem(claim)}"
    return environment.get_template("page.html").render(
        run=run,
        by_id={outcome.id: outcome for outcome in run.outcomes},
        verdicts=[(name, counts[name], said) for name, said in _MEANINGS.items() if counts[name]],
        graph=lay_out_graph(run.outcomes),
        charts=charts[:_MOST_CHARTS],
        charts_left_out=len(charts[_MOST_CHARTS:]),
    )


def _without_control_characters(value: object) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return words.printable_lines(str(value)) if is_text else value


def _is_small(outcome: Outcome) -> bool:
    size = size_of(outcome.witness and outcome.witness.instance)
    return size is None or size[1] <= _SMALL


def _exhibit_in(outcome: Outcome) -> Exhibit | None:
    if outcome.witness is None:
        return None
    extent = Extent(rows=60, whole=_SMALL**2, lead=3 if _is_small(outcome) else 2)
    try:
        return exhibit_of(outcome.witness, extent)
    except InputError as error:  # a user's case may hold families that are no submarriage
        return Exhibit((f"The case cannot be drawn: {error}",), ())
