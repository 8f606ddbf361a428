"""Training in shards, on disk: within a memory budget, resumable, and on Dask if asked."""
