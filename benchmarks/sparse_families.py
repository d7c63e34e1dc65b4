"""Roommates with sparse valuations or large ties. Each maker renames the players by its seed."""

from itertools import combinations, permutations
from random import Random

import networkx as nx

Values = dict[str, dict[str, int]]
_UNSOLVABLE = "ab ac ad af be cd ae bf ce bd de bc cf df ef"
_NO_SOLUTION = (0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)


def _renamed(arcs: dict[tuple[object, object], int], players: list[object], seed: int) -> Values:
    names = {x: f"p{place}" for place, x in enumerate(Random(seed).sample(players, len(players)))}
    values: Values = {name: {} for name in names.values()}
    for (x, y), value in arcs.items():
        values[names[x]][names[y]] = value
    return values


def triangles(q: int, seed: int, *, solvable: bool = False) -> Values:
    """McKay and Manlove's reduction, from memory: 39q players, from a chain of q triangles."""
    edges = [e for i in range(q) for e in combinations(range(3 * i, 3 * i + 3), 2)]
    edges = edges[0 if solvable else 1 :] + [(3 * i + 2, 3 * i + 3) for i in range(q - 1)]
    steps = [(i, (i + d) % 5) for i in range(5) for d in (1, 2, 4)]
    arcs = [(f"p{r}_{i}", f"p{r}_{j}") for r in range(6 * q) for i, j in steps]
    arcs += [arc for i in range(3 * q) for arc in permutations((f"a{i}", f"b{i}", f"c{i}"), 2)]
    arcs += [arc for i, j in edges for arc in permutations((f"b{i}", f"b{j}"))]
    return _renamed(dict.fromkeys(arcs, 1), sorted({x for x, _ in arcs}), seed)


def friendships(players: int, seed: int) -> Values:
    """A random graph of mean degree 5."""
    graph = nx.gnm_random_graph(players, 5 * players // 2, seed=seed).to_directed()
    return _renamed(dict.fromkeys(graph.edges, 1), list(graph), seed)


def school_class(players: int, seed: int) -> Values:
    """Each names one to five others, who are worth 5, 4 and so on."""
    rng, arcs = Random(seed), {}
    for x in range(players):
        chosen = rng.sample([y for y in range(players) if y != x], rng.randint(1, 5))
        arcs |= {(x, y): 5 - place for place, y in enumerate(chosen)}
    return _renamed(arcs, list(range(players)), seed)


def master_list(seed: int) -> dict[str, list[tuple[str, str]]]:
    """Theorem 3.8 of Bredereck, Heeger, Knop and Niedermeier: 92 players, with no solution."""
    seen, order = dict.fromkeys(range(4), 0), []
    for j, clause in enumerate(_NO_SOLUTION):
        for v in clause:
            seen[v] += 1
        (x, y, z), c, d = (f"x{v}_{seen[v]}" for v in clause), f"c{j}", f"d{j}"
        order += [(c, d), (x, d), (z, c), (y, d), (y, c), (z, d), (x, c)]
    for v in seen:
        x, y, z = copies = [f"x{v}_{k}" for k in (1, 2, 3)]
        order += [(x, y), (y, z), (x, z)]
        for copy in copies:
            *five, last = (f"z{copy[1:]}_{i}" for i in range(6))
            role = dict(zip("abcdef", [copy, *five], strict=True))
            order += [(role[one], role[other]) for one, other in _UNSOLVABLE.split()]
            order += [(each, last) for each in (copy, *five)]
    rng, players = Random(seed), sorted({x for pair in order for x in pair})
    listed = set(map(frozenset, order))
    rest = [pair for pair in combinations(players, 2) if frozenset(pair) not in listed]
    rng.shuffle(rest)
    rng.shuffle(players)
    return {x: [pair for pair in order + rest if x not in pair] for x in players}
