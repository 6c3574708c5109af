"""Seeded synthetic plants with jobs, and every purchase in them by enumeration.

The enumeration takes its levels from the sound field, and shares no code with the optimiser.
"""

import dataclasses
import math
import random
from collections import defaultdict
from itertools import product
from typing import NamedTuple

from noisereport.acoustics.sound_field import SoundField
from noisereport.inputs.plant import Barrier, Control, Job, Location, Machine, Plant, Sample, Task
from tests.benchmarks.plants import hall
from tests.support.random_plants import with_settings

FULL_DOSE = 1 + 1e-9
#: Five decibels, equal energy, and a rule under which the dose is convex in the intensity.
RULES = (
    {"standard": "OSHA"},
    {"standard": "UK", "limit_dba": 87},
    {"standard": "Custom", "limit_dba": 88, "exchange_rate_db": 2},
)
HALL = {"hall_length_m": 14, "hall_width_m": 16, "hall_height_m": 5}
ROOMS = (
    {},
    {"room_constant_m2": 600},
    HALL | {"absorption": 0.35},
    HALL | {"reverberation_time_s": 0.6},
    {"decay_per_doubling_db": 4.5},
)


def jobs_in_a_hall(seed, machines=4, jobs=3):
    """Jobs whose tasks are at several locations, beside one location that is staffed all day."""
    rng, plant = random.Random(seed), hall(machines, seed)
    sources = [
        dataclasses.replace(m, x_m=m.x_m + 2, y_m=m.y_m + 2, running_pct=rng.choice([None, 60]))
        for m in plant.machines
    ]
    places = [dataclasses.replace(p, x_m=p.x_m + 2, y_m=p.y_m + 2) for p in plant.locations]
    tasks = [
        Task(f"T{number}", rng.choice([1, 2, 2.5, 3]), job=f"J{job}", location=place.name)
        for job in range(jobs)
        for number, place in enumerate(rng.choices(places, k=rng.randint(1, 4)))
    ]
    tasks.append(Task("Own", 0.5, 95, job="J0", source="M1", source_share_pct=80))
    places[0] = dataclasses.replace(places[0], workers=rng.randint(0, 1))
    # Nobody works here, so it binds nothing however loud it is.
    places.append(Location("Engine room", measured_dba=115))
    plant = dataclasses.replace(plant, machines=sources, locations=places, tasks=tasks)
    return _settled(plant, seed, **ROOMS[seed % len(ROOMS)])


def survey(seed, jobs=3):
    """No floor plan: controls reach tasks and personal results through their sources."""
    rng = random.Random(seed)
    machines = [Machine(f"M{number}") for number in range(4)]
    controls = [
        Control(machine.name, f"C{number}", 100 * rng.randint(5, 40), rng.randint(3, 14))
        for machine in machines
        for number in range(rng.randint(1, 2))
    ]

    def source():
        return {"source": rng.choice(machines).name, "source_share_pct": rng.choice([None, 85])}

    places = [Location(f"L{n}", measured_dba=rng.randint(86, 95), **source()) for n in range(2)]
    tasks = [
        Task(f"T{number}", rng.choice([1, 2, 3]), rng.randint(84, 97), f"J{job}", **source())
        for job in range(jobs)
        for number in range(rng.randint(1, 3))
    ]
    if seed % 2:  # Only the barrier reaches it.
        places[0] = Location("L0", measured_dba=places[0].measured_dba)
    tasks += [Task("Round", 1.5, job=f"J{n}", location=p.name) for n, p in enumerate(places)]
    sampled = Job("J1", samples=(Sample(laeq_dba=rng.randint(88, 95), duration_h=8),), **source())
    barrier = Barrier("Cabin", 100 * rng.randint(10, 30), {"L0": 20, "L1": rng.randint(2, 6)})
    plant = Plant(
        machines=machines,
        locations=places,
        tasks=tasks,
        jobs=[sampled],
        controls=controls,
        barriers=[barrier],
    )
    return _settled(plant, seed)


def cabins(seed):
    """Barriers that would take a level far under a loud ambient level, were there no floor."""
    plant = jobs_in_a_hall(seed, machines=3)
    barriers = [Barrier(f"Cabin {p.name}", 900, {p.name: 25}) for p in plant.locations[:2]]
    plant = dataclasses.replace(plant, barriers=[*plant.barriers, *barriers])
    return with_settings(plant, ambient_dba=(88, 85, 86)[seed % len(RULES)])


def _settled(plant, seed, **settings):
    crew = {"current_workers": None, "available_workers": None}
    return with_settings(plant, **crew, **RULES[seed % len(RULES)], **settings)


class Purchase(NamedTuple):
    cost: float
    items: tuple
    #: Each post's planning dose for a whole day.
    doses: tuple[float, ...]

    @property
    def over(self):
        return sum(dose > FULL_DOSE for dose in self.doses)


def purchases(plant):
    """Every set of controls and barriers that the groups and statuses allow."""
    field = SoundField(plant)
    groups = defaultdict(list)
    for control in plant.controls:
        groups[control.machine, control.group].append(control)
    choices = [
        [item for item in group if item.status == "required"]
        or [None, *(item for item in group if item.status != "excluded")]
        for group in (*groups.values(), *([barrier] for barrier in plant.barriers))
    ]
    rule = field.basis.planning_limit_dba, field.basis.exchange_db
    for picked in product(*choices):
        controls = [item for item in picked if isinstance(item, Control)]
        barriers = [item for item in picked if isinstance(item, Barrier)]
        levels_dba = field.point_levels_dba(controls, barriers)
        yield Purchase(
            round(math.fsum(item.cost for item in controls + barriers), 2),
            (*controls, *barriers),
            tuple(post.dose(levels_dba, *rule) for post in field.posts),
        )


def assert_is_e2(catalogue, answer, every, budget):
    """The lowest highest dose within the budget; then the fewest posts over; then the cheapest."""
    affordable = [each for each in every if each.cost <= budget]
    lowest = min(max(each.doses) for each in affordable)
    tie = 2 ** (1e-5 / catalogue.field.basis.exchange_db)
    best = min((each.over, each.cost) for each in affordable if max(each.doses) <= lowest * tie)
    assert math.isclose(answer.objective**catalogue.dose_exponent, lowest, rel_tol=1e-5)
    over = (catalogue.space.ratios(answer.solution) > catalogue.limit_ratio).sum()
    assert (over, catalogue.cost(answer.solution)) == best
