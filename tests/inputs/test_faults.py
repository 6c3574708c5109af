"""Plants built in code. Each case breaks one rule of docs/workbook.md."""

import math
from dataclasses import replace

import numpy as np
import pytest

from noisereport import Barrier, Control, InputError, Location, Machine, Protector, Worker
from noisereport.inputs.validation import validate
from tests.support.books import CLEAN, adding, with_settings


def crew(count):
    return replace(CLEAN, workers=[Worker(f"W{number}") for number in range(count)])


@pytest.mark.parametrize(
    ("plant", "spot", "message"),
    [
        (adding(machines=Machine("M", 0, 0, math.nan)), "machines[3].level_dba", "not a number"),
        (adding(machines=Machine("M", math.inf, 0, 90)), "machines[3].x_m", "out of range"),
        (adding(machines=Machine("M", 0, 0, "90")), "machines[3].level_dba", "type str"),
        (adding(machines=Machine(None, 0, 0, 90)), "machines[3].name", "type NoneType"),
        (adding(machines=Machine(7, 0, 0, 90)), "machines[3].name", "type int"),
        (adding(machines=Machine(" ", 0, 0, 90)), "machines[3].name", "blank"),
        (adding(machines=Machine("M" * 501, 0, 0, 90)), "machines[3].name", "too long"),
        (adding(machines=Machine("SAW", 0, 0, 90)), "machines[3].name", "duplicate"),
        (adding(machines=("M", 0, 0, 90)), "machines[3]", "not a Machine"),
        (adding(locations=Location("L")), "locations[3].x_m", "neither"),
        (adding(locations=Location("L", 3, 2.09)), "locations[3].x_m", "under 0.1 m"),
        (adding(controls=Control("Saw", "C", 1e18, 1)), "controls[3].cost", "too large"),
        (adding(controls=Control("saw", "C", 1, 1)), "controls[3].machine", "no machine"),
        (adding(controls=Control("Saw", "C", 1, 1, "", "must")), "controls[3].status", "choices"),
        (
            adding(barriers=Barrier("B", 1, {"Dsk": 1})),
            "barriers[2].location['Dsk']",
            "no location",
        ),
        (
            adding(barriers=Barrier("B", 1, {"Desk": -1})),
            "barriers[2].reductions_db['Desk']",
            "neg",
        ),
        (adding(barriers=Barrier("B", 1, [3])), "barriers[2].reductions_db", "type list"),
        (adding(protectors=Protector("P", 1, snr_db=30)), "protectors[2].nrr_db", "no NRR"),
        (replace(CLEAN, locations=[], barriers=[]), "locations", "no locations"),
        (with_settings(periods=4.0), "settings.periods", "type float"),
        (with_settings(periods=True), "settings.periods", "type bool"),
        (with_settings(standard="osha"), "settings.standard", "choices"),
        (with_settings(standard="Custom", limit_dba=85), "settings.exchange_rate_db", "needs"),
        (with_settings(email_to="a@example.com"), "settings.email_to", "type str"),
        (with_settings(hpd_budget=11750.01), "settings.hpd_budget", "above the total"),
        (
            with_settings(current_workers=5, available_workers=4),
            "settings.available_workers",
            "current",
        ),
        (
            with_settings(crew(4), available_workers=5),
            "settings.available_workers",
            "listed by name",
        ),
        (with_settings(crew(4), current_workers=5), "settings.current_workers", "listed by name"),
        (crew(2), "workers", "Fewer workers"),
    ],
)
def test_fault(plant, spot, message):
    with pytest.raises(InputError) as refusal:
        validate(plant)
    (problem,) = refusal.value.problems
    assert problem.cell == spot
    assert message in problem.message


def test_without_machines_every_location_needs_a_measurement():
    with pytest.raises(InputError) as refusal:
        validate(replace(CLEAN, machines=[], controls=[]))
    assert [p.cell for p in refusal.value.problems] == [
        f"locations[{index}].measured_dba" for index in range(3)
    ]


@pytest.mark.parametrize(
    "plant",
    [
        adding(locations=Location("L", 3, 2.1)),
        adding(machines=Machine("M", np.float64(0), np.int64(0), np.float32(90))),
        adding(controls=Control("Press", "Hood", 0, 0)),
        adding(protectors=Protector("P", 1, attenuation_db=12)),
        with_settings(total_budget=0, hpd_budget=0),
        with_settings(total_budget=9e14),
        with_settings(crew(3), current_workers=3, available_workers=3),
    ],
)
def test_edge_that_is_allowed(plant):
    assert validate(plant) is None
