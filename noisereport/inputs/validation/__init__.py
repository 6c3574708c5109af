"""What makes a plant impossible. A workbook and a plant built in code pass the same checks."""

from noisereport.errors import InputError
from noisereport.inputs.plant import Plant
from noisereport.inputs.validation.fault import Fault
from noisereport.inputs.validation.geometry import floor_plan_faults
from noisereport.inputs.validation.posts import post_faults
from noisereport.inputs.validation.relations import relation_faults
from noisereport.inputs.validation.values import size_faults, type_faults, value_faults

__all__ = ["find_faults", "validate"]


def validate(plant: Plant) -> None:
    """Raise InputError with every problem of a plant, each named as in `machines[2].x_m`."""
    if faults := find_faults(plant):
        raise InputError(fault.as_problem() for fault in faults)


def find_faults(plant: Plant) -> list[Fault]:
    """All faults. A NaN is one itself, and sets off no other."""
    if faults := [*size_faults(plant)] or [*type_faults(plant)]:
        return faults
    checks = (value_faults, relation_faults, floor_plan_faults, post_faults)
    return [fault for check in checks for fault in check(plant)]
