"""Real-word error checking (then/than), learned from plain text."""
