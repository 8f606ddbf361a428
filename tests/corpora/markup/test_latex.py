import pytest

from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\usepackage[a]{b}\n\n\\section{One} caf\\'e \\emph{two} % no\n50\\%", "X | One | café two 50 %"),
        ("a $b \\$ c$ \\begin{equation*}d\\end{equation*} e~\\ref{f} \\verb|g h|", "a X X e X X"),
        ("\\begin{Verbatim}[a]b\\end{Verbatim} \\href{b%20c}{d} e", "d e"),
        ("\\lstnewenvironment{mine}{}{}\\begin{mine}a\\end{mine}b", "X | b"),
        (
            "\\lstinline|a b| \\lstinline[c]{d e} \\mintinline{f}{g {h}} \\url{i%j} {\\tt k l} m",
            "X X X X X m",
        ),
        ("\\title{a}\\subtitle{b}\\caption[c]{d}\\marginpar{e}\\todo[inline]{f}", "a | b | c | d | e | f"),
        ("\\begin{frame}<2>[fragile]{a}{b}c\\begin{block}{d}e\\end{block}", "a | b | c | d | e"),
        (
            "\\begin{theorem}[a]b\\item[c]d\\begin{tabular}{ll}e&\\multicolumn{2}{c}{f}",
            "a | b | c | d | e | f",
        ),
        (
            "\\mine{key}{This is a sentence.} \\mine{not a sentence} \\shellcmd{This is a command.}",
            "This is a sentence . | X X",
        ),
        ("\\def\\a#1{b}\\newcommand\\c[1]\n  {d}e \\iffalse f \\fi g", "e g"),
        ("\\author{a\\thanks{b}} \\texttt {c d}", "a | b | X"),
        ("\\MakeShortVerb{\\|}a |b c| d", "X a X d"),
    ],
)
def test_leaves_only_prose(text, expected):
    assert prose(text, "latex") == expected
