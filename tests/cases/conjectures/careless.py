"""Each statement is false as its author meant it, and true as Python reads it.

A comment `# !` marks the line that the warning or the error must name.
"""
from itertools import combinations, permutations

from tristable import all_of, any_of, conjecture, count_of


def unblocked(p, marriage):
    for t in p.triples:
        yield ~p.blocks(t, marriage)


def diagonal(p):
    return list(zip(*p.groups))


@conjecture(n=2, kind="cyclic")
def pairs_used_up_by_a_loop(p):
    """Each woman agrees with a1."""
    pairs = combinations(p.groups[1], 2)
    for woman in p.groups[0]:
        for x, y in pairs:  # !
            yield p.prefers(woman, x, y) == p.prefers("a1", x, y)


def pairs_of_men(p):
    return permutations(p.groups[1], 2)


@conjecture(n=2, kind="cyclic")
def a_helpers_pairs_used_up(p):
    pairs = pairs_of_men(p)
    for a in p.groups[0]:
        yield all_of(p.prefers(a, x, y) == p.prefers("a1", x, y) for x, y in pairs)  # !


@conjecture(n=2)
def counted_and_then_used(p):
    stable = map(p.is_stable, p.marriages())
    yield len(list(stable)) == 4
    yield all_of(stable)  # !


@conjecture(n=2)
def forgotten_yield_from(p):
    yield p.has_stable_marriage(size=1)
    unblocked(p, diagonal(p))  # !


@conjecture(n=2)
def any_of_generators_beside_a_true_part(p):
    yield p.has_stable_marriage(size=1)
    yield any(unblocked(p, m) for m in p.marriages())  # !


@conjecture(n=2)
def any_of_lists_beside_a_true_part(p):
    yield p.has_stable_marriage(size=1)
    yield any([~p.blocks(t, m) for t in p.triples] for m in p.marriages())  # !


@conjecture(n=2)
def and_after_a_generator(p):
    return unblocked(p, diagonal(p)) and p.has_stable_marriage(size=1)  # !


@conjecture(n=2, kind="cyclic")
def forgotten_assignment(p):
    result = p.has_stable_marriage()
    result & p.prefers("a1", "b1", "b2")  # !
    return result


@conjecture(n=2)
def overwritten_in_a_loop(p):
    for size in (2, 1):
        result = p.has_stable_marriage(size)  # !
    return result


@conjecture(n=2, kind="cyclic")
def overwritten_comparison(p):
    for woman in ("a2", "a1"):
        agrees = p.prefers(woman, "b1", "b2") == p.prefers("a1", "b1", "b2")  # !
    return agrees


@conjecture(n=2, kind="cyclic")
def return_inside_the_loop(p):
    for woman in p.groups[0]:
        return p.prefers(woman, "b1", "b2") == p.prefers("a1", "b1", "b2")  # !


@conjecture(n=2, kind="cyclic")
def generators_put_aside(p):
    agree = [
        (p.prefers(a, x, y) == p.prefers("a2", x, y) for x, y in pairs_of_men(p))  # !
        for a in p.groups[0]
    ]
    return all_of(map(all_of, agree))


@conjecture(n=2)
def nothing_selected_beside_a_true_part(p):
    yield p.has_stable_marriage(size=1)
    yield all_of(p.is_stable(m) for m in p.marriages() if ["a1", "b1", "d1"] in m)  # !


def with_a_return(p):
    yield p.has_stable_marriage()
    return p.prefers("a1", "b1", "b2")  # !


@conjecture(n=2, kind="cyclic")
def return_after_yield_in_a_helper(p):
    yield from with_a_return(p)


def likes_b1(p):
    return p.prefers("a1", "b1", "b2")


@conjecture(n=2, kind="cyclic")
def a_helper_without_yield(p):
    likes_b1(p)  # !
    yield p.has_stable_marriage()


@conjecture(n=2, kind="cyclic")
def a_conclusion_that_is_left_out(p):
    solvable = p.has_stable_marriage()
    agree = likes_b1(p) == p.prefers("a2", "b1", "b2")  # !
    return solvable


def resists(p, m):
    yield m.has("a1")
    for t in p.triples:
        count_of(m.gains(x, t) for x in t) < 2  # !


@conjecture(n=2)
def a_notion_without_its_yield(p):
    return p.has_stable_marriage(stability="none", where=resists)


SIZE = 2


@conjecture(n=2)
def a_constant_that_is_set_again(p):
    return p.has_stable_marriage(SIZE)  # !


SIZE = 1


@conjecture(n=2)
def an_impossible_hypothesis(p):
    pairs = [(u, v) for u in p.options("a1") for v in p.options("a1") if u != v]
    in_order = all_of(p.prefers("a1", u, v) for u, v in pairs)
    return in_order.implies(p.has_stable_marriage())  # !


@conjecture(n=2)
def a_wrong_starting_value(p):
    some_is_stable = True
    for m in p.marriages():
        some_is_stable |= p.is_stable(m)  # !
    return some_is_stable


def unblocked_by_the_first_triple(p, m):
    for t in p.triples:
        yield ~m.blocks(t)
        return  # !


@conjecture(n=2)
def a_bare_return_in_a_loop(p):
    return p.has_stable_marriage(stability="none", where=unblocked_by_the_first_triple)


@conjecture(n=2)
def a_second_return(p):
    return ~p.prefers("a1", ("b1", "d1"), ("b1", "d1"))
    return p.has_stable_marriage()  # !


@conjecture(n=2)
def and_for_or_in_a_loop(p):
    stable = []
    for m in p.marriages():
        blocked = False
        for t in p.triples:
            blocked &= p.blocks(t, m)  # !
        stable.append(~blocked)
    return any_of(stable)


class Rules:
    @staticmethod
    def solvable(p):
        return any(unblocked(p, m) for m in p.marriages())  # !


@conjecture(n=2)
def a_helper_in_a_class(p):
    return p.has_stable_marriage(size=1) & Rules.solvable(p)


def all_are_stable(p):
    for m in p.marriages():
        return p.is_stable(m) | ~p.is_stable(m)  # !


RULES = {"all": all_are_stable}


@conjecture(n=2)
def a_helper_in_a_table(p):
    return RULES["all"](p)


@conjecture(n=2, kind="cyclic")
def a_lost_return_with_a_branch(p):
    yield p.has_stable_marriage()
    return p.prefers("a2", "b1", "b2") if p.n > 1 else None  # !


class Agreement:
    def __init__(self, marriages=()):
        self.marriages = marriages

    def with_a1(self, p):
        for woman in p.groups[0]:
            return p.prefers(woman, "b1", "b2") == p.prefers("a1", "b1", "b2")  # !

    def never_asks_p(self, p):
        return any(self.unblocked(p, m) for m in self.marriages)  # !

    def unblocked(self, p, m):
        yield from unblocked(p, m)


@conjecture(n=2, kind="cyclic")
def a_method_that_only_calls_prefers(p):
    return Agreement().with_a1(p)


@conjecture(n=2)
def a_method_that_never_calls_tristable(p):
    return p.has_stable_marriage(size=1) & Agreement(p.marriages()).never_asks_p(p)


LISTED = [lambda p: any(unblocked(p, m) for m in [diagonal(p)])]  # !


@conjecture(n=2)
def a_helper_in_a_list(p):
    return p.has_stable_marriage(size=1) & LISTED[0](p)


def women_but_for_a_slip(p):
    for woman in p.groups[0]:
        return [woman]  # !


@conjecture(n=2, kind="cyclic")
def a_helper_as_a_default(p, women=women_but_for_a_slip):
    return all_of(p.prefers(a, "b1", "b2") == p.prefers("a1", "b1", "b2") for a in women(p))


def made_for(woman):
    def agrees(p):
        p.prefers(woman, "b1", "b2") == p.prefers("a1", "b1", "b2")  # !
        return p.accepts(woman, "b1")

    return agrees


MADE = {"a2": made_for("a2")}


@conjecture(n=2, kind="cyclic")
def a_closure_that_runs_after_much_else(p):
    for _ in range(3000):
        yield p.accepts("a1", "b1")
    yield MADE["a2"](p)
