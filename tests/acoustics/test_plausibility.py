"""Each warning, set off by one change to a plant that has none."""

from dataclasses import replace

import pytest

from noisereport import Barrier, Control, Location, Machine, Protector, example_plant
from noisereport.acoustics.plausibility import warnings_for
from noisereport.inputs.validation import validate
from tests.support.books import CLEAN, adding, with_settings


@pytest.mark.parametrize(
    ("plant", "warning"),
    [
        (adding(locations=Location("L", 3, 1.5)), '"L" (0.50 m from "Saw")'),
        (adding(locations=Location("L", 3000, 3500)), "Over 100 m from every machine"),
        (adding(locations=Location("L", measured_dba=90)), 'No coordinates: "L"'),
        (adding(locations=Location("L", 3, 3.5)), 'same point: "Bench" and "L"'),
        # By hand, 1 m from the saw: 96 dB, 84.9 from the press, 72.3 from the fan, 70 ambient.
        (adding(locations=Location("L", 3, 1, 99.5)), "measured 99.5 dBA, predicted 96.3"),
        (adding(locations=Location("L", 3, 1, 96, 90)), "peak is lower"),
        (adding(machines=Machine("M", 50, 0, 140)), '"M" (140 dBA)'),
        (adding(controls=Control("Fan", "C", 1, 50)), '"C" on "Fan" (50 dB)'),
        (adding(controls=Control("Fan", "C", 1, 0.5)), "Hardly any reduction"),
        (adding(controls=Control("Fan", "C", 0, 5)), "Free of cost"),
        (adding(barriers=Barrier("B", 1, {"Desk": 30})), "Unusually large"),
        (adding(barriers=Barrier("B", 20000, {"Desk": 3}, "required")), "cost 20,000, which"),
        (adding(protectors=Protector("P", 1, 45)), "Unusually high rating"),
        (adding(protectors=Protector("P", 1, 7)), "No protection is left"),
        (with_settings(limit_dba=92), "laxer than the 90 dBA"),
        (with_settings(exchange_rate_db=3), "is not the 5 dB of OSHA"),
        (with_settings(ambient_dba=91), "over the limit by itself"),
        (with_settings(shift_h=2), "2 h is unusual"),
        (
            with_settings(replace(CLEAN, protectors=[Protector("P", 1, 33)]), standard="NIOSH"),
            "No Type is given",
        ),
    ],
)
def test_warning(plant, warning):
    validate(plant)
    assert [warning in text for text in warnings_for(plant)] == [True]


@pytest.mark.parametrize(
    "plant",
    [
        CLEAN,
        example_plant(),
        adding(locations=Location("L", 3, 1, 99.2)),
        adding(controls=Control("Fan", "C", 0, 50, status="excluded")),
        with_settings(limit_dba=85),
        with_settings(replace(CLEAN, protectors=[]), standard="EU", exchange_rate_db=3),
    ],
)
def test_no_warning(plant):
    assert warnings_for(plant) == []


def test_long_list_is_cut_short():
    many = [Location(f"L{number}", measured_dba=80) for number in range(40)]
    (warning,) = warnings_for(replace(CLEAN, locations=many, barriers=[]))
    assert '"L4" and 35 more.' in warning
