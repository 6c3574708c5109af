"""The paper's six models for one plant, each solved once, on a shared clock."""

import dataclasses
import math
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from noisereport import money
from noisereport.audit import Auditor
from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import Ints
from noisereport.optimize.design import Design
from noisereport.optimize.fast.engineering.cheapest import estimate_cheapest, prove_cheapest
from noisereport.optimize.fast.engineering.quietest import quietest_controls
from noisereport.optimize.fast.engineering.space import Catalogue
from noisereport.optimize.fast.rotation.changeovers import fewest_changeovers
from noisereport.optimize.fast.rotation.crew import fewest_workers, staff
from noisereport.optimize.fast.rotation.days import all_day
from noisereport.optimize.fast.rotation.naming import name_workers
from noisereport.optimize.fast.rotation.protectors import (
    Protection,
    fewest_protectors,
)
from noisereport.optimize.problem import IDLE, Problem, RosterProblem
from noisereport.optimize.solver import Solver
from noisereport.progress import Progress, ProgressListener
from noisereport.results import Program, ProgramStatus, Step

T = TypeVar("T")


class Models:
    """Solves E1, E2, A1, A2, H1 and H2 on request. A `share` is a part of the time that is left."""

    def __init__(
        self,
        problem: Problem,
        solver: str,
        time_limit_s: float,
        on_progress: ProgressListener | None = None,
    ) -> None:
        self._started = time.monotonic()
        self.time_limit_s = time_limit_s
        self.solver = Solver(solver, self._started + time_limit_s)
        self.on_progress = on_progress
        self.problem, self.basis = problem, problem.basis
        self.auditor = Auditor(problem.field, problem.crew)
        self.catalogue = Catalogue(problem.field, problem.dose_scale)
        self.space = self.catalogue.space
        self._answers: dict[Hashable, Answer[Any]] = {}

        #: The posts with everything bought, for a crew in which nobody rotates.
        self.quietest = dataclasses.replace(
            self.roster_problem(self.space.top), allowed=problem.roster_problem().allowed
        )
        seating = problem.seating(self.quietest)
        #: E1's own: each post is held to the own limits of those who stay there.
        self._e1_catalogue = None if seating is None else self._held_to_own_limits(seating)

    @property
    def nothing_to_buy(self) -> bool:
        """Whether no control or barrier is left to choose."""
        return not len(self.space.top)

    def roster_problem(self, selection: Ints, worn: Ints | None = None) -> RosterProblem:
        """The posts after a selection of controls, at the ear if protectors are worn."""
        posts = self.problem.roster_problem(*self.catalogue.purchases(selection))
        return posts if worn is None else posts.wearing(worn)

    def e1(self, share: float = 0.25) -> Answer[Ints]:
        """The cheapest controls that meet the limit; `prove_e1` finishes a slow proof."""

        def solve(solver: Solver) -> Answer[Ints]:
            if (catalogue := self._e1_catalogue) is None:
                return Answer.impossible()
            answer = estimate_cheapest(catalogue.space, catalogue.limit_ratio, solver)
            return self._to_the_cent(answer)

        return self._once("E1", "E1: cheapest controls that meet the limit", share, solve)

    def prove_e1(self, share: float) -> Answer[Ints]:
        """Give E1 more time."""
        start, catalogue = self.e1(), self._e1_catalogue
        if start.proven or self.solver.expired or catalogue is None:
            return start
        del self._answers["E1"]
        return self._once(
            "E1",
            "E1: proving the cheapest controls",
            share,
            lambda solver: self._to_the_cent(
                prove_cheapest(catalogue.space, catalogue.limit_ratio, start, solver)
            ),
        )

    def e2(self, budget: float, share: float) -> Answer[Ints]:
        """The quietest controls within a budget; the objective is the highest level in dBA."""
        # The best within a larger budget is also the best within any smaller one that affords it.
        for key, answer in self._answers.items():
            solved = isinstance(key, tuple) and key[0] == "E2" and key[1] >= budget
            best = answer.solution if solved and answer.proven else None
            if best is not None and self.space.affords(best, budget):
                return answer

        def solve(solver: Solver) -> Answer[Ints]:
            level_dba, report = self.catalogue.level_dba, solver.report
            solver = dataclasses.replace(
                solver, report=lambda ratio, bound: report(level_dba(ratio), level_dba(bound))
            )
            answer = quietest_controls(self.space, self.catalogue.limit_ratio, budget, solver)
            if answer.solution is not None:
                self._offer_to_e1(answer.solution)
            return dataclasses.replace(
                answer, objective=level_dba(answer.objective), bound=level_dba(answer.bound)
            )

        return self._once(("E2", budget), "E2: quietest controls within the budget", share, solve)

    def a1(
        self, posts: RosterProblem, crew: int, share: float, days: Ints | None = None
    ) -> Answer[Ints]:
        """The roster with the fewest changeovers; `days` are untimed ones known to fit the crew."""

        def solve(solver: Solver) -> Answer[Ints]:
            if days is not None:
                return fewest_changeovers(posts, crew, days, solver)
            staffed = staff(posts, crew, solver.share(0.25))
            if staffed.solution is None:
                return staffed if staffed.proven else Answer.unknown(0)
            return fewest_changeovers(posts, crew, staffed.solution, solver)

        key = ("A1", posts.key, crew)
        if days is not None and key in self._answers and self._answers[key].solution is None:
            del self._answers[key]  # Time ran out before; now there is a start.
        return self._once(key, f"A1: fewest changeovers for {crew} workers", share, solve)

    def a2(
        self, posts: RosterProblem, available: int, share: float, days: Ints | None = None
    ) -> Answer[Ints]:
        """The smallest crew; `days` are untimed ones known to be safe."""

        def solve(solver: Solver) -> Answer[Ints]:
            most = available if days is None else len(days)
            answer = fewest_workers(posts, most, solver)
            if answer.solution is None and days is not None:
                return Answer(days, len(days), min(answer.bound, len(days)), proven=False)
            return answer

        return self._once(("A2", posts.key, available), "A2: smallest crew", share, solve)

    def h1_h2(
        self, posts: RosterProblem, crew: int, budget: float, share: float
    ) -> Answer[Protection]:
        """H1 for the current crew, H2 for all who are available: the fewest protectors."""

        def solve(solver: Solver) -> Answer[Protection]:
            return fewest_protectors(posts, self.problem.protectors, crew, budget, solver)

        title = f"H: fewest protectors for {crew} workers"
        return self._once(("H", posts.key, crew, budget), title, share, solve)

    def without_rotation(self, selection: Ints) -> Design:
        """These controls, no protectors, and a worker in each seat all day."""
        seats = self.problem.seats
        return Design(selection, np.zeros_like(seats), all_day(seats, self.basis.periods))

    def name_workers(self, posts: RosterProblem, days: Ints) -> Ints:
        """[worker, period] the same days, each in the row of the worker who is given it."""
        roster = name_workers(posts, days)
        assert roster is not None, "the pool can work a design's days"
        return roster

    def program(
        self,
        procedure: str,
        design: Design | None,
        steps: Sequence[Step],
        budget: float | None = None,
        max_workers: int | None = None,
    ) -> Program:
        """The audited program of a design; without one, the proof or the lack of it."""
        if design is None:
            proven = all(step.proven for step in steps)
            status: ProgramStatus = "infeasible" if proven else "undecided"
            return Program(procedure=procedure, status=status, proven=proven, steps=tuple(steps))
        days = self.name_workers(self.roster_problem(design.selection, design.worn), design.days)
        purchases = self.catalogue.purchases(design.selection)
        choices = self.problem.choices(days, *purchases, worn=design.worn)
        return self.auditor.program(
            procedure, choices, steps, budget=budget, max_workers=max_workers
        )

    @contextmanager
    def working_on(self, title: str, share: float) -> Iterator[Solver]:
        """A solver with a share of the time, whose progress goes to the listener."""
        last = [math.inf, -math.inf]

        def tell(finished: bool = False) -> None:
            if self.on_progress is not None:
                elapsed_s = time.monotonic() - self._started
                objective, bound = map(_finite, last)
                infeasible = last[1] == math.inf
                self.on_progress(Progress(title, elapsed_s, objective, bound, finished, infeasible))

        def report(objective: float, bound: float) -> None:
            if [objective, bound] != last:
                last[:] = objective, bound
                tell()

        tell()
        yield dataclasses.replace(self.solver.share(share), report=report)
        tell(finished=True)

    @contextmanager
    def limited_to(self, share: float, at_most_s: float, quietly: bool = False) -> Iterator[None]:
        """Whatever is solved inside has one share of the time between it."""
        before = self.solver, self.on_progress
        self.solver = self.solver.share(share, at_most_s)
        self.on_progress = None if quietly else self.on_progress
        try:
            yield
        finally:
            self.solver, self.on_progress = before

    def _once(
        self, key: Hashable, title: str, share: float, solve: Callable[[Solver], Answer[T]]
    ) -> Answer[T]:
        if key not in self._answers:
            with self.working_on(title, share) as solver:
                answer = self._answers[key] = solve(solver)
                solver.report(answer.objective, answer.bound)
        return self._answers[key]

    def _held_to_own_limits(self, seating: Ints) -> Catalogue:
        caps = np.full(len(self.problem.posts), math.inf)
        rows = np.flatnonzero(seating != IDLE)
        np.minimum.at(caps, seating[rows], self.problem.bare_caps[rows])
        return self.catalogue.held_to(caps)

    def _offer_to_e1(self, selection: Ints) -> None:
        """E2 may come upon controls that meet the limit for less than an unproved E1's."""
        catalogue = self._e1_catalogue
        if catalogue is None or catalogue.space.highest_ratio(selection) > catalogue.limit_ratio:
            return
        e1, cost = self.e1(), self.catalogue.cost(selection)
        if cost < e1.objective:
            self._answers["E1"] = Answer(selection, cost, e1.bound, proven=False)

    def _to_the_cent(self, answer: Answer[Ints]) -> Answer[Ints]:
        if answer.solution is None:
            return answer
        cost = self.catalogue.cost(answer.solution)
        bound = cost if answer.proven else min(cost, float(money.exact(answer.bound)))
        return Answer(answer.solution, cost, bound, answer.proven)


def as_step(
    number: int,
    model: str,
    answer: Answer[Any],
    budget: float | None = None,
    crew: int | None = None,
) -> Step:
    """The record of one model's answer."""
    objective, bound = _finite(answer.objective), _finite(answer.bound)
    return Step(number, model, answer.outcome, objective, bound, budget, crew)


def _finite(figure: float) -> float | None:
    return np.asarray(figure).item() if math.isfinite(figure) else None
