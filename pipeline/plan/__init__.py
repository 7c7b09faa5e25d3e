"""From a sweep and a store to shards: which runs are missing, and how to cut them for the cores."""
