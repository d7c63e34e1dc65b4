"""Local search for extreme profiles: population annealing, many profiles to an array operation."""

import numpy as np
from numpy.random import Generator

from tristable_encodings.settings import current
from tristable_model.arrays import Ints
from tristable_properties.search.genomes import Genome
from tristable_properties.search.shortfalls import shortfall
from tristable_properties.search.standing import Standing

_POPULATION = 16
_HOT, _COLD = 1.0, 0.15
_STEPS_BETWEEN_CULLS = 32


def anneal(standing: Standing, group: Ints, steps: int, rng: Generator) -> None:
    """Try to beat the best profile among those that a group keeps, and each time to beat that."""
    genome, deadline = Genome(standing.space, group), current().deadline
    board, chains = genome.board, np.arange(_POPULATION)
    population = rng.random((_POPULATION, genome.length))
    temperatures = iter(np.geomspace(_HOT, _COLD, steps))
    step = 0
    while step < steps and not standing.is_settled:
        target = standing.reached
        energy_of = shortfall(standing.measure.name, board, target, group)
        energies = energy_of(board.stable_sets(genome.costs(population)))
        while step < steps and standing.reached == target:
            deadline.check()
            step += 1
            mutants = population.copy()
            mutants[chains, rng.integers(genome.length, size=_POPULATION)] = rng.random(_POPULATION)
            proposed = energy_of(board.stable_sets(genome.costs(mutants)))
            kept = proposed - energies <= next(temperatures) * rng.standard_exponential(_POPULATION)
            population[kept], energies[kept] = mutants[kept], proposed[kept]
            if step % _STEPS_BETWEEN_CULLS == 0:
                worst, best = energies.argmax(), energies.argmin()
                population[worst], energies[worst] = population[best], energies[best]
            if energies.min() == 0:
                stable_sets = board.stable_sets(genome.costs(population))
                if energy_of.learn(stable_sets[energies.argmin()]):
                    energies = energy_of(stable_sets)
                else:
                    standing.offer(genome.instance(population[energies.argmin()]))
