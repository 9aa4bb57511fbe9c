"""The scheduler on 25,000 articles, against the first release on the same. CPU time, the store's included."""

from tests.benchmarks.subject import NEW_ARTICLES
from tests.benchmarks.windows import bench
from tests.support.figures import Figure

SIZE = 25_000
GOALS = {
    "cycle": (f"a cycle after {NEW_ARTICLES} new articles", 10),
    "start": ("a first start", 3),
    "restart": (f"a restart, with {NEW_ARTICLES} new articles", 20),
}


def measure():
    with bench() as sets:
        now, then = sets.today(SIZE), sets.first_release(SIZE)
    for name, (work, goal) in GOALS.items():
        detail = f"{now[name]:.1f} s against {then[name]:.1f} s"
        yield Figure(
            f"{work}, speed against the first release", then[name] / now[name], "x", goal, detail=detail
        )
    ours, theirs = (
        {name: each[f"{name}_bytes"] / SIZE / 1000 for name in ("redis", "scheduler")} for each in (now, then)
    )
    yield Figure("Redis for each article", ours["redis"], "KB", at_most=round(theirs["redis"], 1))
    detail = f"against {theirs['scheduler']:.0f} KB"
    yield Figure("the scheduler's peak for each article", ours["scheduler"], "KB", detail=detail)
