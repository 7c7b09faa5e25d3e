"""Learners and masters that users write themselves: `kind: module:Class`."""
