"""What all widgets are made from: the base class, controls, live charts and browser-side code.

Start with `lab_widget.py`, and then `controls.py`. The kit knows no particular model or process.
"""

from .background_task import MEMORY_BUDGET
from .browser.player import Player
from .chart_view import ChartView
from .controls import Choice, Control, Number, NumberList, Switch, Words, scale_choice, steps_number
from .form import Form, Names, NumberRows, OptionalNumber
from .handles import add_handle
from .lab_widget import LabWidget, Options
from .parts import Html, box, button, close_all, fold, set_class
from .trials import Trials
