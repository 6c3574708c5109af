"""The joint procedure: controls, barriers, protectors and roster, all chosen together.

It minimises four things in turn, and holds each at its best while it works on the next.
"""

import dataclasses
import math
from collections.abc import Callable, Sequence

import numpy as np

from noisereport.optimize.answer import Answer
from noisereport.optimize.arrays import BUDGET_SLACK
from noisereport.optimize.design import Design
from noisereport.optimize.fast.joint.search import JointSearch
from noisereport.optimize.fast.joint.space import Goal
from noisereport.optimize.fast.rotation.changeovers import fewest_changeovers
from noisereport.optimize.fast.rotation.days import stays
from noisereport.optimize.frontier import Frontier
from noisereport.optimize.models import Models, as_step
from noisereport.optimize.resources import Resources
from noisereport.results import FrontierPoint, Program

#: Up to so many machines with controls, slots and locations, a proof may take all the time left.
PROVABLE_SIZE = (10, 20, 12)
#: Past that, the search has this share of the time limit for every 20 slots or locations, and
#: each tree may handle so many numbers per second of it.
SEARCH_SHARE = 0.09
CELLS_PER_S = 2e6


def joint_and_frontier(
    models: Models, resources: Resources, mixed: Design | None
) -> tuple[Program, tuple[FrontierPoint, ...]]:
    """Starts from the mixed design, if there is one, and so is never worse than it.

    The frontier comes between the purchases and the roster, so each can use the other's finds.
    """
    search, seconds = _search_for(models)
    joint = _Joint(models, search, resources, mixed)
    with models.limited_to(1, seconds):
        with models.limited_to(0.7 if math.isinf(seconds) else 0.45, math.inf):
            joint.choose()
        frontier = Frontier(models, search, resources.available_workers, [mixed, joint.best])
        points = frontier.trace(share=0.55)
        joint.consider(frontier.designs)
        program = joint.finish()
    return program, tuple(_as_in(program, point) for point in points)


def _as_in(program: Program, point: FrontierPoint) -> FrontierPoint:
    """Where a point ties with the joint program, it names the same purchases."""
    same = (program.cost, program.workers) == (point.cost, point.workers)
    if same and point.rotation and not program.protectors:
        return dataclasses.replace(point, controls=program.controls, barriers=program.barriers)
    return point


def _search_for(models: Models) -> tuple[JointSearch, float]:
    """A search that suits the plant's size, and the seconds that it may use."""
    space = models.joint_space
    size = (models.space.machines, space.slots, space.locations)
    if all(count <= most for count, most in zip(size, PROVABLE_SIZE, strict=True)):
        return JointSearch(space), math.inf
    seconds = models.time_limit_s * SEARCH_SHARE
    return JointSearch(space, seconds * CELLS_PER_S), seconds * max(1, max(size) / 20)


class _Joint:
    def __init__(
        self, models: Models, search: JointSearch, resources: Resources, mixed: Design | None
    ) -> None:
        self.models, self.search, self.resources, self.mixed = models, search, resources, mixed
        self.best = mixed
        #: J1 to J3, as far as they have run.
        self.answers: list[Answer[Design]] = []

    def choose(self) -> None:
        """J1 to J3: what to buy, and for how many workers."""
        space, resources = self.search.space, self.resources
        anywhere = space.locations if len(space.ladder.costs) > 1 else 0
        goal = Goal(anywhere, resources.available_workers, resources.total_budget)
        self._lower(
            "J1: fewest locations with protectors",
            _protected,
            lambda count: dataclasses.replace(goal, protected=count),
            most=anywhere,
        )
        if self.best is None:
            return
        fewest = dataclasses.replace(goal, protected=_protected(self.best))
        self._lower(
            "J2: fewest extra workers",
            self._extra_workers,
            lambda extra: dataclasses.replace(fewest, crew=resources.current_workers + extra),
        )
        with self.models.working_on("J3: lowest cost", 1) as solver:
            cheapest = self.search.cheapest(self._matching(self.best), self.best, solver)
            solver.report(cheapest.objective, cheapest.bound)
        self.best = cheapest.solution
        self.answers.append(cheapest)

    def consider(self, designs: Sequence[Design]) -> None:
        """Take a design found elsewhere if it is better. The later steps' proofs then lapse."""
        for design in designs:
            goal = self._matching(design)
            if goal.budget <= self.resources.total_budget * BUDGET_SLACK and self._betters(goal):
                self.best = design
                self.answers[1:] = [Answer.unknown(0)] * 2

    def finish(self) -> Program:
        """J4, and the audited program."""
        if self.best is None:
            step = as_step(
                1,
                "J1",
                self.answers[0],
                self.resources.total_budget,
                self.resources.available_workers,
            )
            return self.models.program("joint", None, [step])
        roster = self._fewest_changeovers(self.best, ties=self.answers[-1].proven)
        assert roster.solution is not None
        return self._report(roster.solution, [*self.answers, roster])

    def _betters(self, goal: Goal) -> bool:
        if self.best is None:
            return True
        held = self._matching(self.best)
        to_beat = (held.protected, held.crew, self.search.space.scale.below(held.budget))
        return (goal.protected, goal.crew, goal.budget) < to_beat

    def _report(self, design: Design, answers: list[Answer[Design]]) -> Program:
        """A later step may better an earlier one that was not proved, so the design has the say."""
        total, available = self.resources.total_budget, self.resources.available_workers
        program = self.models.program("joint", design, [], total, available)
        assert program.cost is not None
        values = [_protected(design), self._extra_workers(design), program.cost, _changes(design)]
        crews = [available] * 2 + [self._matching(design).crew] * 2
        steps = []
        for index, (answer, value, crew) in enumerate(zip(answers, values, crews, strict=True)):
            proven = answer.proven or value == 0
            final = Answer(design, value, value if proven else min(answer.bound, value), proven)
            steps.append(as_step(index + 1, f"J{index + 1}", final, total, crew))
        return dataclasses.replace(
            program, steps=tuple(steps), proven=all(step.proven for step in steps)
        )

    def _extra_workers(self, design: Design) -> int:
        return max(0, len(design.days) - self.resources.current_workers)

    def _matching(self, design: Design) -> Goal:
        """The goal that a design just meets."""
        crew = self.resources.current_workers + self._extra_workers(design)
        return Goal(_protected(design), crew, self.search.space.cost(design))

    def _lower(
        self,
        title: str,
        measure: Callable[[Design], int],
        goal_for: Callable[[int], Goal],
        most: int = 0,
    ) -> None:
        """Ask for one less than the best so far until there is none; without one, for `most`."""
        with self.models.working_on(title, 0.8 if self.best is None else 0.45) as solver:
            while True:
                value = math.inf if self.best is None else measure(self.best)
                solver.report(value, 0)
                wanted = most if self.best is None else int(value) - 1
                better = self.search.find(goal_for(wanted), solver) if value else None
                if better is None or better.solution is None:
                    break
                self.best = better.solution
            proven = better is None or better.proven
            bound = value if proven else self.search.first_possible(goal_for, wanted)
            solver.report(value, bound)
        self.answers.append(Answer(self.best, value, bound, proven))

    def _fewest_changeovers(self, design: Design, ties: bool) -> Answer[Design]:
        """The best roster for a design, and with `ties`, for every design as good as it."""
        models, goal = self.models, self._matching(design)
        posts = models.roster_problem(design.selection, design.worn)
        first = models.a1(posts, goal.crew, 0.6 if ties else 1, design.days)
        assert first.solution is not None
        best = dataclasses.replace(design, days=first.solution)
        if design is self.mixed and _changes(design) < _changes(best):
            best = design
        if _changes(best) == 0 or not ties:
            return Answer(best, _changes(best), 0, proven=False)
        bound = first.bound
        with models.working_on("J4: fewest changeovers among equal programs", 1) as solver:
            listing = self.search.listing(goal)
            for rival in listing.designs(solver):
                if rival.buys_the_same(design):
                    continue
                fewer = _changes(best) - 1
                roster = fewest_changeovers(
                    models.roster_problem(rival.selection, rival.worn),
                    goal.crew,
                    rival.days,
                    solver.share(0.5).silent(),
                    fewer,
                )
                bound = min(bound, roster.bound)
                if roster.solution is not None and roster.objective <= fewer:
                    best = dataclasses.replace(rival, days=roster.solution)
            bound = bound if listing.complete else 0
            solver.report(_changes(best), bound)
        return Answer(best, _changes(best), bound, proven=bound >= _changes(best))


def _protected(design: Design) -> int:
    return int(np.count_nonzero(design.worn))


def _changes(design: Design) -> int:
    return int(stays(design.days).sum()) - len(design.worn)
