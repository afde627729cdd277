"""Draws the whole contour on a recording."""

import numpy as np

from eclipse_ssml.intonation.plan import Plan, Stretch, make_plan

from .engines import Recording
from .retune import base_pitch, retune, tighten

_USUAL_PITCH = 120.0


class Tuner:
    """Keeps a voice's base pitch once it is known."""

    def __init__(self, pitch: float, pitch_range: float) -> None:
        self.pitch, self.range = pitch, pitch_range

    def plan(self, stretch: Stretch, recording: Recording) -> Plan:
        if not self.pitch and recording.phones:
            self.pitch = base_pitch(recording)
        return make_plan(stretch, recording.phones, self.pitch or _USUAL_PITCH, self.range)

    def tune(self, stretch: Stretch, recording: Recording) -> tuple[np.ndarray, Plan]:
        recording = tighten(recording)
        plan = self.plan(stretch, recording)
        return retune(recording, plan), plan
