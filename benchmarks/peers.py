"""Other solvers on Taillard's instances.

python -m benchmarks.peers [--limit SECONDS] [--only PEER] [NAME ...]

Needs the `peers` extra. Each solver runs in its own process, as ortools and highspy may clash in one.
The peers get every core, and their clocks start once the model is built.
"""

import argparse
import os
from itertools import accumulate, pairwise

from benchmarks.job_shop import solve
from benchmarks.kinds import recipe_from
from benchmarks.measure import in_own_process, timed
from benchmarks.taillard import INSTANCES

PEERS = ("cp_sat", "lkh", "pyjobshop")


def tour_costs(name):
    """The delays between products, with node 0 as the start and the end."""
    ends = [[0, *accumulate(row)] for row in INSTANCES[name].times()]
    delays = (
        [0 if a is b else max(x - y for x, y in zip(a[1:], b, strict=False)) for b in ends] for a in ends
    )
    return [[0] * (len(ends) + 1), *([a[-1], *row] for a, row in zip(ends, delays, strict=True))]


def zwtui(name, limit):
    from benchmarks.ranking import prove_taillard

    return *prove_taillard(name), True


def cp_sat(name, limit):
    from ortools.sat.python import cp_model

    cost, model, solver = tour_costs(name), cp_model.CpModel(), cp_model.CpSolver()
    arcs = [(a, b, model.new_bool_var("")) for a in range(len(cost)) for b in range(len(cost)) if a != b]
    model.add_circuit(arcs)
    model.minimize(
        cp_model.LinearExpr.weighted_sum([arc[2] for arc in arcs], [cost[a][b] for a, b, _ in arcs])
    )
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, os.cpu_count()
    seconds, status = timed(lambda: solver.solve(model))
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return seconds, round(solver.objective_value) if found else None, status == cp_model.OPTIMAL


def lkh(name, limit):
    import elkai

    cost = tour_costs(name)
    matrix = elkai.DistanceMatrix(cost)
    seconds, tour = timed(lambda: matrix.solve_tsp(runs=1))
    return seconds, sum(cost[a][b] for a, b in pairwise(tour)), False


def pyjobshop(name, limit):
    return solve(recipe_from(INSTANCES[name].times()), "makespan", limit)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["ta061", "ta071", "ta081", "ta101", "ta111"])
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--only", choices=PEERS, help="run just this peer")
    arguments = parser.parse_args()
    for name in arguments.names:
        print(f"{name}: {INSTANCES[name].products} x {INSTANCES[name].stages}")
        runs = {}
        for solver in "zwtui", *([arguments.only] if arguments.only else PEERS):
            seconds, makespan, proven = runs[solver] = in_own_process(
                "benchmarks.peers", solver, name, arguments.limit
            )
            outcome = f"{makespan} {'proven' if proven else 'not proven'}" if makespan else "no sequence"
            print(
                f"  {solver:10} {seconds:7.2f} s {seconds / runs['zwtui'][0]:7.1f} x  {outcome}", flush=True
            )


if __name__ == "__main__":
    main()
