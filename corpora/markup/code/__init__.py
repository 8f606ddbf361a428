"""What programmers write beside their code: comments, docstrings and commit messages."""
