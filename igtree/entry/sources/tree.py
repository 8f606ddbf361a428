"""The one guess of a plain IGTree."""

from collections.abc import Sequence

from igtree.lexicons.context import Context, History
from igtree.words.plain import PlainModel
from igtree.words.query import Prediction, Query


class TreeSource:
    """It puts all its probability on its guess, and is trusted as far as the tree is sure."""

    name = "tree"

    def __init__(self, model: PlainModel) -> None:
        self._engine = model.engine

    def trust(self, context: Context) -> float:
        return context.history.once(self._guess).probability

    def candidates(self, context: Context, n: int) -> list[str]:
        return [context.history.once(self._guess).word]

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        guess = context.history.once(self._guess).word
        return [1.0 if word == guess else 0.0 for word in words]

    def _guess(self, history: History) -> Prediction:
        before = self._engine.tokenizer.fold_each(history.written[-self._engine.padding :])
        (guess,) = self._engine.predict([Query(before, None)])
        return Prediction(guess.word.lower(), guess.probability)
