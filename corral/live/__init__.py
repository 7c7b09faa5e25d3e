"""Live use: the simulation's masters and learners, one run at a time, with rewards that the caller gives."""
