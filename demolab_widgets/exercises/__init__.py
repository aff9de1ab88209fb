"""What a lesson asks of a learner: predictions, steps, and exercises that answer back.

Start with `Experiment`, which guides a learner through a widget, and `Worksheet`, which holds any
`NumberQuestion`, `ChoiceQuestion` or `Goal`. `CourseLesson` gives the course's own.
"""

from ..report.charts import Axis
from .choice import ChoiceQuestion
from .course import CourseLesson, lesson_exercises
from .experiment import Experiment
from .goal import Goal
from .number import NumberQuestion
from .prediction import ChoicePrediction, CurvePrediction, NumberPrediction
from .quick_check import QuickCheck
from .step import Step
from .worksheet import Worksheet

__all__ = [
    "Axis",
    "ChoicePrediction",
    "ChoiceQuestion",
    "CourseLesson",
    "CurvePrediction",
    "Experiment",
    "Goal",
    "NumberPrediction",
    "NumberQuestion",
    "QuickCheck",
    "Step",
    "Worksheet",
    "lesson_exercises",
]
