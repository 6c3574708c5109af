"""The numerical example of Asawarungsaengkul and Nanthavanij (section 5, tables 1 and 2)."""

from noisereport.inputs.plant import Barrier, Control, Location, Machine, Plant, Protector, Settings


def example_plant() -> Plant:
    """Five machines, five locations, costs in baht."""
    methods = {
        "M1": ((6000, 8), (12000, 14)),
        "M2": ((8500, 10), (10500, 13)),
        "M3": ((9000, 10), (11000, 13)),
        "M4": ((4000, 5), (6000, 10)),
        "M5": ((5000, 7), (7500, 10)),
    }
    return Plant(
        machines=[
            Machine("M1", 3, 2, 96),
            Machine("M2", 6, 2, 94),
            Machine("M3", 9, 2, 95),
            Machine("M4", 4.5, 6.5, 89),
            Machine("M5", 7.5, 6.5, 92),
        ],
        locations=[
            Location("WL1", 3, 3.5),
            Location("WL2", 6, 3.5),
            Location("WL3", 9, 3.5),
            Location("WL4", 4.5, 5.5),
            Location("WL5", 7.5, 5.5),
        ],
        controls=[
            Control(machine, f"Method {number}", cost, reduction_db)
            for machine, options in methods.items()
            for number, (cost, reduction_db) in enumerate(options, start=1)
        ],
        barriers=[
            Barrier("Type 1", 7500, {"WL1": 9, "WL4": 4}),
            Barrier("Type 2", 10500, {"WL2": 9, "WL4": 3, "WL5": 3}),
            Barrier("Type 3", 7500, {"WL3": 9, "WL5": 4}),
        ],
        protectors=[Protector("Type A", 200, nrr_db=7), Protector("Type B", 800, nrr_db=13)],
        settings=Settings(
            site="Five-machine example",
            total_budget=11750,
            hpd_budget=1000,
            currency="THB",
            current_workers=5,
            available_workers=11,
            periods=4,
            ambient_dba=70,
            standard="OSHA",
            derating="none",
        ),
    )
