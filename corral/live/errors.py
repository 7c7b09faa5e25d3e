"""What live use refuses."""


class LiveError(ValueError):
    """A reward or context that cannot be taken, or a call out of turn. The run is as it was before the call."""


class StateError(ValueError):
    """A state that cannot be saved, or a text that is no state from which this release can go on."""
