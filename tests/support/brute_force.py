"""Every model by plain enumeration. It shares no code with the product but the input classes."""

import math
from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

FULL_DOSE = 1 + 1e-9
TIE_DB = 1e-5


@cache
def fits(weights, periods, crew):
    """Whether a crew can share the periods: each goes to a worker with dose and time to spare."""
    pieces = sorted(weights * periods, reverse=True)

    @cache
    def place(index, workers):
        if index == len(pieces):
            return True
        room = sum(FULL_DOSE - dose for dose, used in workers if used < periods)
        if sum(pieces[index:]) > room:
            return False
        for dose, used in dict.fromkeys(workers):
            if used < periods and dose + pieces[index] <= FULL_DOSE:
                others = list(workers)
                others.remove((dose, used))
                if place(index + 1, tuple(sorted([*others, (dose + pieces[index], used + 1)]))):
                    return True
        return False

    return place(0, ((0.0, 0),) * crew)


def fewest_workers(weights, periods, available):
    sizes = range(len(weights), available + 1)
    return next((crew for crew in sizes if fits(weights, periods, crew)), None)


@cache
def fewest_changeovers(weights, periods, crew):
    """Fills the roster cell by cell. A worker is (dose, place last period, place this period)."""
    rosters = {((0.0, -1, -1),) * crew: 0}
    for period in range(periods):
        for location, weight in enumerate(weights):
            grown = {}
            for workers, changes in rosters.items():
                for dose, before, now in dict.fromkeys(workers):
                    if now == -1 and dose + weight <= FULL_DOSE:
                        others = list(workers)
                        others.remove((dose, before, now))
                        state = tuple(sorted([*others, (dose + weight, -1, location)]))
                        total = changes + (period > 0 and before != location)
                        grown[state] = min(total, grown.get(state, total))
            rosters = grown
        ended = {}
        for workers, changes in rosters.items():
            state = tuple(sorted((dose, now, -1) for dose, _, now in workers))
            ended[state] = min(changes, ended.get(state, changes))
        rosters = ended
    return min(rosters.values(), default=None)


class Purchase(NamedTuple):
    cost: float
    levels: tuple[float, ...]


class Result(NamedTuple):
    last_step: int
    cost: float
    protected: int
    changeovers: int


class BruteForce:
    """For plants under a Custom standard whose settings are all entered, with Attenuation."""

    def __init__(self, plant):
        self.plant, self.settings = plant, plant.settings
        self.periods = plant.settings.periods
        self.purchases = [self._purchase(items) for items in every_purchase(plant)]

    def _purchase(self, items):
        levels = []
        for place in self.plant.locations:
            floor = 10 ** (self.settings.ambient_dba / 10)
            from_machines, today = self._from_machines(place, items), self._from_machines(place, [])
            if place.measured_dba is not None:
                measured = 10 ** (place.measured_dba / 10)
                floor = min(floor, measured)
                from_machines = (measured - floor) * (from_machines / today if today else 1)
            barriers = [item for item in items if hasattr(item, "reductions_db")]
            screened = sum(b.reductions_db.get(place.name, 0) for b in barriers)
            levels.append(
                10 * math.log10(max(floor, (floor + from_machines) / 10 ** (screened / 10)))
            )
        return Purchase(round(sum(item.cost for item in items), 2), tuple(levels))

    def _from_machines(self, place, items):
        room = self.settings.room_constant_m2
        k = 8 * math.pi / room if room else 0
        energy = 0
        for machine in self.plant.machines if place.x_m is not None else ():
            cut = sum(i.reduction_db for i in items if getattr(i, "machine", "") == machine.name)
            squared = (machine.x_m - place.x_m) ** 2 + (machine.y_m - place.y_m) ** 2
            energy += 10 ** ((machine.level_dba - cut) / 10) * (1 / squared + k) / (1 + k)
        return energy

    def weights(self, levels):
        settings = self.settings
        limit = settings.limit_dba - settings.safety_margin_db
        share = settings.shift_h / (8 * self.periods)
        doses = (share * 2 ** ((level - limit) / settings.exchange_rate_db) for level in levels)
        return tuple(sorted(doses))

    def over(self, levels):
        return sum(self.periods * weight > FULL_DOSE for weight in self.weights(levels))

    def e1(self):
        return min((p.cost for p in self.purchases if not self.over(p.levels)), default=None)

    def e2(self, budget):
        """All the purchases that tie in highest level, locations over the limit, and cost."""
        affordable = [p for p in self.purchases if p.cost <= budget]
        lowest = min((max(p.levels) for p in affordable), default=None)
        quietest = [p for p in affordable if max(p.levels) <= lowest + TIE_DB]
        return least(quietest, lambda p: (self.over(p.levels), p.cost))

    def protections(self, levels):
        """Each way to hand out protectors, as (locations protected, cost, weights at the ear)."""
        for worn in product([None, *self.plant.protectors], repeat=len(levels)):
            at_ear = [L - (p.attenuation_db if p else 0) for L, p in zip(levels, worn, strict=True)]
            issued = [protector for protector in worn if protector]
            yield len(issued), round(sum(p.cost for p in issued), 2), self.weights(at_ear)

    def h(self, levels, crew, budget):
        options = [option for option in self.protections(levels) if option[1] <= budget]
        workable = [option for option in options if fits(option[2], self.periods, crew)]
        return least(workable, lambda option: option[:2])

    def hpd_based(self):
        today = self._purchase([]).levels
        safe = [c for _, c, w in self.protections(today) if self.periods * w[-1] <= FULL_DOSE]
        return min(safe, default=None)

    def mixed(self):
        """Every result that ties allow; None stands for failure."""
        total, cheapest = self.settings.total_budget, self.e1()
        if cheapest is not None and cheapest <= total:
            return {Result(1, cheapest, 0, 0)}
        results = set()
        for purchase in self.e2(total):
            weights = self.weights(purchase.levels)
            crew = self._crew(weights)
            if crew is None:
                results |= self._with_protectors()
            else:
                step = 3 if crew == self.settings.current_workers else 5
                changes = fewest_changeovers(weights, self.periods, crew)
                results.add(Result(step, purchase.cost, 0, changes))
        return results or {None}

    def _with_protectors(self):
        settings, results = self.settings, set()
        required = min(purchase.cost for purchase in self.purchases)
        for cost, levels in self.e2(
            max(round(settings.total_budget - settings.hpd_budget, 2), required)
        ):
            left = round(settings.total_budget - cost, 2)
            step, options = 8, self.h(levels, settings.current_workers, left)
            if not options:
                step, options = 11, self.h(levels, settings.available_workers, left)
            if not options:
                results.add(None)
            for protected, price, weights in options:
                changes = fewest_changeovers(weights, self.periods, self._crew(weights))
                results.add(Result(step, round(cost + price, 2), protected, changes))
        return results

    def _crew(self, weights):
        least = fewest_workers(weights, self.periods, self.settings.available_workers)
        return least and max(least, self.settings.current_workers)

    def joint(self):
        """(locations protected, extra workers, cost, changeovers), or None."""
        designs = defaultdict(list)
        for cost, levels in self.purchases:
            if cost <= self.settings.total_budget:
                for protected, price, weights in self.protections(levels):
                    if round(cost + price, 2) <= self.settings.total_budget:
                        designs[protected].append((round(cost + price, 2), weights))
        for protected in sorted(designs):
            staffed = [(self._crew(w), cost, w) for cost, w in designs[protected]]
            best = least([design for design in staffed if design[0]], lambda design: design[:2])
            if best:
                crew, cost, _ = best[0]
                changes = min(fewest_changeovers(w, self.periods, crew) for _, _, w in best)
                return protected, crew - self.settings.current_workers, cost, changes
        return None

    def frontier(self):
        """(cost, workers, rotation) for each crew that saves money, cheapest first."""
        locations, ceiling = len(self.plant.locations), self.e1()
        points = [] if ceiling is None else [(ceiling, locations, False)]
        for crew in range(locations, self.settings.available_workers + 1):
            for cost, levels in sorted(self.purchases):
                if points and cost >= points[-1][0]:
                    break
                if fits(self.weights(levels), self.periods, crew):
                    points.append((cost, crew, True))
        return points[::-1]


def every_purchase(plant):
    """Each list of controls and barriers that their groups and statuses allow."""
    groups = defaultdict(list)
    for control in plant.controls:
        groups[control.machine, control.group].append(control)
    choices = [*groups.values(), *([barrier] for barrier in plant.barriers)]
    for picked in product(*map(_allowed, choices)):
        yield [item for item in picked if item is not None]


def _allowed(alternatives):
    required = [item for item in alternatives if item.status == "required"]
    return required or [None, *(item for item in alternatives if item.status != "excluded")]


def least(items, key):
    least = min(map(key, items), default=None)
    return [item for item in items if key(item) == least]
