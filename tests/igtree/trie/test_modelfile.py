import random

import numpy as np
import pytest

import igtree
from igtree.trie.modelfile import open_model, write_model
from tests.support import FIXTURES, STORY


@pytest.fixture
def saved(tmp_path):
    igtree.train(texts=STORY).save(tmp_path / "m")
    return tmp_path / "m"


def test_arrays_are_aligned_views_of_the_file(saved):
    with open_model(saved, "plain") as file:
        assert all(array.ctypes.data % 64 == 0 for array in file.arrays.values() if len(array))
        assert not any(array.flags.owndata or array.flags.writeable for array in file.arrays.values())


def test_every_flipped_byte_and_every_cut_is_refused(saved):
    data = saved.read_bytes()
    for at in range(len(data)):
        for damaged in (data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :], data[:at]):
            saved.unlink()
            saved.write_bytes(damaged)
            with pytest.raises(igtree.InputError, match=r"m: "):
                igtree.load(saved)


def test_names_the_cause(saved):
    data = saved.read_bytes()
    causes = {
        data[:-9]: "cut short",
        data[:8] + b"\x63" + data[9:]: "version 99, newer",
        data[:-1] + bytes([data[-1] ^ 1]): "checksum",
        STORY.encode(): "not an igtree model",
        (FIXTURES / "table-v1.model").read_bytes(): "is a table classifier",
    }
    for content, cause in causes.items():
        saved.write_bytes(content)
        with pytest.raises(igtree.InputError, match=cause):
            igtree.load(saved)


def test_wrong_contents_under_a_right_checksum_are_refused_or_harmless(saved, tmp_path):
    rng, refused = random.Random(0), 0
    with open_model(saved, "plain") as file:
        for _ in range(300):
            arrays, settings = {key: array.copy() for key, array in file.arrays.items()}, dict(file.settings)
            key = rng.choice([key for key in arrays if len(arrays[key])])
            match rng.randrange(4):
                case 0:
                    arrays[key] = arrays[key][:-1]
                case 1:
                    arrays[key] = arrays[key].astype(np.float32)
                case 2:
                    settings[rng.choice(["left", "right", "gain_ratio"])] = rng.choice([None, -1, 10**9, "x"])
                case 3:
                    arrays[key][rng.randrange(len(arrays[key]))] = np.array(rng.choice([-9, 2**30])).astype(
                        arrays[key].dtype
                    )
            write_model(tmp_path / "wrong", "plain", settings, arrays)
            try:
                assert len(igtree.load(tmp_path / "wrong").predict("The cat ___ on the mat")) == 1
            except igtree.InputError:
                refused += 1
    assert refused > 200


def test_version_1_files_open():
    model = igtree.load(FIXTURES / "plain-v1.model")
    assert model.predict("The dog ___ under the table")[0].word == "slept"
    assert model.predict("a café")[0].word == "crème"
    table = igtree.IGTreeClassifier.load(FIXTURES / "table-v1.model")
    assert list(table.predict([["he", "so"], ["we", "so"]])) == ["says", "say"]
