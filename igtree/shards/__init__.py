"""Training in shards, on disk: within a memory budget, resumable, and on Dask if asked.

In the order of a run:

    rehearsal    compiles the kernels in another process, if the budget is small
    spool        writes the text as token ids, and `streams` reads examples from them
    sizing       chooses how many examples a shard holds, by the `budget`
    forecasting  checks that the disk has room
    weighing     finds the order of the features
    planning     cuts the trie into shards
    shuffling    sends each example to its shard
    subtrees     grows each shard
    joining      reads the results back as one trie

`plain` and `ranked` put these steps together. Each step is tasks that `runners` run, and whose `records`
are kept in the folder of `work`.
"""
