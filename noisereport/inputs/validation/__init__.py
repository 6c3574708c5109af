"""What makes a plant impossible."""

from noisereport.errors import InputError
from noisereport.inputs.plant import Plant
from noisereport.inputs.validation.faults import find_faults

__all__ = ["validate"]


def validate(plant: Plant) -> None:
    """Raise InputError with every problem of a plant, each named as in `machines[2].x_m`."""
    if faults := find_faults(plant):
        raise InputError(fault.as_problem() for fault in faults)
