"""What an evaluation or a benchmark reports. Each such module has a `measure()` that yields figures."""

from dataclasses import dataclass


@dataclass
class Figure:
    """One row of a report. `at_least` or `at_most` is its goal, if it has one."""

    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    def met(self):
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self):
        goal = ""
        if self.at_least is not None:
            goal = f">= {self.at_least:g}"
        if self.at_most is not None:
            goal = f"<= {self.at_most:g}"
        verdict = "" if not goal else "met" if self.met() else "MISSED"
        value = f"{self.value:,.0f}" if abs(self.value) >= 1000 else f"{self.value:.3g}"
        return f"{self.name:<68} {value:>8} {self.unit:<4} {goal:<9} {verdict:<7} {self.detail}".rstrip()
