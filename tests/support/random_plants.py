"""Seeded synthetic plants, small enough to enumerate and rich in awkward cases."""

import dataclasses
import random

from noisereport.inputs.plant import Barrier, Control, Location, Machine, Plant, Protector, Settings

QUIRKS = (
    "plain",
    "at the limit",
    "zero budget",
    "free controls",
    "no controls",
    "spare workers",
    "too loud",
    "twins",
    "survey",
    "billions",
    "cents",
)


def with_settings(plant, **changes):
    return dataclasses.replace(plant, settings=dataclasses.replace(plant.settings, **changes))


def quirk_of(seed):
    return QUIRKS[seed % len(QUIRKS)]


def small_plant(seed):
    rng, quirk = random.Random(seed), quirk_of(seed)
    unit = {"billions": 10_000_001, "cents": 0.01}.get(quirk, 100)

    def money(low, high):
        return round(rng.randint(low, high) * unit, 2)

    def price(low, high):
        return 0 if quirk == "free controls" and rng.random() < 0.4 else money(low, high)

    def status():
        return rng.choices(["candidate", "required", "excluded"], [18, 1, 1])[0]

    periods = rng.choice([1, 2, 3, 3, 4, 4])
    limit_dba, exchange_db = rng.choice([(90, 5), (90, 5), (85, 3), (87, 4), (90, 2)])
    count = rng.randint(2, 3 if periods == 4 else 4)
    machines = [
        Machine(f"M{n}", 4 * n, 0, limit_dba + round(rng.uniform(-3, 1.6 * exchange_db + 2), 1))
        for n in range(rng.randint(2, 3))
    ]
    locations = [
        Location(f"L{n}", round(rng.uniform(-1, 1), 1) + 4 * (n % 3), rng.choice([1.1, 1.4, 1.8]))
        for n in range(count)
    ]
    controls = [
        Control(machine.name, f"C{n}", price(5, 40), rng.randint(1, 9), rng.choice(["", "", "B"]))
        for machine in machines
        for n in range(rng.randint(0, 2))
    ]
    if controls:
        controls[0] = dataclasses.replace(controls[0], status=status())
    barriers = [
        Barrier(
            f"B{n}",
            price(10, 50),
            {place.name: rng.randint(1, 8) for place in rng.sample(locations, 2)},
            status(),
        )
        for n in range(rng.randint(0, 2))
    ]
    protectors = [
        Protector(f"P{n}", price(1, 6), attenuation_db=rng.randint(1, 10))
        for n in range(rng.choice([0, 1, 2, 2, 2]))
    ]
    total = 0 if quirk == "zero budget" else money(0, rng.choice([15, 40, 80]))
    current = count + (rng.randint(1, 2) if quirk == "spare workers" else 0)
    settings = Settings(
        total_budget=total,
        hpd_budget=min(total, money(0, 12)),
        current_workers=current,
        available_workers=current + rng.choice([0, 1, 1, 2]),
        periods=periods,
        shift_h=rng.choice([8, 8, 6, 10]),
        ambient_dba=rng.choice([60, 70, 78]),
        standard="Custom",
        limit_dba=limit_dba,
        exchange_rate_db=exchange_db,
        derating="none",
        safety_margin_db=rng.choice([0, 0, 1]),
        room_constant_m2=rng.choice([None, None, 400]),
    )

    if quirk == "no controls":
        controls, barriers = [], []
    elif quirk == "too loud":
        locations[0] = dataclasses.replace(locations[0], measured_dba=limit_dba + 2.3 * exchange_db)
    elif quirk == "at the limit":
        # Whole exchange rates from the limit, so that days add up to a dose of exactly 1.
        settings = dataclasses.replace(settings, shift_h=8, safety_margin_db=0)
        locations = [
            dataclasses.replace(place, measured_dba=limit_dba + exchange_db * rng.randint(0, 2))
            for place in locations
        ]
        barriers = [
            dataclasses.replace(b, reductions_db=dict.fromkeys(b.reductions_db, exchange_db))
            for b in barriers
        ]
        protectors = [dataclasses.replace(p, attenuation_db=exchange_db) for p in protectors]
    elif quirk == "survey":
        machines, controls = [], []
        locations = [
            Location(place.name, measured_dba=limit_dba + rng.randint(-6, 2 * exchange_db))
            for place in locations
        ]
    elif quirk == "twins":
        machines = [Machine(f"M{n}", 4 * n, 0, limit_dba + 6) for n in range(count)]
        locations = [Location(f"L{n}", 4 * n, 1.5) for n in range(count)]
        controls = [Control(machine.name, "C", 10 * unit, 5) for machine in machines]
    return Plant(
        machines=machines,
        locations=locations,
        controls=controls,
        barriers=barriers,
        protectors=protectors,
        settings=settings,
    )


def spelt_out(plant):
    """The same plant with nothing left to a default or a derating, as brute force needs it."""
    if plant.settings.standard == "Custom":
        return plant
    protectors = [dataclasses.replace(p, attenuation_db=p.nrr_db) for p in plant.protectors]
    return with_settings(
        dataclasses.replace(plant, protectors=protectors),
        standard="Custom",
        limit_dba=90,
        exchange_rate_db=5,
        shift_h=8,
        ambient_dba=70,
        safety_margin_db=0,
    )
