"""Write the sample workbooks beside this script: python sample_workbooks/make_samples.py"""

from pathlib import Path

from noisereport import (
    Barrier,
    Control,
    Location,
    Machine,
    Plant,
    Protector,
    Settings,
    Worker,
    example_plant,
)
from noisereport.inputs.example import example_survey
from noisereport.workbook.write.template import workbook_bytes


def synthetic_workshop() -> Plant:
    """A metal fabrication shop of 30 m by 18 m. Every name and figure is invented."""
    sheet_metal = ("Press feed", "Shear table", "Bending", "Assembly")
    cutting = ("Plasma console", "Saw bench", "Assembly")
    finishing = ("Grinding", "Blast loading", "Assembly")
    # Each worker's post today, and their skills. The last two could be drafted.
    crew = [
        ("Press feed", sheet_metal),
        ("Shear table", sheet_metal),
        ("Bending", sheet_metal),
        ("Plasma console", cutting),
        ("Saw bench", cutting),
        ("Machining", ("Machining",)),
        ("Grinding", finishing),
        ("Blast loading", finishing),
        ("Assembly", ("Saw bench", "Assembly")),
        (None, finishing),
        (None, ("Shear table", "Saw bench", "Assembly")),
    ]
    return Plant(
        machines=[
            Machine("Punch press", 4, 3, 104, "80 t, mechanical"),
            Machine("Guillotine shear", 10, 3, 96, "3 m blade"),
            Machine("Press brake", 16, 3, 88, "Hydraulic"),
            Machine("Plasma cutter", 24, 3.5, 98, "CNC table"),
            Machine("Cold saw", 4, 9.5, 97, "For tube and bar"),
            Machine("CNC lathe", 11, 9.5, 84),
            Machine("Milling machine", 16, 9.5, 87),
            Machine("Pedestal grinder", 22, 10, 99),
            Machine("Shot blaster", 27, 14, 103, "Cabinet with rotary table"),
            Machine("Vibratory tumbler", 20, 16, 96, "Deburring"),
            Machine("Air compressor", 2, 16.5, 93, "Piston, 15 kW"),
            Machine("Dust extractor", 28.5, 8, 92, "Serves the grinder and the blaster"),
        ],
        locations=[
            Location("Press feed", 4, 4.2, 102.9, 134),
            Location("Shear table", 10, 4.5, 94.1, 128),
            Location("Bending", 16, 4.2, None, 118),
            Location("Plasma console", 22.5, 5, 92.6, 116),
            Location("Saw bench", 5.2, 9.5, 96.0, 121),
            Location("Machining", 13.5, 10.5, description="Tends the lathe and the mill"),
            Location("Grinding", 22, 11.1, 98.8, 122),
            Location("Blast loading", 25.8, 14.5, 100.4, 124),
            Location("Assembly", 10, 15.5, 87.9, 112),
        ],
        controls=[
            Control("Punch press", "Die-area guard", 3800, 5, "enclosure"),
            Control("Punch press", "Full enclosure", 21000, 16, "enclosure"),
            Control("Punch press", "Isolation mounts", 2400, 2, "mounting"),
            Control("Guillotine shear", "Damped hold-downs", 1900, 4),
            Control("Guillotine shear", "Lined drop chute", 4200, 7),
            Control("Plasma cutter", "Water table", 9500, 8),
            Control("Cold saw", "Damped blade", 650, 4, "blade"),
            Control("Cold saw", "Acoustic hood", 3600, 8, "enclosure"),
            Control("Pedestal grinder", "Low-noise wheels", 900, 3),
            Control("Pedestal grinder", "Lined booth", 8800, 11),
            Control("Shot blaster", "New door seals", 1200, 3),
            Control("Shot blaster", "Cabinet lagging", 12500, 13),
            Control("Vibratory tumbler", "Acoustic lid", 1500, 9),
            Control("Air compressor", "Intake silencer", 450, 5, status="required"),
            Control("Air compressor", "Move outdoors", 6000, 20, status="excluded"),
            Control("Dust extractor", "Outlet silencer", 1700, 8),
        ],
        barriers=[
            Barrier("Press bay curtain", 4800, {"Shear table": 2, "Saw bench": 1, "Assembly": 2}),
            Barrier("Console screen", 2600, {"Plasma console": 5}),
            Barrier("Finishing bay wall", 7400, {"Machining": 3, "Assembly": 3, "Bending": 1}),
        ],
        protectors=[
            Protector("Banded plugs", 90, nrr_db=17, snr_db=23, kind="other plug"),
            Protector("Earmuffs", 160, nrr_db=25, snr_db=31, kind="muff"),
            Protector("Foam plugs", 220, nrr_db=29, snr_db=34, kind="foam plug"),
        ],
        workers=[
            Worker(f"Operator {number:02}", number == 6, post, skills)
            for number, (post, skills) in enumerate(crew, start=1)
        ],
        settings=Settings(
            site="Synthetic workshop (invented data)",
            total_budget=16000,
            hpd_budget=1200,
            currency="USD",
            current_workers=9,
            periods=4,
            shift_h=8,
            ambient_dba=68,
            standard="OSHA",
            room_constant_m2=4000,
            assessor="None: the data are synthetic",
            survey_date="2026-03-12",
            instrument="Class 2 sound level meter (synthetic)",
            calibration="94.0 dB before and after (synthetic)",
        ),
    )


SAMPLES = {
    "five-machine-example.xlsx": example_plant,
    "synthetic-workshop.xlsx": synthetic_workshop,
    "synthetic-survey.xlsx": example_survey,
}


def sample_bytes(file_name: str) -> bytes:
    """A sample's workbook: the survey on the short form, the others on the full one."""
    return workbook_bytes(SAMPLES[file_name](), survey=SAMPLES[file_name] is example_survey)


if __name__ == "__main__":
    for name in SAMPLES:
        Path(__file__).with_name(name).write_bytes(sample_bytes(name))
