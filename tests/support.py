"""Sample text, and slow, obvious versions of the algorithms to test against."""

import http.client
import io
import math
import random
import zipfile
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"

STORY = """\
The cat sat on the mat.
The dog slept under the table, and didn’t wake.
Zoë ordered a café crème in Paris.
The cat slept on the mat, and I sat on the floor.
"""


def random_text(seed, tokens, words=40, line=12):
    """Zipf-like words that depend a little on the word before."""
    rng = random.Random(seed)
    text, previous = [], 0
    for _ in range(tokens):
        previous = (previous * 7 + 1) % words if rng.random() < 0.4 else int(words ** rng.random()) - 1
        text.append(f"w{previous}" + ("\n" if rng.random() < 1 / line else " "))
    return "".join(text)


def random_table(seed):
    """Few values and few rows, so that ties abound."""
    rng = random.Random(seed)
    width, values, classes = rng.randint(1, 6), rng.randint(2, 4), rng.randint(2, 5)

    def rows(count, extra):
        return [
            [*(rng.choice("abcdef"[: values + extra]) for _ in range(width)), rng.choice("PQRST"[:classes])]
            for _ in range(count)
        ]

    return rows(rng.randint(2, 60), 0), rows(40, 1)


def entropy(items):
    return -sum(n / len(items) * math.log2(n / len(items)) for n in Counter(items).values())


def partition(rows, column):
    parts = defaultdict(list)
    for row in rows:
        parts[row[column]].append(row)
    return parts


def reference_weights(rows, weighting):
    weights = []
    for column in range(len(rows[0]) - 1):
        parts = partition(rows, column).values()
        rest = sum(len(part) / len(rows) * entropy([row[-1] for row in part]) for part in parts)
        gain, split = entropy([row[-1] for row in rows]) - rest, entropy([row[column] for row in rows])
        weights.append({"none": 1, "information_gain": gain, "gain_ratio": split and gain / split}[weighting])
    return weights


class ReferenceTree:
    def __init__(self, rows, weighting, order=None):
        weights = reference_weights(rows, weighting)
        self.order = order or sorted(range(len(weights)), key=lambda column: -round(weights[column], 11))
        self.overall = Counter(row[-1] for row in rows)
        self.nodes = 1
        self.root = self.grow(rows, self.order)

    def grow(self, rows, order):
        counts = Counter(row[-1] for row in rows)
        best = max(self.overall, key=lambda label: (counts[label], self.overall[label]))
        children = {}
        for value, part in partition(rows, order[0]).items() if order else ():
            child = self.grow(part, order[1:])
            if child[0] != best or child[1]:
                children[value] = child
        self.nodes += len(children)
        return best, children, counts

    def walk(self, row):
        node = self.root
        for column in self.order:
            if row[column] not in node[1]:
                break
            node = node[1][row[column]]
        return node


def docx_of(*paragraphs):
    """A Word document. Each paragraph is a list of runs."""
    body = "".join(
        "<w:p>" + "".join(f"<w:r><w:t>{run}</w:t></w:r>" for run in runs) + "</w:p>" for runs in paragraphs
    )
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(
            "word/document.xml", f'<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>'
        )
    return data.getvalue()


def toy_language(seed, lines):
    """Context tells tal from tál, and nemo from memo, but not dub from dup."""
    rng = random.Random(seed)
    patterns = [
        "{} ko tal vi {} .",
        "{} su tál re {} .",
        "{} ba nemo ko {} .",
        "{} re memo {} su .",
        "{} dub {} .",
        "{} dup {} .",
    ]
    fillers = [f"{a}{b}{b}{a}ix" for a in "fghjlz" for b in "aeiou"]
    return "".join(rng.choice(patterns).format(*rng.sample(fillers, 2)) + "\n" for _ in range(lines))


def fetch(server, path, body=None, headers=None, method=None):
    """The status, headers and body of a reply."""
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request(method or ("GET" if body is None else "POST"), path, body, headers or {})
        reply = connection.getresponse()
        return reply.status, reply.headers, reply.read()


_LEXICON = {
    "el": ("DET", "el", "Gender=Masc|Number=Sing"),
    "la": ("DET", "el", "Gender=Fem|Number=Sing"),
    "gato": ("NOUN", "gato", "Gender=Masc|Number=Sing"),
    "gata": ("NOUN", "gato", "Gender=Fem|Number=Sing"),
    "perro": ("NOUN", "perro", "Gender=Masc|Number=Sing"),
    "casa": ("NOUN", "casa", "Gender=Fem|Number=Sing"),
    "mira": ("VERB", "mirar", "Number=Sing|Person=3|VerbForm=Fin"),
    "gana": ("VERB", "ganar", "Number=Sing|Person=3|VerbForm=Fin"),
    ".": ("PUNCT", ".", "_"),
}
_PHRASES = ["el gato", "la gata", "el perro", "la casa"]
SPANISH = "".join(
    f"{one} {verb} {other} .\n" for one in _PHRASES for verb in ("mira", "gana") for other in _PHRASES
)


def conllu(text=SPANISH, heads=(2, 3, 0, 5, 3, 3)):
    def lines(sentence):
        for number, (word, head) in enumerate(zip(sentence.split(), heads, strict=True), 1):
            tag, lemma, features = _LEXICON[word]
            yield f"{number}\t{word}\t{lemma}\t{tag}\t_\t{features}\t{head}\tdep\t_\t_\n"

    return "".join(f"# text = {line}\n{''.join(lines(line))}\n" for line in text.splitlines())
