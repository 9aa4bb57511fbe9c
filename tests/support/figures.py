"""What an evaluation or a benchmark reports. Each such module has a `measure()` that yields figures."""

from dataclasses import dataclass, replace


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
        bounds = ((">=", self.at_least), ("<=", self.at_most))
        goal = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
        verdict = "" if not goal else "met" if self.met() else "MISSED"
        return (
            f"{self.name:<68} {self._shown():>8} {self.unit:<4} {goal:<9} {verdict:<7} {self.detail}".rstrip()
        )

    def _shown(self):
        """Three digits, or as many as keep it on its side of the goal."""
        if abs(self.value) >= 1000:
            return f"{self.value:,.0f}"
        forms = (f"{self.value:.{digits}g}" for digits in range(3, 18))
        return next(form for form in forms if replace(self, value=float(form)).met() == self.met())
