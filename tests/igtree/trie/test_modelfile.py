import pytest

import igtree
from igtree.trie.modelfile import open_model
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


def test_version_1_files_open():
    model = igtree.load(FIXTURES / "plain-v1.model")
    assert model.predict("The dog ___ under the table")[0].word == "slept"
    assert model.predict("a café")[0].word == "crème"
    table = igtree.IGTreeClassifier.load(FIXTURES / "table-v1.model")
    assert list(table.predict([["he", "so"], ["we", "so"]])) == ["says", "say"]
