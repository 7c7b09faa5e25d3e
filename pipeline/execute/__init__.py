"""Computing shards as Ray tasks, on a private Ray or on a cluster."""
