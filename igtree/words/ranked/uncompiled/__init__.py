"""What suggesting asks of a ranked model, answered without numba, so that no keystroke waits for it.

`probabilities` is the twin of the kernels in `scoring`, `capitals` of those in `casing`, and `blanks` of a
part of `filling`. They add up in the kernels' order, and the tests hold them to the same answers.
"""
