import http.client
import json
import socket
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest

from benchmarks.clients import serving
from confusables import Finding
from confusables.server.languages import Choice
from confusables.server.matches import answer
from tests.support import FIXTURES, fetch

WRONG = "It took more then an hour."


@pytest.fixture(scope="module")
def server():
    with serving(
        "confusables", "serve", "-m", f"xx={FIXTURES / 'confusables-v1.model'}", "--max-bytes", "20k"
    ) as it:
        yield it
        assert it.process.poll() is None
        assert len(it.log.read_text().splitlines()) == 1


def check(server, **form):
    status, _, body = fetch(server, "/v2/check", urlencode({"language": "en-US"} | form))
    assert status == 200, body
    return json.loads(body)


def spanned(text, part):
    return text.encode("utf-16-le")[2 * part["offset"] :][: 2 * part["length"]].decode("utf-16-le")


def test_offsets_are_utf16_units(server):
    text = f"😀😀 Well.\r\n{WRONG} 😀 Yes."
    (match,) = check(server, text=text)["matches"]
    assert spanned(text, match) == spanned(match["context"]["text"], match["context"]) == "then"
    assert (match["replacements"], match["sentence"]) == ([{"value": "than"}], WRONG)
    assert check(server, data=json.dumps({"text": text}))["matches"] == [match]
    query = urlencode({"language": "en", "text": text})
    assert json.loads(fetch(server, f"/v2/check?{query}")[2])["matches"] == [match]


def test_reads_through_markup_and_never_flags_it(server):
    parts = [
        {"markup": "<p title='😀'>"},
        {"text": "It took "},
        {"markup": "<b>"},
        {"text": "more"},
        {"markup": "</b>"},
        {"text": " th"},
        {"text": "en an hour."},
        {"markup": "", "interpretAs": "\n\n"},
        {"markup": f"`{WRONG}`", "interpretAs": WRONG},
        {"markup": "<p>", "interpretAs": "\n\n"},
        {"text": "It took more th"},
        {"markup": "<i>"},
        {"text": "en an hour."},
    ]
    (match,) = check(server, data=json.dumps({"annotation": parts}))["matches"]
    assert spanned("".join(part.get("text", part.get("markup")) for part in parts), match) == "then"


def test_picks_the_model_by_language(server):
    toy = "faafix ko tál vi geegix ."
    assert {"en-US", "en-GB", "de-DE", "es", "fr", "xx"} <= {
        each["longCode"] for each in json.loads(fetch(server, "/v2/languages")[2])
    }
    assert check(server, text=WRONG, language="it")["matches"] == []
    for asked in ("es-AR", "auto"):
        reply = check(server, text="Vive en una casa mucho mas grande que la nuestra.", language=asked)
        assert reply["language"]["name"].startswith("Spanish")
        assert reply["matches"][0]["replacements"][0] == {"value": "más"}
    assert check(server, text=toy, language="xx-YY")["matches"][0]["replacements"] == [{"value": "tal"}]
    assert check(server, text=toy, language="auto")["language"]["code"] == "xx"
    assert (
        check(server, text=WRONG, language="auto", preferredVariants="de-DE,en-GB")["language"]["code"]
        == "en-GB"
    )


def test_honours_what_a_client_turns_off(server):
    rule = check(server, text=WRONG, unknown="1")["matches"][0]["rule"]["id"]
    for form in (
        {"disabledRules": f"A,{rule}"},
        {"mode": "textLevelOnly"},
        {"enabledOnly": "true", "enabledRules": "A"},
    ):
        assert check(server, text=WRONG, **form)["matches"] == []


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("language=en", "'text' or 'data'"),
        ("text=a", "'language'"),
        ("text=%ff&language=en", "UTF-8"),
        ("language=en&data={", "not valid JSON"),
        ("language=en&data=" + "[" * 9000, "not valid JSON"),
        ('language=en&data={"annotation":[{"text":1}]}', "annotation 1"),
        ('language=en&data={"annotation":7}', "must be a list"),
        ('language=en&data={"text":null}', "must be strings"),
    ],
    ids=range(8),
)
def test_a_malformed_request_gets_400_and_the_cause(server, body, cause):
    status, _, reply = fetch(server, "/v2/check", body)
    assert (status, cause in reply.decode()) == (400, True)


def test_a_large_request_is_refused_before_it_has_been_sent(server):
    for header, start in (
        ("Content-Length: 999999999", b""),
        ("Transfer-Encoding: chunked", b"fffff\r\n" + b"a" * 30_000),
    ):
        with socket.create_connection(("127.0.0.1", server.port), timeout=10) as connection:
            connection.sendall(
                f"POST /v2/check HTTP/1.1\r\nHost: localhost\r\n{header}\r\n\r\n".encode() + start
            )
            reply = http.client.HTTPResponse(connection)
            reply.begin()
            assert (reply.status, b"20,000 bytes" in reply.read()) == (413, True)


def test_other_sites_are_refused_and_add_ons_are_allowed(server):
    for headers in ({"Host": "other.example"}, {"Origin": "https://other.example"}, {"Origin": "null"}):
        status, replied, _ = fetch(server, "/v2/languages", headers=headers)
        assert (status, replied["Access-Control-Allow-Origin"]) == (403, None)
    for origin in ("moz-extension://abc", "app://obsidian.md"):
        for method in ("OPTIONS", "GET"):
            replied = fetch(server, "/v2/languages", headers={"Origin": origin}, method=method)[1]
            assert replied["Access-Control-Allow-Origin"] == origin


def test_a_busy_port_and_broken_settings_are_named(server, confusables_command, here):
    assert (
        f"port {server.port} is already in use"
        in confusables_command("serve", "--port", server.port, status=2).stderr
    )
    (here / "confusables.toml").write_text("sensitivity = 3")
    assert "confusables.toml: sensitivity" in confusables_command("serve", status=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "Dat was zo niet gepland, maar de kinderen willen in de vakantie naar zee gaan.",
        "Non so se domani andremo al mare con i bambini, ma ci vediamo alle otto.",
    ],
)
def test_text_in_a_language_without_a_model_is_not_called_english(server, text):
    reply = check(server, text=text, language="auto", preferredVariants="en-GB")
    assert reply["matches"] == [] and "English" not in json.dumps(reply)
    assert reply["language"]["code"] == reply["language"]["detectedLanguage"]["code"] == "und"


@pytest.mark.parametrize(
    ("rule", "name", "category"),
    [
        ("a/an", "A_AN", "GRAMMAR"),
        ("doubled", "DOUBLED", "MISC"),
        ("joined", "JOINED", "COMPOUNDING"),
        ("typo", "TYPO_SPELLER_RULE", "TYPOS"),
        ("its/it's", "ITS_ITS", "CONFUSED_WORDS"),
    ],
)
def test_each_kind_of_rule_has_an_id_and_a_category_that_turn_it_off(rule, name, category):
    checker = SimpleNamespace(check=lambda text: [Finding(0, 4, 1, 1, "word", ("other",), 1.0, rule, "")])
    languages = SimpleNamespace(choose=lambda *arguments: Choice("en", checker))

    def matches(**form):
        return answer({"text": "word", "language": "en"} | form, languages)["matches"]

    (match,) = matches()
    assert (match["rule"]["id"], match["rule"]["category"]["id"]) == (f"CONFUSABLES_{name}", category)
    assert matches(disabledRules=rule) == matches(disabledRules=match["rule"]["id"]) == []
    assert matches(disabledCategories=category) == []
