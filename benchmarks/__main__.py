"""Run the benchmarks, and print the tables of docs/performance.md."""

import argparse

from benchmarks import commands, evaluator, frontier
from benchmarks.cascades import cascades
from benchmarks.laws import laws
from benchmarks.long_events import long_events, wide_events
from benchmarks.responses import responses
from benchmarks.timing import HEADER

TABLE = [
    evaluator.cascade,
    evaluator.large,
    evaluator.diagrams,
    long_events,
    wide_events,
    frontier.reach,
    frontier.giving_up,
    commands.commands,
    commands.proofs,
    commands.scaling,
    commands.paper,
    responses,
]


def signals():
    """`apply` against scipy.ndimage"""
    from benchmarks.signals import main

    print("\n```")
    main()
    print("```")


def main():
    benchmarks = {benchmark.__name__: benchmark for benchmark in (*TABLE, signals, laws, cascades)}
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:13}{benchmark.__doc__}" for name, benchmark in benchmarks.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="run only these")
    names = parser.parse_args().names or benchmarks
    if unknown := [name for name in names if name not in benchmarks]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(benchmarks)}")
    chosen = [benchmark for name, benchmark in benchmarks.items() if name in names]
    if chosen[0] in TABLE:
        print(HEADER, flush=True)
    for benchmark in chosen:
        benchmark()


if __name__ == "__main__":
    main()
