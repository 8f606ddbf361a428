import pytest

from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "<style>p{}</style><p title='a > b'>it&rsquo;s <em>o</em>k<p>a < b <code>c</code>",
            "it's ok | a < b X",
        ),
        ("<a title=\"<b>c</b>\" x=y>a</a> <p class=it's>b</p><p>don't", "a | b | don't"),
        ("<!-->a <!--->b <!-- c --!>d", "a b d"),
        ("<code>a <code>b</code> c</code> d<svg><svg></svg>e</svg>", "X d"),
        ("<SCRIPT>a<b; '<p>c'</Script >d", "d"),
        ("<!doctype html><?php echo 'a > b' ?>c <![CDATA[d > e]]>", "X c X"),
        ("a {{ b }} {% if c > d %} \\(e\\) {# f #}", "a X X X"),
    ],
)
def test_leaves_only_prose(text, expected):
    assert prose(text, "html") == expected
