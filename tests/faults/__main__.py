"""The long fault suite: `python -m tests.faults [--bus streams|kafka] [--kills N] [--without-guard]`."""

import argparse
import shutil
import sys
import tempfile
import time
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from newsweave_services.runtime.lifecycle import Stage
from tests.faults.trial import WORST_MOMENTS, trial
from tests.support.broker import Broker


def plan(run, kills, restarts, on_kafka):
    """Every kind of fault, in a seeded order. Half of the kills come at random, half at a worst moment."""
    moments = [(stage, moment) for moment in (0, 1) for stage in WORST_MOMENTS]
    servers = [run.restart_kafka, run.roll_redis_back, run.restart_redis] if on_kafka else [run.restart_redis]
    faults = [
        *(partial(run.kill, list(Stage)[turn % len(Stage)]) for turn in range(kills // 2)),
        *(partial(run.kill_at_the_worst_moment, *moments[turn % 8]) for turn in range(kills - kills // 2)),
        *(partial(run.lose_reply, *moments[turn % 8]) for turn in range(max(8, kills // 6))),
        *(servers[turn % len(servers)] for turn in range(restarts)),
        *(
            partial(run.add_or_remove, stage)
            for stage in ("crawler", "extractor", "updater") * (1 + kills // 40)
        ),
        *[run.pause_scheduler, run.poison, run.kill_while_saving] * (1 + kills // 100),
        partial(run.fall_behind, 20_000),
    ]
    run.chance.shuffle(faults)
    return faults


def run_on(bus, options, folder):
    started = time.monotonic()
    with (
        Broker(folder / "kafka") if bus == "kafka" else nullcontext() as broker,
        trial(folder, broker, seed=options.seed, guard=not options.without_guard) as run,
    ):
        faults = plan(run, options.kills, options.restarts, on_kafka=bus == "kafka")
        for number, fault in enumerate(faults, 1):
            fault()
            if number % 10 == 0:
                seconds = time.monotonic() - started
                print(f"{bus}: {number} of {len(faults)} faults, {seconds:.0f} s", flush=True)
        found = run.check()
    print(f"{bus}: survived {', '.join(f'{count} {fault}' for fault, count in run.suffered.most_common())}")
    print(
        f"{bus}: of {len(run.stories)} articles, {found['counted']} counted once and {found['buried']} "
        f"in dead letters ({len(run.poisoned)} were poison); {found['runs']} runs read whole; "
        f"verify passes; {time.monotonic() - started:.0f} s",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bus", choices=["streams", "kafka"], action="append")
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--restarts", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--without-guard", action="store_true", help="take out the idempotence guard: must fail"
    )
    options = parser.parse_args()
    for bus in options.bus or ["streams", "kafka"]:
        folder = Path(tempfile.mkdtemp(prefix="newsweave-faults-"))
        try:
            run_on(bus, options, folder)
        except AssertionError:
            print(f"{bus}: FAILED. The data and the stages' log are in {folder}.", file=sys.stderr)
            raise
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
