"""The procedures that turn a plant into programs."""

from noisereport.optimize.planner import plan

__all__ = ["plan"]
