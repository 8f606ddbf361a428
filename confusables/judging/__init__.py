"""What the rules share: a text as numbered tokens, changes to it, and how those are weighed."""
