import pytest

import igtree
from tests.support import STORY, random_text

TEXT = random_text(1, 30_000, words=3000)
TRAININGS = {
    "whole": {"texts": TEXT},
    "bigram": {"texts": TEXT, "left": 1},
    "muted": {"texts": TEXT, "mute": 3},
    "pruned": {"texts": TEXT, "max_size": 70_000},
    "weighted": {"texts": [TEXT, random_text(2, 3000)], "min_count": 2, "weights": {"text 2": 20}},
    "four lines": {"texts": STORY},
    "one word": {"texts": "la " * 50},
    "no contexts": {"texts": "a b\nb c a", "min_count": 2},
}


@pytest.fixture(scope="session", params=TRAININGS)
def any_model(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("ranked") / "model"
    igtree.train(ranked=True, **TRAININGS[request.param]).save(path)
    return igtree.load(path)
