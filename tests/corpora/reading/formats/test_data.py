import json
from pathlib import Path

import pytest

import igtree
from corpora.reading.formats.data import json_document, word_counts
from corpora.support.errors import InputError
from tests.corpora.reading.samples import (
    SENTENCES,
    A,
    B,
    C,
    D,
    jsonl_of,
    read,
    records_of,
    table_of,
    tokenized,
)

pytestmark = pytest.mark.usefixtures("here")
EXPECTED = tokenized(SENTENCES)
ROWS = [[n, "1,5", each, "Ann Lee"] for n, each in enumerate(SENTENCES)]
TURNS = [{"role": ("user", "assistant")[n % 2], "content": each} for n, each in enumerate(SENTENCES)]
UUID = "0a1b2c3d-0000-4000-8000-00000000000{}"


@pytest.mark.parametrize(
    "records",
    [
        SENTENCES,
        [{"title": "The story of a trip", "text": each} for each in SENTENCES],
        [{"name": "Ann Lee", "avis": each, "stars": 4} for each in SENTENCES],
        [{"meta": {"lang": "en"}, "doc": {"body": each}} for each in SENTENCES],
        [{"text": each, "quoted": {"text": "Yes, well."}} for each in SENTENCES],
        [{"messages": TURNS[:2]}, {"messages": TURNS[2:]}],
        [{"messages": [*TURNS[:3], {"role": "user", "content": [{"type": "text", "text": D}]}]}],
        [{"conversations": [{"from": "human", "value": each} for each in SENTENCES]}],
        [{"mapping": {UUID.format(n): {"parts": [each]} for n, each in enumerate(SENTENCES)}}],
        [{"id": {"0": 7}, "text": {str(n): each for n, each in enumerate(SENTENCES)}}],
        [[n, "2024-03-01", each] for n, each in enumerate(SENTENCES)],
        [{f"doc{n}": {"text": each} for n, each in enumerate(SENTENCES)}],
        [{"text": each, "blocks": [{"text": each}]} for each in SENTENCES],
        [{"context": "\n".join(SENTENCES), "answers": [{"text": "at six"}]}],
        [{"tokens": each.split()} for each in SENTENCES],
        [{"text": None}, *records_of([f"{A}\r\n{B}", "", C, D])],
        records_of(f"<p>{each}</p>" for each in SENTENCES),
    ],
)
def test_the_text_is_found_in_records_of_any_shape(records, caplog):
    assert read("a.jsonl", jsonl_of(records)) == EXPECTED
    assert "WARNING" not in caplog.text
    assert read("a.json", json.dumps(records)) == EXPECTED
    assert read("a.json", json.dumps({"rows": records}, indent=2).encode("utf-16")) == EXPECTED


def test_text_without_spaces_is_found():
    records = [{"lang": "zh", "句子": "我们明天早上一起去看海。"}] * 2
    assert read("a.jsonl", jsonl_of(records)) == tokenized([records[0]["句子"]] * 2)


def test_a_doubt_lists_the_fields_and_a_field_settles_it():
    lines = jsonl_of([{"id": "a1", "pair": {"en": A, "fr": B}}, {"id": "a2", "pair": {"en": C, "fr": D}}])
    with pytest.raises(InputError, match=r"a.jsonl: .*'pair.en', 'pair.fr'; choose with --field"):
        read("a.jsonl", lines)
    assert read("a.jsonl", lines, field="pair.en") == read("a.jsonl", lines, field="EN") == tokenized([A, C])
    assert read("a.jsonl", lines, field=["en", "fr"]) == EXPECTED
    for wrong in ("de", ["en", "de"]):
        with pytest.raises(InputError, match=r"'de'; --field can be .*'pair.en'"):
            read("a.jsonl", lines, field=wrong)


@pytest.mark.parametrize(
    ("name", "content"), [("a.json", '{"a": [1, 2], "b": "2024-03-01"}'), ("a.csv", "x,y\n1,2\n3,4\n")]
)
def test_records_without_text_are_refused(name, content):
    with pytest.raises(InputError, match=r"holds text.*--corpus-format plain"):
        read(name, content)


def test_records_have_authors():
    assert read("a.jsonl", jsonl_of([{"messages": TURNS}]), author="user") == tokenized([A, C])
    assert read("a.csv", table_of([["Author", "Content"], ["Ann", A], ["Bo", B]]), author="Bo") == tokenized(
        [B]
    )
    with pytest.raises(InputError, match="no field names an author"):
        read("a.jsonl", jsonl_of(records_of(SENTENCES)), author="Ann")


def test_bad_lines_and_records_of_another_shape_are_reported(caplog):
    lines = jsonl_of(records_of([A, B])) + '{"text": "cut\n\n' + jsonl_of([{"other": 1}, *records_of([C, D])])
    assert read("a.jsonl", lines) == EXPECTED
    assert "the first is line 3" in caplog.text and "1 of its 5 records lack the field 'text'" in caplog.text


@pytest.mark.parametrize("content", ['[{"text": "Hello there"}, {"te', "[" * 5000, "Just some words."])
def test_json_that_is_not_valid_is_refused(content):
    with pytest.raises(InputError, match=r"a.json: .*JSON"):
        read("a.json", content)


def test_json_as_people_type_it():
    typed = '```json\n// Trip\n[{"n": NaN, "text": "See a//b,\t} now",}, /**/ {"text": "Go."},\n]\n```'
    assert read("a.json", typed) == tokenized(["See a//b, } now", "Go."])


@pytest.mark.parametrize("size", [1, 50, 130, 400])
def test_a_large_document_is_read_in_parts_with_its_authors(monkeypatch, size):
    monkeypatch.setattr(json_document, "_BATCH_SIZE", size)
    monkeypatch.setattr(json_document, "_LARGEST_BATCH", 4 * size)
    document = json.dumps({"chats": [{"messages": TURNS}] * 3})
    assert read("a.json", document, field="chats.messages.content", author="user") == tokenized([A, C] * 3)


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "heading",
    [
        [],
        [["id", "score", "text", "name"]],
        [["", "Note", "What did you think of it?", "Who"]],
        [["Survey of the spring trip"], [], ["Nr", "Wert", "Antwort", "Name"]],
        [["Survey", "", "", ""], ["Saved by", "Ann", "", ""], ["", "", "", ""], ["n", "x", "reply", "by"]],
    ],
)
def test_tables_as_spreadsheets_save_them(separator, heading):
    table = table_of([*heading, *ROWS, ["", "", "", ""]], delimiter=separator)
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        assert read("a.csv", table.encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "table",
    [
        "sep=;\n" + table_of(ROWS, delimiter=";"),
        table_of([["id", "x", "text", "by"], *ROWS], delimiter="^"),
        table_of([["id", "x", "text", "by"], *ROWS[:2], ["id", "x", "text", "by"], *ROWS[2:]], quoting=1),
        table_of([["text"], *([each] for each in SENTENCES)]),
        table_of([each] for each in SENTENCES),
        table_of([["kind", "review"], *(["good", each] for each in SENTENCES)]),
        table_of(["good", each] for each in SENTENCES),
        table_of([["id", "text"], [1, f"{A}\n\n{B}"], [2], [3, f"{C}\r\n{D}"]]),
        "text\n" + "\n".join(SENTENCES),
        "\n".join(SENTENCES),
        "# saved by Ann, Friday\n" + table_of([["id", "review"], *enumerate(SENTENCES)]),
        table_of(zip(["n/a", 2, 3, 4], SENTENCES, strict=True)),
        "id, text, stars\n" + "".join(f"1, {each}, 5\n" for each in SENTENCES),
    ],
)
def test_tables_as_people_write_them(table):
    assert read("a.csv", table) == EXPECTED


def test_a_quote_in_a_tsv_file_swallows_nothing():
    texts = ['"Stop," she said to him.', '"It never closes, this one.', A, '"Go on then."']
    assert read("a.tsv", "".join(f"{n}\teng\t{each}\n" for n, each in enumerate(texts))) == tokenized(texts)


def test_a_column_is_chosen_by_name_or_number():
    table = table_of([["English", "French"], [A, B], [C, D]])
    with pytest.raises(InputError, match="more than one column"):
        read("a.csv", table)
    assert read("a.csv", table, field="french") == read("a.csv", table, field="2") == tokenized([B, D])
    with pytest.raises(InputError, match="no column '3'; --field can be 'English', 'French'"):
        read("a.csv", table, field="3")


def test_parquet():
    pyarrow = pytest.importorskip("pyarrow", reason="needs the `parquet` extra")
    from pyarrow.parquet import write_table

    write_table(pyarrow.Table.from_pylist(records_of(SENTENCES * 200)), "flat", row_group_size=300)
    write_table(pyarrow.Table.from_pylist([{"messages": TURNS, "picture": b"\0"}]), "nested")
    assert read("a.parquet", Path("flat").read_bytes()) == EXPECTED * 200
    assert read("nameless", Path("nested").read_bytes(), author="user") == tokenized([A, C])
    with pytest.raises(InputError, match=r"a.parquet: is not a readable Parquet file"):
        read("a.parquet", Path("flat").read_bytes()[:-20])


@pytest.mark.parametrize(
    "content",
    [
        "the\t4\ncat\t1\nsat\t2\n",
        "word,count\r\nthe,4\r\ncat,1\r\nsat,2\r\n",
        '"the";"4"\n"cat";"1"\n"sat";"2"\n',
        "the\t4.0\ncat\t1E+00\nsat\t２\nTotal\t7\n",
        "word,pos,count,share\nthe,DET,4,0.57\ncat,NOUN,1,0.14\nsat,VERB,2,0.29\n",
        "the 4\ncat 1\nsat 2",
        "      4 the\n      1 cat\n      2 sat\n",
        "1\tthe\t4\n2\tcat\t1\n3\tsat\t2\n",
    ],
)
def test_a_word_list_gives_each_word_as_often_as_its_count(content):
    assert read("a.txt", content) == ["the"] * 4 + ["cat"] + ["sat"] * 2


def test_labels_and_ids_are_not_counts():
    assert read("a.csv", "text,label\nGood,2\nBad,0\nFine,1\n") == ["Good", "Bad", "Fine"]
    assert read("a.tsv", "1\tGood\n2\tBad\n3\tFine\n") == ["Good", "Bad", "Fine"]


def test_huge_counts_are_scaled_down_and_no_word_is_lost(monkeypatch):
    monkeypatch.setattr(word_counts, "MAX_WORDS", 10)
    assert read("a.tsv", "the\t75000000000\nof\t25,000,000,000\nrare\t1\n") == ["the"] * 7 + ["of"] * 2 + [
        "rare"
    ]


@pytest.mark.parametrize("options", [{}, {"ranked": True}])
def test_an_unknown_word_keeps_its_place_and_is_never_predicted(igtree_command, options):
    Path("a.txt").write_text(
        "<s> the <unk> opens </s>\n<s> <unk> <unk> </s>\n" * 3 + "<s> the door opens </s>\n"
    )
    assert igtree_command("tokenize", "a.txt").stdout.startswith("the <rare> opens\n<rare> <rare>\n")
    model = igtree.train("a.txt", output="model", **options)
    assert {each.word.lower() for each in model.predict("the ___ opens")} <= {"the", "door", "opens"}
    assert igtree.evaluate(model, "a.txt").tokens == 9
    igtree.train("a.txt", output="sharded", work="work", **options)
    assert Path("sharded").read_bytes() == Path("model").read_bytes()
