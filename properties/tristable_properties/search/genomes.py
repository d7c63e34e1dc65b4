"""Profiles as vectors of numbers, so that any change of a number stays within the space."""

import numpy as np

from tristable_model.arrays import Floats, Ints
from tristable_model.instance import Instance
from tristable_properties.search.board import board_of
from tristable_properties.search.space import Space


class Genome:
    """A player's cost for a triple is one gene, or for consistent lists the sum of two.

    Choices that a renaming of the group takes to each other share their gene.
    """

    def __init__(self, space: Space, group: Ints) -> None:
        self.board = board = board_of(space.roster)
        players = np.arange(3 * space.n)[:, None, None]
        members = board.triples[board.own]
        partners = members[members != players].reshape(*board.own.shape, 2)
        if space.kind == "cyclic":
            partners = members[members // space.n == (players // space.n + 1) % 3]
            partners = partners.reshape(*board.own.shape, 1)
        if space.consistent or space.kind == "cyclic":
            choices = group[:, partners]
        else:
            choices = board.rows_of(group[:, members])[..., None]
        orbits = (group[:, players] * (len(board.triples) + len(players)) + choices).min(axis=0)
        distinct, genes = np.unique(orbits, return_inverse=True)
        self.length, self._genes = len(distinct), genes.reshape(orbits.shape)

    def costs(self, population: Floats) -> Floats:
        """By profile, player and own triple."""
        terms = population.take(self._genes, axis=1)
        return terms[..., 0] + terms[..., 1] if terms.shape[-1] == 2 else terms[..., 0]

    def instance(self, genes: Floats) -> Instance:
        costs = self.board.by_seat(self.costs(genes[None])[0])
        scores = np.unique(costs, return_inverse=True)[1].reshape(costs.shape)
        return Instance.from_scores(self.board.roster, self.board.triples, scores)
