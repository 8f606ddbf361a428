import random

import pytest

from corpora.markup.formats import mask
from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("---\na: b\n---\n# Head\ntext **bo**ld _it_ snake_case", "Head | text bold it snake_case"),
        ("> one\n> two\n>\n> ```\n> code\n> ```\nthree", "one two | three"),
        ("- a\n\n    b\n\n        code\n- c\n  ~~~\n  code\n  ~~~\n", "a | b | c"),
        ("a ``b ` c`` [d](e_(f).md 'title') ![g](h) [i][j] <k@l.m>", "a X d g i X"),
        ("[j]: http://x\n\n| a | b |\n|--|--|\n| $x$ | $5 or $6 |", "a | b | X | $ 5 or $ 6"),
        ("<!-- a\n\nb --> c <!-- d --> <b>e</b> \\*", "c e *"),
        ("a <!-- b\n\nc <pre> d\n\n<pre>e</pre> <!-- f -->", "a X b | c X d"),
        ("\ufeff---\na: b\n---\nc", "c"),
        ("a\n\n    > code\n\nb", "a | b"),
        ("a[^1]\n\n[^1]: b\n\n    c", "a | b | c"),
        ("[one two] [one two][] [a][one two]\n\n[One  two]: /x", "X X a"),
        ("é😀 “_a_” `é` b &eacute;t&eacute;", 'é 😀 " a " X b été'),
        ("- [x] a\n\n> [!NOTE]\n> b", "a | b"),
        ("<details>\n    <summary>a `code`</summary>\n```\ncode\n```\n</details>\n\nb", "a X | b"),
        ("<pre>\ncode\n\ncode\n</pre>\na <code>b *c*</code>", "a X"),
        ("if a <b, stop.\n\n> c", "if a < b , stop . | c"),
        ("a `code\n> code` b", "a ` code | code ` b"),
    ],
)
def test_reads_commonmark(text, expected):
    assert prose(text, "markdown") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('!!! note "Title"\n\n    a\n\n        code\n\n    ??? tip\n        b\n\nc', "Title | a | b | c"),
        ('=== "Tab"\n\n    ```sh\n    code\n    ```\n\n    a', "Tab | a"),
        ("```\n!!! note\n\n    code\n```", ""),
        ('/// html | div.a\nb ++alt+"c d"++\n///', "b X"),
        ("term\n:   a\n\n    b", "term | a | b"),
        ("/// note | Title\n    open: true\n\na\n///\n*[HTML]: b\n\n--8<-- 'file'", "Title | a"),
        ("# a {#id .b}\n[c](d){ .e f=g } ++ctrl+c++ :smile:", "a | c X X"),
        ("::: package.module\n    options:\n      a: b\n\nc", "c"),
        ("````{note} Title\n:class: x\n\na {ref}`b`\n```sh\ncode\n```\n````\nc", "Title | a X | c"),
        ("```{code-cell} python\nThis is code too.\n```\n```{r}\ncode\n```", ""),
        (":::{code-block} sh\ncode\n:::\n:::{tip}\n:class: x\na\n:::", "a"),
        ("```{eval-rst}\na ``b``::\n\n   code\n```", "a X :"),
        ("(label)=\n% comment\na", "a"),
        (":::tip[Title]\na\n:::", "Title | a"),
        ("{{< highlight go >}}\ncode\n\ncode\n{{< /highlight >}}\na {{< ref b >}}", "a X"),
        ("{{% note %}}\na\n{{% /note %}}", "a"),
        ("`{% highlight %}` a `{% endhighlight %}`", "X a X"),
        ("{% comment %}b{% endcomment %}\n[a]({{ site.url }}/b) {{ c | d }} {# e #}", "a X"),
        ("+++\na = 'b'\n+++\n[[Page name]] [[Page|c d]] %%e%%", "X c d"),
        ('{\n  "title": "a"\n}\nb', "b"),
        (
            "$$\nx\n- y $$\n\na \\(x^2\\) \\(an aside\\)\n\n\\begin{align}\nx\n\\end{align}",
            "X | a X ( an aside ) | X",
        ),
        ("import A from 'a';\n\nimport duties rose", "import duties rose"),
    ],
)
def test_reads_the_dialects(text, expected):
    assert prose(text, "markdown") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "<Tabs>\n  <Tab label='a b'>\n    c\n\n    d\n\n    ```\n    code\n    ```\n  </Tab>\n</Tabs>",
            "c | d",
        ),
        ("export const a = {\n  b: 'c',\n\n  d: '}',\n}\n\nimport {\n  E\n} from 'f'\n\ng", "g"),
        ("a {/* b\n\nc */} {1 > 2 ? 'd' : 'e'} f", "a X f"),
        ("<A b={() => <C>d</C>} {...e}\n  f={`g\n\nh`} />\n<>i</>", "i"),
    ],
)
def test_reads_mdx(text, expected):
    assert prose(text, "mdx") == expected


def test_code_blocks_are_those_of_another_parser():
    parser = pytest.importorskip("markdown_it").MarkdownIt()
    kinds = ["w", "", "", "    w", "```\nw\n\nw\n```", "- w", "1. w", "  w", "      w", "# w", "> w"]
    rng = random.Random(0)
    for _ in range(300):
        text = "".join(line + "\n" for line in rng.choices(kinds, k=8))
        inline = [token.content for token in parser.parse(text) if token.type == "inline"]
        assert mask(text, "markdown").count("w") == "".join(inline).count("w"), text
