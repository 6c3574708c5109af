"""The plants that `noisereport new --example` fills in."""

from typing import Any

from noisereport.inputs.plant import (
    Barrier,
    Control,
    Job,
    Location,
    Machine,
    Plant,
    Protector,
    Sample,
    Settings,
    Task,
)


def example_plant() -> Plant:
    """The example of Asawarungsaengkul and Nanthavanij (section 5, tables 1 and 2), in baht."""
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


def example_survey() -> Plant:
    """A joinery's survey of six jobs, with no floor plan. It is synthetic: all is invented."""
    saw, moulder = "Saw operator", "Moulder operator"

    def measured(job: str, name: str, hours: float, *readings_dba: float, **more: Any) -> Task:
        return Task(name, hours, job=job, readings_dba=readings_dba, **more)

    def at(job: str, name: str, hours: float, location: str) -> Task:
        return Task(name, hours, job=job, location=location)

    def days(*levels_dba: float) -> tuple[Sample, ...]:
        return tuple(Sample(lex_8h_dba=level_dba) for level_dba in levels_dba)

    return Plant(
        tasks=[
            measured(saw, "Ripping boards", 3, 93.2, 94.6, 92.9, peak_dbc=121, source="Rip saw"),
            measured(saw, "Cross-cutting", 1, 85.4, 86.1, 84.2, peak_dbc=118),
            at(saw, "Stacking timber", 3.25, "Timber store"),
            at(saw, "Breaks", 0.75, "Canteen"),
            measured(moulder, "Feeding", 4, 89.8, 90.9, 91.3, peak_dbc=116, source="Moulder"),
            at(moulder, "Setting cutters", 3.25, "Machine shop"),
            at(moulder, "Breaks", 0.75, "Canteen"),
            measured("Sander", "Belt sanding", 4.5, 89.1, 87.7, 88.6, peak_dbc=109),
            measured("Sander", "Blowing off dust", 0.25, 97.5, 99.2, 98.4, peak_dbc=119),
            at("Sander", "Hand finishing", 2.5, "Assembly bay"),
            at("Sander", "Breaks", 0.75, "Canteen"),
            measured("Assembler", "Nailing", 0.75, 90.4, 91.8, 89.9, peak_dbc=131),
            at("Assembler", "Gluing and clamping", 6.5, "Assembly bay"),
            at("Assembler", "Breaks", 0.75, "Canteen"),
        ],
        jobs=[
            Job(saw, 2, hpd_worn=("Earmuffs",), rotate=False),
            Job(moulder, 1, rotate=False),
            Job("Sander", 2, hpd_worn=("Banded plugs",)),
            Job("Assembler", 4, days(81.6, 82.4, 80.9)),
            Job("Forklift driver", 1, days(80.8, 82.1, 81.3), rotate=False, peak_dbc=124),
            Job("Supervisor", 1, days(75.2, 76.4, 74.7), rotate=False, peak_dbc=117),
        ],
        locations=[
            Location("Machine shop", readings_dba=(80.6, 81.9, 81.1)),
            Location("Timber store", readings_dba=(74.3, 75.5, 73.8)),
            Location("Assembly bay", readings_dba=(76.2, 77.4, 75.9)),
            Location("Canteen", readings_dba=(63.5, 65.1, 64.0)),
        ],
        machines=[Machine("Rip saw"), Machine("Moulder")],
        controls=[
            Control("Rip saw", "Low-noise blade", 450, 5, "blade"),
            Control("Rip saw", "Lined hood", 2200, 7, "enclosure"),
            Control("Moulder", "Enclosure", 5200, 12),
        ],
        protectors=[
            Protector("Banded plugs", 25, nrr_db=15, snr_db=21, kind="other plug"),
            Protector("Earmuffs", 40, nrr_db=22, snr_db=27, kind="muff"),
            Protector("Foam plugs", 55, nrr_db=29, snr_db=34, kind="foam plug"),
        ],
        settings=Settings(
            site="Synthetic joinery survey (invented data)",
            standard="UK",
            shift_h=8,
            ambient_dba=65,
            total_budget=9000,
            currency="GBP",
            assessor="None: the data are synthetic",
            survey_date="2026-05-14",
            instrument="Class 2 sound level meter and dosimeters (synthetic)",
            meter_class="2",
            calibration="94.0 dB before and after (synthetic)",
        ),
    )
