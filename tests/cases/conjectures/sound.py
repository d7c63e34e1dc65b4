"""True statements that look like slips, and are none."""
from functools import cache
from itertools import combinations, permutations

from tristable import all_of, any_of, claim, conjecture, count_of, every


@conjecture(n=(1, 3), kind="cyclic")
def a_table_partly_used(p):
    pairs = [(x, *pair) for x in p.names for pair in permutations(p.options(x), 2)]
    better = {key: p.prefers(*key) for key in pairs}
    no_worse = {key: ~p.prefers(*key) | (key[1] == key[2]) for key in pairs}
    return all_of(better[key] != no_worse[key] for key in pairs if key[0] == "a1")


@conjecture(n=(2, 3), kind="cyclic")
def folds_to_a_constant(p):
    return p.prefers("a1", "b1", "b2") | p.prefers("a1", "b2", "b1")


@conjecture(n=(1, 3), kind="cyclic")
def only_even_sizes(p):
    return True if p.n % 2 else p.has_stable_marriage()


@conjecture(n=(1, 2), kind="cyclic")
def an_early_return(p):
    if p.n == 1:
        return
    yield p.has_stable_marriage()


@conjecture(n=(1, 2), kind="cyclic")
def one_iterator_in_two_branches(p):
    stable = (p.is_stable(m) for m in p.marriages())
    if p.n == 1:
        return all_of(stable)
    return any_of(stable)


@conjecture(n=2, kind="cyclic")
def an_iterator_taken_in_steps(p):
    stable = map(p.is_stable, p.marriages())
    first = next(stable)
    return first | any_of(stable)


@conjecture(n=(2, 3), kind="cyclic")
def an_iterator_made_in_each_round(p):
    for x in p.names:
        pairs = combinations(p.options(x), 2)
        for y, z in pairs:
            yield p.prefers(x, y, z) != p.prefers(x, z, y)


@conjecture(n=(1, 3), kind="cyclic")
def empty_for_the_first_option(p):
    own = p.options("a1")
    return any_of(all_of(p.prefers("a1", x, y) for y in own[:k]) for k, x in enumerate(own))


TABLES = {}


@cache
def is_first(p, x, option):
    return all_of(p.prefers(x, option, other) for other in p.options(x) if other != option)


@conjecture(n=(1, 3), kind="cyclic")
def tables_by_size_and_by_profile(p):
    if p.n not in TABLES:
        TABLES[p.n] = p.marriages()
    yield any_of(map(p.is_stable, TABLES[p.n]))
    for x in p.names:
        yield count_of(is_first(p, x, option) for option in p.options(x)) == 1


@conjecture(n=2, kind="cyclic")
def built_up_in_a_loop(p):
    some, total = any_of(), 0
    for marriage in p.marriages():
        some = some | p.is_stable(marriage)
        total += count_of(p.is_stable(marriage))
    return some & (total >= 1)


@conjecture(n=2, kind="cyclic", rests_on=["built_up_in_a_loop", "cyclic-solvable"])
def a_notion_that_uses_an_outer_statement(p):
    solvable = p.has_stable_marriage()
    return p.has_stable_marriage(where=lambda p, m: solvable.implies(m.has("a1")))


for woman in "a1", "a2":

    @conjecture(f"bound-{woman}", n=2, kind="cyclic", where=lambda p, a=woman: p.prefers(a, "b1", "b2"))
    def bound_by_a_default(p, woman=woman):
        return ~p.prefers(woman, "b2", "b1")


@conjecture(n=2)
def identities_of_the_definitions(p):
    for m in p.marriages():
        yield p.is_stable(m) == ~any_of(p.blocks(t, m) for t in p.triples)
        for t in p.triples:
            yield p.blocks(t, m).implies(p.blocks(t, m, stability="strong"))
            yield p.blocks(t, m).implies(~p.is_stable(m))


def top(p, x, y):
    return all_of(p.prefers(x, y, other) for other in p.options(x) if other != y)


def require_small(p):
    if p.n > 5:
        raise ValueError("too large")
    return


def add_to(p, found, x):
    found.extend(top(p, x, y) for y in p.options(x))
    return found


@conjecture(n=(2, 3), kind="cyclic")
def table_used_in_part(p):
    first = {(x, y): top(p, x, y) for x in p.names for y in p.options(x)}
    for a in p.groups[0]:
        yield count_of(first[a, b] for b in p.groups[1]) == 1


@conjecture(n=(2, 3), kind="cyclic")
def guarded(p):
    require_small(p)
    return p.has_stable_marriage()


@conjecture(n=(2, 3), kind="cyclic")
def filled_in_place(p):
    for x in p.names:
        found = []
        add_to(p, found, x)
        yield any_of(found)


@conjecture(n=2)
def a_lemma_that_does_not_need_its_hypothesis(p):
    for m in p.marriages():
        yield from (p.is_stable(m).implies(p.accepts(x, t)) for t in m for x in t)


CALLS, MORE_RULES = 0, []


@conjecture(n=(1, 2), kind="cyclic")
def a_counter_a_table_and_an_empty_option(p):
    global CALLS
    CALLS += 1
    key = p.n, "marriages"
    if key not in TABLES:
        TABLES[key] = p.marriages()
    yield any_of(map(p.is_stable, TABLES[key]))
    for rule in MORE_RULES:
        yield rule(p)


@conjecture(n=(1, 2), kind="cyclic")
def unused_at_a_small_size(p):
    solvable = p.has_stable_marriage()
    return True if p.n == 1 else solvable


def first_of(options):
    for option in options:
        return option


@conjecture(n=2, kind="cyclic")
def the_first_of_a_loop(p):
    return p.accepts("a1", first_of(p.options("a1")))


def settings(width, depth):
    assert width < depth
    return dict(**locals())


@claim(over=every([1]))
def two_settings(n):
    assert len(settings(n, n + 1)) == 2
