from contextlib import suppress

import pytest

from corpora.markup.formats import mask
from corpora.support.errors import MarkupError
from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("markup", "text", "expected"),
    [
        ("python", '#!/bin/x\n"""A\nb."""\nx = "# no"  # c\nf(\n    """no"""\n)\n', "A b . | c"),
        (
            "python",
            "def f():\n    'no'\n    f'''no'''\n    r'''é a'''\n    # b\n    # c\n\n    # d",
            "é a | b c | d",
        ),
        ("javascript", "a = /[/*]/; b = `// no ${c /* d */}`; <p>don't // no</p>; // e", "d | e"),
        ("typescript", "let a = <T>b; /** c\n * d\n */ const e = '/* no */';", "c d"),
        ("tsx", "const a = <b c='// no'>{/* d */}</b>;", "d"),
        ("rust", '//! a\n/// b\n/// c\nfn f<\'a>() { r#"" // no"#; /* d */ }', "a | b c | d"),
        ("go", "//go:build no\npackage a\n\n// b\nvar c = `\n// no`", "b"),
        ("c", '#include <a//b>\nchar c = \'"\'; // d\nchar *e = "/* no */"; /* f */', "d | f"),
        ("c", '#define A "// no" // b\n', "b"),
        ("cpp", 'auto a = R"x(" // no )x"; int b = 1\'000; ///< c', "c"),
        ("java", 'class A { String b = """\n // no\n"""; /** c {@code {d}} <b>e</b> */ }', "c X e"),
        ("shell", "#!/bin/sh\necho $# ${a#b} c#d '# no' # e\ncat <<X\n# no\nX\n# f", "e | f"),
    ],
)
def test_finds_comments_and_never_strings(markup, text, expected):
    assert prose(text, markup) == expected


@pytest.mark.parametrize(
    ("remark", "expected"),
    [
        ("a\n\n>>> no\nno\n\nb\n```\nno\n\nno\n```\nc `no` :func:`no` f(no, no)", "a | b | c X X X"),
        ("Try it::\n\n    no no\n\nor else:\n\n    no no\n\n.. code:: sh\n\n   no", "Try it : : | or else :"),
        (
            "Args:\n    a: b\n        c\n\n    d: e\n\nExample:\n    no no",
            "Args : | a : b c | d : e | Example :",
        ),
        (":param no: a\n:rtype: no\n@param {No} no - b\n@returns c\n@example\nno no\n\nno", "a | b | c"),
        ("a\n<pre>\nno\n\nno\n</pre>\n@code\nno\n@endcode\nb", "a | b"),
        (".. note::\n\n   a\n\n{@snippet :\nno\n\nno\n}\nb", "a | b"),
        ("- a\n  b\n- c\n\n  d", "a b | c | d"),
        (
            "It is so (see below);\nreturn it if you can;\nthat is all.",
            "It is so ( see below ) ; return it if you can ; that is all .",
        ),
    ],
)
def test_reads_the_conventions_of_comments(remark, expected):
    assert prose("".join(f"# {line}\n" for line in remark.split("\n")), "python") == expected


@pytest.mark.parametrize(
    "code",
    [
        'print("more then five")',
        'message = "more then five"',
        "let x: u8 = more + then;",
        "return more then five;",
        "if (more) then {",
        "log.info(\n    more then five\n)",
        "if more > then:\n    go on",
        "echo more then five",
        '"more then five",',
        "def more(then):",
        "#define MORE then",
        "type: ignore[more]",
    ],
)
def test_commented_out_code_is_not_prose(code):
    assert prose("".join(f"// {line}\n" for line in f"Like this.\n{code}".split("\n")), "c") == "Like this ."


def test_a_parser_that_crashes_costs_one_file():
    deep = "".join(" " * depth + 'if f"{a}":\n' for depth in range(600))
    with suppress(MarkupError):  # Some releases of the grammar survive it.
        mask(deep, "python")
    assert prose("# a", "python") == "a"


def test_a_commit_message_ends_at_the_scissors():
    message = "Subject\n\na\n# b\nc\n\n    code\n\nSigned-off-by: D\n# ----- >8 -----\ne\n"
    assert prose(message, "commit") == "Subject | a c"
    assert prose("#1 a\n; b\n; ---- >8 ----\nc", "commit") == "# 1 a"
