"""The one simulator, which takes any model through time under any list of processes.

Start with `model.py` and `process.py`, which say what it asks of those two. `simulation.py` checks
a run, `loop.py` takes it step by step, and `result.py` reads the risks from it. `replay.py`
repeats one run to find its `flows.py`: who was born, grew, died or moved.
"""

from .block import Action, Block
from .cells import CellChoice, Cells, as_cells, cells_in_words
from .model import BirthPulse, Model, RiskFactor, as_model, check_survival, weighted_rates
from .process import MEMORY_BUDGET, ConfinedProcess, Phase, Process, Scope
from .rate_list import RateList, as_slice, places_in
from .schedule import Schedule
