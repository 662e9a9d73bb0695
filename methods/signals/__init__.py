"""From a detector's trace to measured peaks.

The modules import `scipy` alone. It loads each part at its first use, so that commands start sooner.
"""

from methods.signals.editing import add, merge, move, remove, split
from methods.signals.events import Event
from methods.signals.integrator import integrate
from methods.signals.peak import Peak
from methods.signals.shape import Tangents, Valley, tangents, valley
from methods.signals.simulate import SimulatedPeak, simulate

__all__ = [
    "Event",
    "Peak",
    "SimulatedPeak",
    "Tangents",
    "Valley",
    "add",
    "integrate",
    "merge",
    "move",
    "remove",
    "simulate",
    "split",
    "tangents",
    "valley",
]
