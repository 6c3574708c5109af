"""Small surveys as a user might type them. All figures are synthetic."""

from tests.support.books import Typed

TASKS = ["Job", "Task", "Duration (h)", "Level (dBA)"]
WELDER = [TASKS, ["Welder", "Welding", 6, 82], ["Welder", "Grinding", 2, 91]]
AREAS = [["Location", "Measured (dBA)"], ["Shop", 88], ["Office", 60]]
HPDS = [["HPD", "Cost", "NRR", "SNR", "Type"], ["Muff", 9, 25, 30, "muff"], ["Plug", 1, 29, 34]]


def book(standard=None, **sheets):
    budget = {"Budget": [["Setting", "Value"], ["Standard", standard]]} if standard else {}
    return Typed({name: [*map(list, rows)] for name, rows in (sheets | budget).items()})


def doubts(plant):
    return [f"{c.sheet}!{c.cell}" for c in plant.unread if c.could_change_verdict]
