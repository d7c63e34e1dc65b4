"""One digest for all the formulas that a frozen encoding makes of a problem."""

import hashlib
from dataclasses import replace

from samples import NOTIONS
from tristable import ThreeDM, any_of, count_of, loads
from tristable_encodings.evidence.functions import define
from tristable_encodings.frozen.program import ProgramEncoding
from tristable_encodings.frozen.versions import ENCODINGS, PROGRAM
from tristable_model.questions import Bound, Function, Goal, full_size
from tristable_model.stability import Notion


def digest_of(text):
    problem = loads(text)
    n = full_size(problem)
    notions = [Notion()] if isinstance(problem, ThreeDM) else [Notion(**each) for each in NOTIONS]
    shapes = [(n, n, 0, None), (1, 1, 0, None), (1, n, 0, None), (n, n, 2, None), (0, n, 0, ((),))]
    goals = [Goal(low, high, each, *rest) for each in notions for low, high, *rest in shapes]
    digests = "".join(ENCODINGS["plain/1"].encode(problem, goal).formula.digest() for goal in goals)
    return hashlib.sha256(digests.encode()).hexdigest()


def _where(p, m):
    for t in p.triples:
        yield count_of(m.gains(x, t) for x in t) < 3 + count_of(m.loses(t[0], t)) - 1
        yield m.blocks(t, stability="strong") == m.blocks(t, stability="super", blockers="anyone")
    yield count_of(m.has(*t[1:]) for t in p.triples) >= 2
    yield sum(weight * count_of(m.has(*t)) for weight, t in enumerate(p.triples)) >= 3


def _count(p, m):
    return count_of(any_of(m.blocks(t) for t in p.triples if x in t) for x in p.names)


def _weighted(p, m):
    families = sum((place**3 - 9) * count_of(m.has(*t)) for place, t in enumerate(p.triples))
    return families + 10**20 * count_of(m.has(p.names[0]))


def _own_restrictions(instance):
    yield {"where": define(Function("f", ""), _where, instance, "where")}
    for code, step, value in (_count, -1, 2), (_weighted, -1, 10**20 + 500), (_weighted, 1, 7):
        number = define(Function("f", ""), code, instance, "minimize")
        yield {"bound": Bound(number, value, step)}


def later_digests(version, text):
    """The same for the versions beside the plain one. It also pins which goals each takes."""
    problem = loads(text)
    n, is_3dm = full_size(problem), isinstance(problem, ThreeDM)
    notions = [Notion()] if is_3dm else [Notion(), Notion("strong", "anyone")]
    shapes = [(n, n, 0, None), (1, n, 0, None), (n, n, 2, None), (0, n, 0, ((),))]
    goals = [Goal(low, high, each, *rest) for each in notions for low, high, *rest in shapes]
    if version in ("restricted/1", "pairs/1"):
        first, *_, last = problem.edges if is_3dm else problem.roster.named(problem.triples)
        free = goals if version == "pairs/1" else []
        goals = free + [replace(goal, force=(first,), forbid=(last,)) for goal in goals]
        measures = [] if is_3dm else ["egalitarian", "regret", "sex-equal"]
        goals += [
            Goal(n, n, bound=Bound(measure, cost))
            for measure in measures[: 2 if is_3dm or not problem.roster.gendered else 3]
            for cost in (0, 2 * n, 6 * n * n)
        ]
    names = []
    if version == "notions/1":
        restrictions = list(_own_restrictions(problem))
        goals = [replace(goal, **each) for goal in goals for each in restrictions]
        names = [(each.get("where") or each["bound"].measure).sha256 for each in restrictions]
    if version == "pairs/1":
        goals += [Goal(1, 1, Notion(each)) for each in ("weak", "strong", "super")]
    options = [{"length": k} for k in (1, 2, 5)] if ENCODINGS[version].cuts_lists else [{}]
    encodings = (ENCODINGS[version].encode(problem, g, **each) for g in goals for each in options)
    digests = "".join(each.formula.digest() if each else "-" for each in encodings)
    return hashlib.sha256((digests + "".join(names)).encode()).hexdigest()


def _with_singles(p, m):
    yield count_of(m.gains(x, t) for t in p.triples for x in t) < 2 * len(p.triples)
    yield count_of(m.loses(t[0], t) | m.blocks(t) for t in p.triples) >= 2


def _program_digest(instance, goal):
    if PROGRAM.unsupported(instance, goal):
        return "-"
    program = ProgramEncoding(instance, goal).program
    return repr([each.tolist() for each in (program.upper, program.limits, program.terms)])


def roommates_digests(text):
    """For each version, one digest of what it makes of valuations, spare players or large ties."""
    instance = loads(text)
    n, (first, *_, last) = instance.n, instance.roster.named(instance.roster.all_triples())
    stabilities = ["weak"] if instance.is_valued else ["weak", "super"]
    notions = [Notion(each, who) for each in stabilities for who in ("married", "anyone")]
    shapes = [(n, n, 0), (1, n, 0), (1, 1, 0), (n, n, instance.roster.triple_count)]
    free = [Goal(low, high, each, blocking) for each in notions for low, high, blocking in shapes]
    bounds = [Bound("egalitarian", 9), Bound("regret", 2)]
    where = define(Function("f", ""), _with_singles, instance, "where")
    restrictions = [{}, {"force": (first,)}, {"forbid": (last,)}, {"where": where}]
    restrictions += [
        {"bound": b} for b in ([Bound("welfare", 5, 1)] * instance.is_valued or bounds)
    ]
    goals = [replace(goal, **each) for goal in free for each in restrictions]
    made = {PROGRAM.name: [_program_digest(instance, goal) for goal in goals]}
    if instance.is_valued or instance.roster.spare:
        for name, version in ENCODINGS.items():
            options = [{"length": k} for k in (2, 5)] if version.cuts_lists else [{}]
            encodings = (version.encode(instance, g, **each) for g in goals for each in options)
            made[name] = [each.formula.digest() if each else "-" for each in encodings]
    return {
        name: hashlib.sha256("".join(all).encode()).hexdigest()[:16] for name, all in made.items()
    }
